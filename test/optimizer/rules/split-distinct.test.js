import { assertCount, assertSteps, planOf } from '../plans.js';

describe('splitting distinct aggregates', () => {
  it('groups by the value first', async () => {
    const plan = await planOf('SELECT shop, count(DISTINCT note), max(note) FROM sales GROUP BY shop');
    assertSteps(plan, 'Aggregate: count(value), max(value); by shop', 'Aggregate: by shop, note');
  });

  it('makes a filter part of the value', async () => {
    assertCount(await planOf('SELECT count(DISTINCT note) FILTER (WHERE day < 2) FROM sales'), 'Aggregate', 2);
  });

  it('leaves aggregates that need other columns, or every row', async () => {
    assertCount(await planOf('SELECT count(DISTINCT size), count(DISTINCT region) FROM shops'), 'Aggregate', 1);
    assertCount(await planOf('SELECT count(DISTINCT size), count(size) FROM shops'), 'Aggregate', 1);
  });
});
