import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { TUNINGS, tuned, tunedTo } from '../support/engine.js';
import { ORDERS_QUERIES, ordersContext, resultOf } from '../support/orders.js';

describe('sinks that go to pages', () => {
  const whole = ordersContext(1500, { threads: 1 });
  const paged = [1, 3].map((threads) => ordersContext(1500, { threads }));

  for (const sql of ORDERS_QUERIES) {
    it(`give the same result on one thread and on three for ${sql}`, async () => {
      const expected = await resultOf(whole, sql);
      await tunedTo({ ...TUNINGS.threads(37), ...TUNINGS.pages(2000) }, async () => {
        for (const context of paged) assert.deepEqual(await resultOf(context, sql), expected);
      });
    });
  }

  describe('with ties', () => {
    tuned({ ...TUNINGS.threads(37), ...TUNINGS.pages(2000) });

    it('keep the order of the input in a sort on one thread', async () => {
      const rows = await resultOf(paged[0], 'SELECT id % 3, id FROM orders ORDER BY 1');
      assert.deepEqual(rows, await resultOf(paged[0], 'SELECT id % 3, id FROM orders ORDER BY 1, 2'));
    });

    it("keep it in a window's partitions on any number", async () => {
      const numbered = (order) => `SELECT id, row_number() OVER (PARTITION BY colour ${order}) FROM orders ORDER BY id`;
      assert.deepEqual(await resultOf(paged[1], numbered('')), await resultOf(paged[0], numbered('ORDER BY id')));
    });
  });
});

describe('a large table', () => {
  const ROWS = 250_000;
  const context = new SessionContext({ threads: 2 });
  const ids = BigInt64Array.from({ length: ROWS }, (_, row) => BigInt.asIntN(64, BigInt(row) * 6364136223846793005n));
  before(() =>
    context.registerTable('t', { id: ids, n: Int32Array.from(ids.keys()), text: Array.from(ids, (id) => `id ${id}`) }),
  );

  for (const key of ['id', 'text']) {
    it(`is joined in pieces on its scattered ${key}`, async () => {
      const sql = `SELECT count(*), sum(a.n - b.n), max(b.n) FROM t a LEFT JOIN t b ON a.${key} = b.${key} AND a.n + b.n > 9`;
      assert.match((await context.prepare(sql)).code, /isEager: true/);
      assert.deepEqual(await resultOf(context, sql), [[BigInt(ROWS), 0n, ROWS - 1]]);
    });
  }

  it('gives the rows at a deep offset of its texts', async () => {
    const sorted = Array.from(ids, (id) => [`id ${id}`]).sort();
    const rows = await resultOf(context, 'SELECT text FROM t ORDER BY text LIMIT 70000 OFFSET 123456');
    assert.deepEqual(rows, sorted.slice(123456, 193456));
  });

  it('gives its last rows that pass a costly filter', async () => {
    const expected = [...ids.keys()]
      .filter((row) => String(ids[row]).includes('777'))
      .slice(-5)
      .reverse();
    const rows = await resultOf(context, "SELECT n FROM t WHERE text LIKE '%777%' ORDER BY n DESC LIMIT 5");
    assert.deepEqual(rows.flat(), expected);
  });
});
