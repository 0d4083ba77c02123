import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { SessionContext } from 'sinter-sql';
import { TUNINGS, tuned } from '../support/engine.js';
import { ORDERS_QUERIES, ordersContext, resultOf } from '../support/orders.js';

const QUERIES = [
  ...ORDERS_QUERIES,
  'SELECT colour, key > 9, count(*), sum(amount) FROM orders WHERE amount < 900 AND id > 5 GROUP BY 1, 2 ORDER BY 1, 2',
];

describe('a scan of files', () => {
  tuned(TUNINGS.threads(211));
  const memory = ordersContext(3000, { threads: 1 });
  const contexts = [1, 3].map((threads) => new SessionContext({ threads }));
  let folder;

  before(async () => {
    folder = mkdtempSync(path.join(tmpdir(), 'sinter-scans-'));
    for (let part = 0; part < 6; part++) {
      // One file has a narrower type, so that it needs a cast, which only the calling thread can do.
      const columns = part === 4 ? '* REPLACE (amount::INT AS amount)' : '*';
      await memory.sql(
        `COPY (SELECT ${columns} FROM orders WHERE id / 500 = ${part}) TO '${folder}/orders/${part}.parquet'`,
      );
    }
    await memory.table('customers').writeParquet(`${folder}/customers.parquet`);
    for (const context of contexts) {
      await context.registerParquet('orders', `${folder}/orders`);
      await context.registerParquet('customers', `${folder}/customers.parquet`);
    }
  });
  after(() => rmSync(folder, { recursive: true }));

  for (const sql of QUERIES) {
    it(`gives what a table in memory gives, on one thread and on three, for ${sql}`, async () => {
      const expected = await resultOf(memory, sql);
      for (const context of contexts) assert.deepEqual(await resultOf(context, sql), expected);
    });
  }
});
