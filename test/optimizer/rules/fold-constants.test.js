import assert from 'node:assert/strict';
import { assertCount, assertSteps, planOf, planOnly } from '../plans.js';

describe('folding constants', () => {
  it('replaces the constant parts of an expression', async () => {
    assertSteps(await planOf('SELECT id FROM sales WHERE units > 2 * 3 + 1'), 'Filter: units > 7');
  });

  it('evaluates all of a query in one call', async () => {
    const calls = [];
    const evaluate = (exprs) => calls.push(exprs.length) && exprs.map(() => 1);
    await planOnly('SELECT id + 2 * 3 FROM sales WHERE day IN (SELECT size + (4 - 1) FROM shops)', { evaluate });
    assert.deepEqual(calls, [2]);
  });

  it('leaves an expression that throws to the rows that reach it', async () => {
    assertCount(await planOf('SELECT CASE WHEN id < 0 THEN 1 / 0 ELSE 1 END FROM regions'), '1 / 0', 1);
  });

  it('leaves volatile and stable calls', async () => {
    const plan = await planOnly('SELECT random() + 1 AS a, now() AS b');
    assertCount(plan, 'random()', 1);
    assertCount(plan, 'now()', 1);
  });
});
