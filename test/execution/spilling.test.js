import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { SessionContext } from 'sinter-sql';
import { TUNINGS, tuned } from '../support/engine.js';
import { ORDERS_QUERIES, ordersContext, resultOf } from '../support/orders.js';
import { printedRows } from '../support/printed-rows.js';

async function streamed(context, sql) {
  const batches = [];
  for await (const batch of (await context.sql(sql)).executeStream()) batches.push(batch);
  return printedRows(batches);
}

async function withTemporaryFolder(folder, action) {
  const before = process.env.TMPDIR;
  process.env.TMPDIR = folder;
  try {
    await action();
  } finally {
    if (before === undefined) delete process.env.TMPDIR;
    else process.env.TMPDIR = before;
  }
}

describe('a query over its memoryLimit', () => {
  tuned(TUNINGS.spilling());
  const roomy = ordersContext(20000, { threads: 1 });
  const tight = ordersContext(20000, { threads: 1, memoryLimit: 400_000 });
  const SORT = 'SELECT id, upper(note) FROM orders ORDER BY 2, 1';

  for (const sql of ORDERS_QUERIES.filter((text) => !/median| OVER /.test(text))) {
    it(`gives the same result for ${sql}`, async () => {
      assert.deepEqual(await streamed(tight, sql), await streamed(roomy, sql));
    });
  }

  it('leaves no file behind, even when it is abandoned', async () => {
    const folder = mkdtempSync(path.join(tmpdir(), 'sinter-spill-'));
    const openFiles = () => (process.platform === 'linux' ? readdirSync('/proc/self/fd').length : 0);
    const before = openFiles();
    await withTemporaryFolder(folder, async () => {
      for await (const _ of (await tight.sql(SORT)).executeStream()) break;
    });
    assert.deepEqual(readdirSync(folder), []);
    assert.ok(openFiles() <= before);
    rmSync(folder, { recursive: true });
  });

  it('fails alone when there is nowhere to spill', async () => {
    await withTemporaryFolder('/no/such/folder', () =>
      assert.rejects(streamed(tight, SORT), { code: 'IO', message: /Cannot spill/ }),
    );
    assert.equal((await streamed(tight, SORT)).length, 20000);
  });

  for (const [what, sql] of [
    ['its result', 'SELECT * FROM generate_series(1, 100000000)'],
    ['a window', 'SELECT max(r) FROM (SELECT rank() OVER (ORDER BY -value) AS r FROM generate_series(1, 100000000))'],
    ['one group', 'SELECT cardinality(array_agg(value)) FROM generate_series(1, 100000000)'],
  ]) {
    it(`ends in a LIMIT error if ${what} is too large`, async () => {
      const context = new SessionContext({ memoryLimit: 4e6 });
      await assert.rejects(resultOf(context, sql), { code: 'LIMIT', message: /memoryLimit/ });
      assert.deepEqual(await resultOf(context, 'SELECT 1'), [[1n]]);
    });
  }
});
