import { assertCount, assertSteps, planOf } from '../plans.js';

const DAILY = 'SELECT shop, day, count(*) AS n FROM sales GROUP BY shop, day';
const compared = (where, definition = DAILY) =>
  planOf(`WITH t AS (${definition}) SELECT a.n, b.n AS m FROM t a JOIN t b USING (shop) WHERE ${where}`);

describe('filtering a common table', () => {
  it('keeps the rows that some reader wants', async () => {
    assertSteps(await compared('a.day = 1 AND b.day = 151 AND a.n > 0'), 'Filter: sales.day IN (1, 151)', 'Scan sales');
  });

  it('reaches a common table that another one reads', async () => {
    const plan = await planOf(`WITH t AS (${DAILY}), u AS (SELECT * FROM t UNION SELECT * FROM t)
      SELECT a.n FROM u a JOIN u b USING (shop) WHERE a.day = 1 AND b.day = 151`);
    assertSteps(plan, 'Filter: sales.day IN (1, 151)', 'Scan sales');
  });

  it('does not where a reader wants every row, or has a filter that can fail', async () => {
    assertCount(await compared('a.day = 1'), 'Filter', 1);
    assertSteps(await compared('a.day = 1 AND 400 / (b.day + 1) = 2'), 'Aggregate', 'Scan sales');
  });

  it('stays above a limit', async () => {
    const plan = await compared('a.day = 1 AND b.day = 151', `${DAILY} ORDER BY shop, day LIMIT 50`);
    assertSteps(plan, 'Aggregate', 'Scan sales');
  });
});
