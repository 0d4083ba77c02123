import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { SessionContext } from 'sinter-sql';
import { TUNINGS, tuned, watched } from '../support/engine.js';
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

  const OTHERS = [
    'SELECT id, rank() OVER (PARTITION BY key ORDER BY weight), lag(note) OVER (PARTITION BY key ORDER BY id) FROM orders WHERE key > 0 ORDER BY id',
    'WITH t AS (SELECT id, upper(note) AS note FROM orders ORDER BY note LIMIT 1000000) SELECT count(*), max(a.note) FROM t a JOIN t b ON a.id = b.id + 1',
    'SELECT id / 2 FROM orders EXCEPT ALL SELECT id / 3 FROM orders ORDER BY 1',
    'SELECT note FROM orders INTERSECT ALL SELECT note FROM orders WHERE amount > 0 ORDER BY 1',
    'SELECT DISTINCT ON (id / 2) id, note FROM orders ORDER BY id / 2, note, id',
    'SELECT id, note FROM orders ORDER BY upper(note), id LIMIT 10 OFFSET 15000',
    'SELECT id FROM orders WHERE id < 3000 ORDER BY repeat(note, 20), id',
  ];

  const LONG_PARTITIONS = [
    'row_number() OVER (ORDER BY upper(note), id), ntile(7) OVER (ORDER BY upper(note), id)',
    'rank() OVER (ORDER BY key), dense_rank() OVER (ORDER BY key), cume_dist() OVER (ORDER BY key)',
    'sum(amount) OVER (), count(*) OVER (), max(upper(note)) OVER ()',
    'sum(amount) OVER w, lag(upper(note), 3000) OVER w, lead(id) OVER w, first_value(upper(note)) OVER w',
    'min(upper(note)) OVER (ORDER BY id ROWS BETWEEN 50 PRECEDING AND 5 FOLLOWING)',
    'sum(amount) OVER (ORDER BY id RANGE BETWEEN 700 PRECEDING AND CURRENT ROW)',
    'row_number() OVER (PARTITION BY CASE WHEN id % 5 = 0 THEN id END ORDER BY -id)',
  ].map((list) => `SELECT id, upper(note), ${list} FROM orders WINDOW w AS (ORDER BY -id) ORDER BY id`);

  for (const sql of [...ORDERS_QUERIES.filter((text) => !/median/.test(text)), ...OTHERS, ...LONG_PARTITIONS]) {
    it(`gives the same result for ${sql}`, async () => {
      assert.deepEqual(await streamed(tight, sql), await streamed(roomy, sql));
    });
  }

  it('reads a source only once, and spills on two threads', async () => {
    const context = new SessionContext({ memoryLimit: 10e6, threads: 2 });
    const chunks = Array.from({ length: 100 }, (_, chunk) => ({
      id: Int32Array.from({ length: 10_000 }, (_, row) => chunk * 10_000 + row),
    }));
    const feed = chunks.values();
    context.registerTableProvider('feed', { schema: { id: 'INT' }, scan: () => feed });
    const { result, spilled, usedThreads } = await watched(() =>
      resultOf(context, 'SELECT count(DISTINCT id * 3) FROM feed'),
    );
    assert.deepEqual({ result, spilled, usedThreads }, { result: [[1_000_000n]], spilled: true, usedThreads: true });
  });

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
    [
      'one frame of a window',
      'SELECT max(m) FROM (SELECT median(value) OVER () AS m FROM generate_series(1, 1000000))',
    ],
    [
      'the reach of a window',
      'SELECT max(v) FROM (SELECT lag(value, (value * 7919) % 150000) OVER (ORDER BY value) AS v FROM generate_series(1, 300000))',
    ],
    ['one group', 'SELECT cardinality(array_agg(value)) FROM generate_series(1, 3000000)'],
  ]) {
    it(`ends in a LIMIT error if ${what} is too large`, async () => {
      const context = new SessionContext({ memoryLimit: 4e6 });
      await assert.rejects(resultOf(context, sql), { code: 'LIMIT', message: /memoryLimit/ });
      assert.deepEqual(await resultOf(context, 'SELECT 1'), [[1n]]);
    });
  }
});
