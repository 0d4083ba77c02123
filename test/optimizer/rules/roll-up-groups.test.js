import { assertCount, assertSteps, planOf } from '../plans.js';

const AGGREGATES = 'count(*), count(note), sum(units), min(note), avg(units), avg(units::decimal(9, 2) / 7)';
const grouped = (sets, aggregates = AGGREGATES, where = 'true') =>
  planOf(`SELECT shop, note, grouping(shop, note), ${aggregates} FROM sales WHERE ${where} GROUP BY ${sets}`);

describe('rolling groups up', () => {
  it('merges each set from a finer one', async () => {
    for (const sets of ['ROLLUP (shop, note)', 'CUBE (shop, note)', 'GROUPING SETS ((shop), (note), (shop), (), ())']) {
      const plan = await grouped(sets);
      assertCount(plan, 'join', 0);
      assertCount(plan, 'Scan sales', 1);
    }
  });

  it('keeps a key that all sets have', async () => {
    assertCount(await grouped('shop, ROLLUP (note)'), 'Cross join', 0);
  });

  it('gives the grand total of no rows, and of groups without a value', async () => {
    for (const sets of ['ROLLUP (shop, note)', 'GROUPING SETS ((), (shop, note), ())'])
      await grouped(sets, AGGREGATES, 'units % 2 = 5');
    await planOf('SELECT count(*), sum(units) FROM sales WHERE units % 2 = 5 GROUP BY GROUPING SETS ((), ())');
    await grouped('ROLLUP (shop, note)', 'avg(units * 1.5) FILTER (WHERE shop = 3), avg(units) FILTER (WHERE false)');
  });

  it('keeps a written join with other sets than the totals, or whose padding shows', async () => {
    const joined = (value, total) =>
      planOf(`SELECT ${value}, n FROM (
        SELECT CASE WHEN s = 0 THEN shop END AS k, s, count(*) AS n
        FROM sales CROSS JOIN (VALUES (0), (1)) AS sets(s) WHERE units % 2 = 5 GROUP BY 1, 2
      ) FULL JOIN (VALUES (${total})) AS totals(t) ON s = t`);
    assertCount(await joined('coalesce(s, t)', 0), 'Full join', 1);
    assertCount(await joined('s', 1), 'Full join', 1);
  });

  it('takes the mean of integers whose sum would wrap', async () => {
    await grouped(
      'ROLLUP (shop, note)',
      'avg(9000000000000000000 - units) AS mean, sum(9000000000000000000 - units)::text',
    );
  });

  it('repeats the finest groups where there are many sets', async () => {
    assertSteps(await grouped('CUBE (shop, note, units, day % 2, day % 3)'), 'Cross join', 'Aggregate');
  });

  it('does not for a cluster, which would compute each level from the rows', async () => {
    const plan = await planOf('SELECT sum(units) FROM sales GROUP BY ROLLUP (shop, note)', { forCluster: true });
    assertCount(plan, 'With', 0);
  });

  it('does not for aggregates that cannot be merged, or whose parts could overflow', async () => {
    for (const aggregate of ['count(DISTINCT units)', 'median(units)', 'sum(units::decimal(38, 0))']) {
      assertCount(await grouped('ROLLUP (shop, note)', aggregate), 'Cross join', 1);
    }
  });
});
