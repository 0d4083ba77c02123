import assert from 'node:assert/strict';
import { assertCount, context, planOf } from '../plans.js';

describe('dropping copies', () => {
  it('removes projections that only rename', async () => {
    const plan = await planOf(
      'SELECT s, r FROM (SELECT size AS s, region AS k FROM shops) JOIN (SELECT id AS k, name AS r FROM regions) USING (k)',
    );
    assertCount(plan, 'Project', 1);
  });

  it('keeps the names, the order and the repeats of the result', async () => {
    const frame = await context.sql(
      'SELECT b AS x, a AS y, b AS z FROM (SELECT id AS a, name AS b FROM regions) WHERE a = 1',
    );
    assert.equal(JSON.stringify(await frame.toArray()), '[{"x":"region 1","y":1,"z":"region 1"}]');
  });

  it('keeps a projection that computes', async () => {
    assertCount(await planOf('SELECT max(s) FROM (SELECT size * 2 AS s FROM shops)'), 'size * 2', 1);
  });
});
