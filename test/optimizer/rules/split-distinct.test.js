import { assertCount, assertSteps, planOf } from '../plans.js';

describe('splitting distinct aggregates', () => {
  it('groups by the value first', async () => {
    const plan = await planOf('SELECT shop, count(DISTINCT note), max(note) FROM sales GROUP BY shop');
    assertSteps(plan, 'Aggregate: count(value), max(value); by shop', 'Aggregate: by shop, note');
  });

  it('leaves aggregates that need other columns, or every row', async () => {
    assertCount(await planOf('SELECT count(DISTINCT note), count(DISTINCT day) FROM sales'), 'Aggregate', 1);
    assertCount(await planOf('SELECT count(DISTINCT note), count(note) FROM sales'), 'Aggregate', 1);
    assertCount(await planOf('SELECT count(DISTINCT note) FILTER (WHERE day < 2) FROM sales'), 'Aggregate', 1);
  });
});
