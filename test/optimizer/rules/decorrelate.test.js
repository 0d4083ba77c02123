import assert from 'node:assert/strict';
import { assertCount, assertSteps, planOf } from '../plans.js';

describe('decorrelation', () => {
  it('groups by the inner side of an equality, and reads the outer table once', async () => {
    const plan = await planOf('SELECT id, (SELECT count(*) FROM sales WHERE shop = shops.id) FROM shops');
    assertSteps(plan, 'Aggregate: count(*); by shop', 'Scan sales');
    assertCount(plan, 'Scan shops', 1);
    assert.match(plan, /coalesce\(count\(\*\), 0\)/);
  });

  it('lifts an inequality into the condition of a semi join', async () => {
    const plan = await planOf(
      'SELECT id FROM shops WHERE EXISTS (SELECT 1 FROM sales WHERE shop = shops.id AND units < size)',
    );
    assert.match(plan, /Semi join: .*units < size/);
    assertCount(plan, 'Scan shops', 1);
  });

  it('joins with the distinct outer values to aggregate under an inequality', async () => {
    const plan = await planOf('SELECT id, (SELECT sum(id) FROM regions WHERE id < size) FROM shops');
    assertSteps(plan, 'Aggregate: by size', 'Scan shops');
  });

  it('numbers the rows of each group for a limit', async () => {
    const plan = await planOf(
      'SELECT * FROM shops, LATERAL (SELECT id AS sale FROM sales WHERE shop = shops.id ORDER BY id DESC LIMIT 2)',
    );
    assert.match(plan, /Window: row_number\(\).*partition by shop/);
    assertCount(plan, 'Scan shops', 1);
  });

  it('needs no join for a subquery without FROM', async () => {
    assertCount(
      await planOf('SELECT (SELECT size + 1), twice FROM shops, LATERAL (SELECT size * 2 AS twice)'),
      'join',
      0,
    );
  });

  it('does not evaluate what can fail on rows that no outer row asks for', async () => {
    const plan = await planOf('SELECT (SELECT sum(10 / units) FROM sales WHERE units = regions.id + 1) FROM regions');
    assertCount(plan, 'Scan regions', 2);
  });

  it('grows in step with the number of subqueries', async () => {
    const subqueries = Array.from(
      { length: 20 },
      (_, n) => `(SELECT count(*) FROM regions WHERE id + ${n} < size) AS c${n}`,
    );
    assert.ok((await planOf(`SELECT ${subqueries} FROM shops`)).split('\n').length < 20 * 15);
  });
});
