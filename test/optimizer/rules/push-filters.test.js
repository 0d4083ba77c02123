import assert from 'node:assert/strict';
import { assertCount, assertSteps, planOf, planOnly } from '../plans.js';

describe('pushing filters down', () => {
  it('sends each conjunct to its table, and makes a join of a product', async () => {
    const plan = await planOf('SELECT day FROM sales, shops WHERE shop = shops.id AND size = 1 AND units > 9');
    assertSteps(plan, 'Inner join: shop = id', 'Filter: units > 9', 'Scan sales', 'Filter: size = 1', 'Scan shops');
  });

  it('follows equalities', async () => {
    assertSteps(
      await planOf('SELECT day FROM sales JOIN shops ON shop = shops.id WHERE shops.id < 3'),
      'Filter: shop < 3',
    );
    assertSteps(
      await planOf('SELECT day FROM shops LEFT JOIN sales ON shop = shops.id WHERE shops.id < 3'),
      'Filter: shop < 3',
    );
  });

  it('draws a filter for each table from an OR over both', async () => {
    const plan = await planOf(
      'SELECT day FROM sales JOIN shops ON shop = shops.id WHERE (size = 1 AND units = 2) OR (size = 3 AND units = 4)',
    );
    assertSteps(plan, 'Filter: units IN (2, 4)', 'Scan sales', 'Filter: size IN (1, 3)', 'Scan shops');
  });

  it('passes projections, group keys, partitions and unions', async () => {
    const plan = await planOf(`SELECT * FROM (SELECT k, rank() OVER (PARTITION BY k ORDER BY n) FROM (
      SELECT shop AS k, count(*) AS n FROM sales GROUP BY shop UNION ALL SELECT size + 1, id FROM shops)) WHERE k = 2`);
    assertSteps(plan, 'Filter: shop = 2', 'Scan sales');
    assertSteps(plan, 'Filter: size + 1 = 2', 'Scan shops');
  });

  it('stops at limits, window orders and aggregates without keys', async () => {
    assertSteps(
      await planOf('SELECT * FROM (SELECT id FROM shops ORDER BY id LIMIT 5) WHERE id > 2'),
      'Filter',
      'Sort',
    );
    assertSteps(
      await planOf('SELECT * FROM (SELECT id, rank() OVER (ORDER BY id) FROM shops) WHERE id > 2'),
      'Filter',
      'Window',
    );
    assertSteps(await planOnly('SELECT count(*) FROM shops HAVING $1 > 2'), 'Filter', 'Aggregate');
  });

  it('keeps what can fail behind the join and the conjuncts that guard it', async () => {
    const plan = await planOf('SELECT day FROM sales JOIN shops ON units = shops.id + 1 WHERE day / units = 3');
    assertSteps(plan, 'Filter: day / units = 3', 'Inner join');
    await planOf('SELECT * FROM (SELECT units FROM sales GROUP BY units HAVING min(id) > 0) WHERE 10 / units = 5');
  });

  it('does not repeat a volatile expression', async () => {
    assertCount(await planOnly('SELECT * FROM (SELECT random() AS x FROM shops) WHERE x < 0.5'), 'random()', 1);
  });

  it('turns outer joins into stricter ones when the padded rows cannot pass', async () => {
    const query = (type, filter) =>
      planOf(`SELECT day, size FROM shops ${type} JOIN sales ON shop = shops.id WHERE ${filter}`);
    assertSteps(await query('LEFT', 'units + 1 > 9'), 'Inner join');
    assertSteps(await query('FULL', 'size > 5'), 'Left join');
    assertSteps(await query('FULL', 'size > 5 AND units > 5'), 'Inner join');
    assertSteps(await query('LEFT', 'shop IS NULL'), 'Anti join');
    assertSteps(await query('LEFT', 'note IS NULL'), 'Left join');
    assertSteps(await query('LEFT', 'coalesce(units, 10) > 9'), 'Left join');
    assertSteps(await query('LEFT', 'units > 9 OR size = 1'), 'Left join');
  });

  it('leaves a condition on the kept side in a left join', async () => {
    assert.match(
      await planOf('SELECT day FROM shops LEFT JOIN sales ON shop = shops.id AND size = 1'),
      /Left join: .*size = 1/,
    );
  });

  it('turns a mark join into a semi or anti join only when the marker is a whole conjunct', async () => {
    const exists = 'EXISTS (SELECT 1 FROM sales WHERE shop = shops.id)';
    assertSteps(await planOf(`SELECT id FROM shops WHERE ${exists}`), 'Semi join');
    assertSteps(await planOf(`SELECT id FROM shops WHERE NOT ${exists}`), 'Anti join');
    assertSteps(await planOf(`SELECT id FROM shops WHERE size = 1 OR ${exists}`), 'Mark join');
  });

  it('makes a left join inner under a join that needs its right side', async () => {
    const joined = (rest) => planOf(`SELECT count(*), max(size) FROM sales LEFT JOIN shops ON day = shops.id ${rest}`);
    assertCount(await joined('JOIN regions ON region = regions.id'), 'Left join', 0);
    assertCount(await joined('WHERE region IN (SELECT id FROM regions)'), 'Left join', 0);
    assertCount(await joined('JOIN regions ON coalesce(region, 1) = regions.id'), 'Left join', 1);
    assertCount(
      await joined('LEFT JOIN regions ON region = regions.id WHERE name IS DISTINCT FROM note'),
      'Left join',
      2,
    );
  });

  it('drops the branches of a union whose label it rules out', async () => {
    const labelled = "SELECT id, 'a' AS label FROM shops UNION ALL SELECT id, 'b' FROM regions";
    for (const test of ["label = 'a'", "label IN ('a', 'c')", "label <> 'b'"]) {
      const plan = await planOf(`SELECT id FROM (${labelled}) WHERE ${test}`);
      assertCount(plan, 'Scan regions', 0);
      assertCount(plan, 'Filter', 0);
    }
    await planOf(`SELECT id FROM (${labelled}) WHERE label NOT IN ('a', NULL)`);
  });
});
