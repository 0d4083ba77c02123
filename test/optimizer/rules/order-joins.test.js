import assert from 'node:assert/strict';
import { assertCount, assertSteps, planOf, planOnly } from '../plans.js';

describe('ordering joins', () => {
  it('probes with the large table, whatever the order in the query', async () => {
    for (const tables of ['regions, sales, shops', 'sales, regions, shops', 'shops, regions, sales']) {
      const plan = await planOf(`SELECT day, name FROM ${tables} WHERE shop = shops.id AND region = regions.id`);
      assert.match(plan.match(/Scan \w+/)[0], /sales/);
      assertCount(plan, 'Cross join', 0);
    }
  });

  it('builds the left side of a semi, anti or left join when it is the small one', async () => {
    const from = 'SELECT shops.id FROM shops';
    const match = 'shop = shops.id AND units > size';
    assert.match(await planOf(`${from} WHERE EXISTS (SELECT 1 FROM sales WHERE ${match})`), /Semi join.*build left/);
    assert.match(
      await planOf(`${from} WHERE NOT EXISTS (SELECT 1 FROM sales WHERE ${match})`),
      /Anti join.*build left/,
    );
    assert.match(await planOf(`${from} LEFT JOIN sales ON ${match}`), /Left join.*build left/);
    assert.doesNotMatch(await planOf(`SELECT size FROM sales LEFT JOIN shops ON ${match}`), /build left/);
  });

  it('applies a selective semi join to the small table, before the large one joins', async () => {
    const plan = await planOf(
      "SELECT day FROM sales JOIN shops ON shop = shops.id WHERE region IN (SELECT id FROM regions WHERE name = 'region 1')",
    );
    assertSteps(plan, 'Inner join', 'Scan sales', 'Semi join');
  });

  it('builds a filtered side above an aggregate, so that its keys thin out what is grouped', async () => {
    const plan = await planOf(
      'SELECT id FROM shops WHERE size = 1 AND region = 1 AND id < (SELECT sum(units) FROM sales WHERE shop = shops.id)',
    );
    assertSteps(plan, 'Inner join', 'Aggregate', 'Scan sales', 'Filter');
  });

  it('moves nothing through a full join', async () => {
    const plan = await planOf(`SELECT day, name FROM regions FULL JOIN shops ON region = regions.id + 1
      JOIN sales ON shop = coalesce(shops.id, 0) WHERE coalesce(size, 1) = 1`);
    assertSteps(plan, 'Filter: coalesce(size, 1) = 1', 'Full join');
  });

  it('connects many tables without a product', async () => {
    const order = Array.from({ length: 64 }, (_, index) => (index * 27) % 64);
    const chain = order.filter((index) => index > 0).map((index) => `s${index}.id = s${index - 1}.referrer`);
    const plan = await planOnly(
      `SELECT s0.id FROM ${order.map((index) => `shops s${index}`)} WHERE ${chain.join(' AND ')}`,
    );
    assertCount(plan, 'Inner join', 63);
  });
});
