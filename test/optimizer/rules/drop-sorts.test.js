import assert from 'node:assert/strict';
import { assertCount, context, planOf } from '../plans.js';

const SORTED = '(SELECT * FROM shops ORDER BY size, id DESC)';

describe('dropping sorts', () => {
  it('drops one below an aggregate, another sort or a build side', async () => {
    assertCount(await planOf(`SELECT sum(size) FROM ${SORTED}`), 'Sort', 0);
    assertCount(await planOf(`SELECT * FROM ${SORTED} ORDER BY id`), 'Sort', 1);
    assertCount(await planOf(`SELECT * FROM regions WHERE id IN (SELECT size FROM ${SORTED})`), 'Sort', 0);
  });

  it('keeps one whose order reaches the result, a limit or an ordered aggregate', async () => {
    assertCount(await planOf(`SELECT id + 1 FROM ${SORTED} WHERE region = 1`), 'Sort', 1);
    assertCount(await planOf(`SELECT sum(id) FROM (SELECT id FROM ${SORTED} LIMIT 3)`), 'Sort', 1);
    assertCount(await planOf(`SELECT array_agg(id) FROM ${SORTED}`), 'Sort', 1);
  });

  it('keeps the order through the joins that subqueries become', async () => {
    const frame = await context.sql(
      `SELECT id FROM ${SORTED} s WHERE id < 15 AND EXISTS (SELECT 1 FROM sales WHERE shop = s.id)`,
    );
    assert.deepEqual(
      (await frame.toArray()).slice(0, 5).map(({ id }) => id),
      [14, 7, 0, 8, 1],
    );
  });
});
