import assert from 'node:assert/strict';
import { ordersContext, resultOf } from '../support/orders.js';

const ENDLESS = {
  'a cross join': 'SELECT sum(a.id % (b.id + c.id + 1)) FROM orders a, orders b, orders c',
  'a join on one key':
    'SELECT sum(a.id % (b.id + c.id + 1)) FROM orders a JOIN orders b USING (colour) JOIN orders c USING (colour)',
  'a search without keys':
    'SELECT count(*) FROM orders a, orders b WHERE EXISTS (SELECT 1 FROM orders c WHERE c.id * a.id + b.id < -1)',
  'a recursion': 'WITH RECURSIVE r(n) AS (SELECT id FROM orders UNION ALL SELECT n + 1 FROM r) SELECT max(n) FROM r',
  'a series': 'SELECT sum(value % 7) FROM generate_series(1, 1000000000000)',
};

describe('a query that would not end', () => {
  const context = ordersContext(20000);

  for (const [name, sql] of Object.entries(ENDLESS)) {
    it(`is stopped by a timeout in ${name}, also when it runs synchronously`, async () => {
      const query = await context.prepare(sql);
      assert.throws(() => query.run([], { timeout: 20 }), { code: 'CANCELLED', message: /timed out/ });
    });

    it(`lets the event loop deliver an abort in ${name}`, async () => {
      const frame = await context.sql(sql);
      await assert.rejects(frame.collect({ signal: AbortSignal.timeout(20) }), { code: 'CANCELLED' });
      assert.deepEqual(await resultOf(context, 'SELECT count(*) FROM orders'), [[20000n]]);
    });
  }

  it("is stopped after a few calls of a user's slow function", async () => {
    let calls = 0;
    const fn = (id) => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
      return id + calls++;
    };
    context.registerUdf({ name: 'slow', args: ['BIGINT'], returns: 'BIGINT', fn });
    await assert.rejects(resultOf(context, 'SELECT max(slow(id)) FROM orders', { timeout: 30 }), { code: 'CANCELLED' });
    assert.ok(calls < 50, `${calls} calls`);
  });

  it('is stopped before huge values fill the heap', async () => {
    const sql = 'SELECT repeat(note, 5000000) FROM orders ORDER BY id';
    await assert.rejects(resultOf(ordersContext(20000, { memoryLimit: 1e8 }), sql), { code: 'LIMIT' });
  });

  it('ends under a LIMIT', async () => {
    assert.equal((await resultOf(context, 'SELECT a.id FROM orders a, orders b, orders c LIMIT 5')).length, 5);
    const counting = 'WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT n FROM r LIMIT 3';
    assert.deepEqual(await resultOf(context, counting), [[1n], [2n], [3n]]);
  });

  it('streams its first rows', async () => {
    for await (const batch of (
      await context.sql('SELECT a.id, b.id AS other FROM orders a, orders b, orders c')
    ).executeStream()) {
      assert.ok(batch.numRows > 0 && batch.numRows <= 65536);
      break;
    }
  });
});
