import { assertCount, assertSteps, planOf } from '../plans.js';

const TOTALS = 'WITH totals AS (SELECT shop, sum(units) AS units FROM sales GROUP BY shop)';

describe('inlining common tables', () => {
  it('inlines one that is read once, so that filters reach it', async () => {
    assertSteps(await planOf(`${TOTALS} SELECT * FROM totals WHERE shop = 3`), 'Filter: shop = 3', 'Scan sales');
  });

  it('copies one that only filters a table', async () => {
    const plan = await planOf(
      'WITH big AS (SELECT * FROM shops WHERE size > 5) SELECT a.id FROM big a JOIN big b USING (id)',
    );
    assertCount(plan, 'Scan shops', 2);
  });

  it('computes a costly one once', async () => {
    assertCount(await planOf(`${TOTALS} SELECT a.shop FROM totals a JOIN totals b USING (units)`), 'Aggregate', 1);
  });

  it('computes a volatile one once', async () => {
    const plan = await planOf(
      'WITH r AS (SELECT random() AS x FROM regions) SELECT count(*) FROM r a JOIN r b USING (x)',
    );
    assertCount(plan, 'Scan regions', 1);
  });

  it('keeps one outside the recursion that reads it', async () => {
    const plan = await planOf(`WITH RECURSIVE most AS (SELECT max(size) AS size FROM shops),
      unread AS (SELECT * FROM most),
      up AS (SELECT 0 AS n UNION ALL SELECT n + 1 FROM up, most WHERE n < size) SELECT * FROM up`);
    assertSteps(plan, 'Reference most');
  });
});
