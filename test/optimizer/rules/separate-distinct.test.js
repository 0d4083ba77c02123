import { assertCount, planOf } from '../plans.js';

describe('separating distinct aggregates', () => {
  it('gives each value an aggregate of its own, and joins them on keys that may be NULL', async () => {
    const plan = await planOf(
      'SELECT note, count(DISTINCT day), count(DISTINCT shop), sum(units) FROM sales GROUP BY note',
    );
    assertCount(plan, 'Scan sales', 3);
    assertCount(plan, 'IS NOT DISTINCT FROM', 2);
    assertCount(plan, 'count(value)', 2);
  });

  it('computes a costly input once', async () => {
    const plan = await planOf(
      'SELECT count(DISTINCT day), count(DISTINCT size) FROM sales JOIN shops ON shop = shops.id',
    );
    assertCount(plan, 'Scan sales', 1);
    assertCount(plan, 'Reference', 2);
  });

  it('leaves a small input, and keys that differ each time', async () => {
    assertCount(await planOf('SELECT count(DISTINCT size), count(*) FROM shops'), 'Aggregate', 1);
    assertCount(await planOf('SELECT count(DISTINCT day), count(*) FROM sales GROUP BY random() < 2'), 'Aggregate', 1);
  });
});
