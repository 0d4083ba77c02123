import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import { stopWorkers } from '../../dist/internals.js';
import { EARLY_THREADS, TUNINGS, tuned } from '../support/engine.js';
import { ORDERS_QUERIES, ordersContext, resultOf } from '../support/orders.js';
import { printedRows } from '../support/printed-rows.js';

describe('threads', () => {
  tuned(TUNINGS.threads(37));
  const [one, three] = [1, 3].map((threads) => ordersContext(6000, { threads }));

  for (const sql of ORDERS_QUERIES) {
    it(`give one thread's result for ${sql}`, async () => {
      assert.deepEqual(await resultOf(three, sql), await resultOf(one, sql));
      const batchesOf = async (context) => printedRows(await (await context.sql(sql)).collect());
      assert.deepEqual(await batchesOf(three), await batchesOf(one));
    });
  }

  it('stay alive to take their share', async () => {
    stopWorkers();
    const workers = [];
    const note = (worker) => workers.push(worker);
    process.on('worker', note);
    await resultOf(three, 'SELECT count(id + 1) FROM orders');
    await setImmediate();
    process.off('worker', note);
    assert.deepEqual(
      workers.map(({ threadId }) => threadId > 0),
      [true, true],
    );
  });

  it('hand an error to the caller as it is, and go on working', async () => {
    for (let row = 100; row < 6000; row += 500) {
      await assert.rejects(resultOf(three, `SELECT sum(1 / (id - ${row})) FROM orders`), {
        name: 'QueryError',
        code: 'EXECUTION',
        message: /Divide by zero/,
      });
    }
    assert.deepEqual(await resultOf(three, 'SELECT count(id + 1) FROM orders'), [[6000n]]);
  });

  it('serve runs that overlap', async () => {
    const expected = await Promise.all(ORDERS_QUERIES.map((sql) => resultOf(one, sql)));
    assert.deepEqual(await Promise.all(ORDERS_QUERIES.map((sql) => resultOf(three, sql))), expected);
  });

  it("leave a query with a user's function to the calling thread", async () => {
    let calls = 0;
    three.registerUdf({
      name: 'tally',
      args: ['BIGINT'],
      returns: 'BIGINT',
      fn: () => ++calls,
      volatility: 'volatile',
    });
    assert.deepEqual(await resultOf(three, 'SELECT max(tally(id)) FROM orders'), [[6000n]]);
  });

  it('fail only the query whose worker dies', async () => {
    const doomed = resultOf(three, 'SELECT sum(a.id % (b.id + c.id + 1)) FROM orders a, orders b, orders c');
    const killer = setInterval(stopWorkers, 20);
    await assert
      .rejects(doomed, { code: 'EXECUTION', message: /worker thread stopped/ })
      .finally(() => clearInterval(killer));
    assert.deepEqual(await resultOf(three, 'SELECT count(id + 2) FROM orders'), [[6000n]]);
  });

  it('do not keep a process alive', async () => {
    const program = `import { SessionContext } from 'sinter-sql';
      const context = new SessionContext({ threads: 2 });
      context.registerTable('t', { x: new Int32Array(1e6).fill(2) });
      console.log((await (await context.sql('SELECT sum(x) AS s FROM t')).toArray())[0].s);`;
    const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program]);
    assert.equal(stdout, '2000000\n');
  });
});

describe('the calling thread', () => {
  it('never moves a buffer, which would slow down all its typed arrays for good', async () => {
    const program = `import { SessionContext } from 'sinter-sql';
      const context = new SessionContext({ threads: 2 });
      context.registerTable('t', { x: Int32Array.from({ length: 5000 }, (_, row) => row) });
      const frame = await context.sql("SELECT x, 'row ' || x AS label FROM t");
      for (const format of ['parquet', 'csv']) await frame.toBytes(format);
      await frame.collect();
      if (process.argv[1] === 'moving') {
        const buffer = new ArrayBuffer(8);
        structuredClone(buffer, { transfer: [buffer] });
      }`;
    const hasMoved = async (mode) => {
      const flags = ['--trace-protector-invalidation', '--input-type=module', '-e', program, mode];
      const env = { ...process.env, ...EARLY_THREADS, SINTER_ALL_TABLES_LARGE: undefined };
      return (await promisify(execFile)(process.execPath, flags, { env })).stdout.includes('ArrayBufferDetaching');
    };
    assert.deepEqual(await Promise.all(['plain', 'moving'].map(hasMoved)), [false, true]);
  });
});
