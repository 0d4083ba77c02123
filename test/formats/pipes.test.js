import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createReadStream, writeFileSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { SessionContext } from 'sinter-sql';
import { pipeTuning } from '../../dist/internals.js';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';

const ROWS = 60000;
const TOTALS = [{ rows: ROWS, total: (ROWS * (ROWS + 1)) / 2 }];
const SELF_JOIN = 'SELECT count(*) AS rows, sum(a.n) AS total FROM t a JOIN t b ON a.n = b.n';

/** In pieces of uneven sizes, all in one buffer that is used again. */
async function* piecesOf(bytes) {
  const buffer = new Uint8Array(300000);
  for (let [start, size] = [0, 1]; start < bytes.length; start += size, size = (size * 7 + 3) % buffer.length) {
    const piece = bytes.subarray(start, start + size);
    buffer.set(piece);
    yield buffer.subarray(0, piece.length);
  }
}

describe('pipes and streams', () => {
  const scratch = scratchFolder();
  const usual = { ...pipeTuning };
  const files = {};
  const over = async (source, options) => {
    const ctx = new SessionContext();
    await ctx.registerListingTable('t', source, options);
    return ctx;
  };
  const totals = (ctx, options) => ctx.query('SELECT count(*) AS rows, sum(n) AS total FROM t', [], options);

  before(async () => {
    const frame = await new SessionContext().sql(
      `SELECT value AS n, repeat('é', 60) || value AS s FROM generate_series(1, ${ROWS})`,
    );
    for (const format of ['csv', 'ndjson', 'json', 'parquet', 'arrows', 'avro'])
      files[format] = await frame.toBytes(format);
    files.gzip = gzipSync(files.csv, { level: 1 });
  });
  afterEach(() => Object.assign(pipeTuning, usual));

  it('are read in each format, which their first bytes tell, and again from the spool', async () => {
    pipeTuning.headBytes = 100000;
    for (const [format, bytes] of Object.entries(files)) {
      const ctx = await over(piecesOf(bytes));
      assert.deepEqual([await totals(ctx), await totals(ctx)], [TOTALS, TOTALS], format);
    }
  });

  it('may be of any kind', async () => {
    writeFileSync(scratch('t.csv'), files.csv);
    const blob = new Blob([files.csv]);
    const text = createReadStream(scratch('t.csv'), 'utf8');
    for (const source of [new Response(files.csv), blob.stream(), createReadStream(scratch('t.csv')), text])
      assert.deepEqual(await totals(await over(source)), TOTALS);
    const halves = await over(Readable.from(['s\n\ud83d', '\ude00\n']));
    assert.deepEqual(await halves.query('FROM t'), [{ s: '😀' }]);
  });

  it('keep nothing of a long text that is read once, and say so if it is read again', async () => {
    Object.assign(pipeTuning, { headBytes: 2 ** 21, spareBytes: 2 ** 22 });
    const options = { schemaInferMaxRec: 100 };
    const ctx = await over(piecesOf(files.csv), options);
    assert.deepEqual(await totals(ctx), TOTALS);
    await assert.rejects(totals(ctx), failure('IO', /a second time.*spool/));
    const broken = await over(piecesOf(Buffer.concat([files.csv, Buffer.from('x,y\n')])), options);
    await assert.rejects(
      totals(broken),
      failure('FORMAT', new RegExp(`byte ${files.csv.length + 1}, column 1 \\(n\\)`)),
    );

    assert.deepEqual(await (await over(piecesOf(files.csv), options)).query(SELF_JOIN), TOTALS);
    for (const keeping of [{ ...options, spool: true }, { inferAll: true }]) {
      const kept = await over(piecesOf(files.csv), keeping);
      assert.deepEqual([await totals(kept), await totals(kept)], [TOTALS, TOTALS]);
    }
  });

  it('are pulled no further than a query needs, and ended with their session', async () => {
    let [pulled, isClosed] = [0, false];
    async function* endless() {
      try {
        for (yield 'n\n'; ; pulled++) yield '1\n'.repeat(2 ** 15);
      } finally {
        isClosed = true;
      }
    }
    const ctx = await over(endless(), { schemaInferMaxRec: 10 });
    assert.deepEqual(await ctx.query('FROM t LIMIT 1'), [{ n: 1 }]);
    assert.ok(pulled < 100);
    await ctx.close();
    await assert.rejects(totals(ctx), failure('IO', /closed/));
    await new Promise(setImmediate);
    assert.ok(isClosed);
  });

  it('fail every query once they have failed', async () => {
    async function* failing() {
      yield files.csv;
      throw new Error('the line went dead');
    }
    const ctx = await over(failing());
    for (const _ of [1, 2]) await assert.rejects(totals(ctx), failure('IO', /the line went dead/));
    await assert.rejects(
      async () => totals(await over(piecesOf(files.gzip.subarray(0, -20)))),
      failure('FORMAT', /stream/),
    );
  });

  it('lose nothing when a query that waits for them is cancelled', async () => {
    let resume;
    async function* stalling() {
      yield files.csv.subarray(0, -1000);
      await new Promise((resolve) => (resume = resolve));
      yield files.csv.subarray(-1000);
    }
    const ctx = await over(stalling());
    while (!resume) await assert.rejects(totals(ctx, { timeout: 200 }), failure('CANCELLED', /timed out/));
    resume();
    assert.deepEqual(await totals(ctx), TOTALS);
  });

  it('are refused if they are used, failed or hold no bytes', async () => {
    const used = new Response('n\n1\n');
    await used.text();
    await assert.rejects(over(used), failure('IO', /read already/));
    await assert.rejects(over(new Response('Gone', { status: 404 })), failure('IO', /answered 404/));
    await assert.rejects(over(Readable.from([{ n: 1 }])), failure('TYPE', /bytes or text/));
  });

  it('may be FIFOs, for reading and for writing', async function () {
    if (process.platform === 'win32') this.skip();
    const fifo = scratch('fifo');
    execFileSync('mkfifo', [fifo]);
    const ctx = new SessionContext();
    const query = SELF_JOIN.replace('t a JOIN t b', `'${fifo}' a JOIN read_parquet('${fifo}') b`);
    assert.deepEqual((await Promise.all([ctx.query(query), writeFile(fifo, files.parquet)]))[0], TOTALS);
    assert.deepEqual((await Promise.all([ctx.query(`FROM '${fifo}'`), writeFile(fifo, 'n\n5\n')]))[0], [{ n: 5 }]);
    assert.equal(
      (await Promise.all([readFile(fifo, 'utf8'), ctx.exec(`COPY (SELECT 1 AS n) TO '${fifo}'`)]))[0],
      'n\n1\n',
    );
    await assert.rejects(ctx.query(`FROM '${fifo}'`, [], { timeout: 50 }), failure('CANCELLED', /timed out/));
    await ctx.close();
    await assert.rejects(new SessionContext({ allowFiles: false }).read(fifo), failure('IO', /allowFiles/));
  });
});
