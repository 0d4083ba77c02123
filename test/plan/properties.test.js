import assert from 'node:assert/strict';
import { estimateRows, hasAtMostOneRow, isUniqueOn } from '../../dist/internals.js';
import { context, optimizedPlan } from '../optimizer/plans.js';

describe('estimates', () => {
  for (const sql of [
    'SELECT id FROM sales WHERE day BETWEEN 100 AND 130',
    'SELECT id FROM sales WHERE units < 3 AND units + 0 < 100 OR units = 10',
    "SELECT id FROM sales WHERE note LIKE '%3'",
    'SELECT id FROM sales WHERE day < shop',
    'SELECT id FROM sales WHERE id = 7',
    'SELECT day FROM sales JOIN shops ON shop = shops.id WHERE size = 1',
    'SELECT a.id FROM sales a JOIN sales b ON a.shop = b.shop AND a.day = b.day AND a.units = b.units',
    'SELECT size FROM shops WHERE id IN (SELECT shop FROM sales)',
    'SELECT size, region FROM shops JOIN sales ON shop = shops.id GROUP BY size, region',
  ]) {
    it(`come within a factor of 2.5 for ${sql}`, async () => {
      const ratio = estimateRows(await optimizedPlan(sql)) / (await (await context.sql(sql)).count());
      assert.ok(ratio > 0.4 && ratio < 2.5, `The estimate is ${ratio} times the truth`);
    });
  }
});

describe('keys', () => {
  async function isUniqueOnFirst(sql, trustFacts = true) {
    const plan = (await context.sql(sql)).logicalPlan();
    return isUniqueOn(plan, [plan.columns[0].field.id], trustFacts);
  }

  it('come from stored facts only if those are trusted, and from grouping always', async () => {
    assert.equal(await isUniqueOnFirst('SELECT id + 0, id FROM shops'), false);
    assert.equal(await isUniqueOnFirst('SELECT id AS k FROM shops'), true);
    assert.equal(await isUniqueOnFirst('SELECT id AS k FROM shops', false), false);
    assert.equal(await isUniqueOnFirst('SELECT size AS k FROM shops GROUP BY size', false), true);
    assert.equal(await isUniqueOnFirst('SELECT size AS k FROM shops GROUP BY size, region'), false);
    assert.equal(await isUniqueOnFirst('SELECT size AS k FROM shops WHERE region = 1 GROUP BY size, region'), true);
  });

  it('survive joins that match at most once', async () => {
    const from = 'FROM sales JOIN shops ON shop = shops.id LEFT JOIN regions ON region = regions.id';
    assert.equal(await isUniqueOnFirst(`SELECT sales.id ${from}`), true);
    assert.equal(await isUniqueOnFirst(`SELECT shops.id ${from}`), false);
    assert.equal(await isUniqueOnFirst('SELECT b.id FROM shops a LEFT JOIN shops b ON a.referrer = b.id'), false);
  });

  it('know a single row', async () => {
    const check = async (sql) => hasAtMostOneRow((await context.sql(sql)).logicalPlan());
    assert.equal(await check('SELECT * FROM (SELECT max(id) FROM shops), (SELECT id FROM sales LIMIT 1)'), true);
    assert.equal(await check('SELECT * FROM shops WHERE id = 1'), false);
  });
});
