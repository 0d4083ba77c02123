import assert from 'node:assert/strict';
import { assertCount, assertSteps, context, planOf } from '../plans.js';

describe('merging projections', () => {
  it('inlines a column that is read once', async () => {
    assertSteps(
      await planOf('SELECT y * 2 AS z FROM (SELECT size + 1 AS y FROM shops)'),
      'Project: (size + 1) * 2 AS z',
      'Scan',
    );
  });

  it('does not compute a column twice', async () => {
    assertCount(await planOf('SELECT y * y FROM (SELECT size + 1 AS y FROM shops)'), 'size + 1', 1);
    const frame = await context.sql('SELECT x AS a, x AS b FROM (SELECT random() AS x FROM regions)');
    for (const { a, b } of await frame.toArray()) assert.equal(a, b);
  });
});
