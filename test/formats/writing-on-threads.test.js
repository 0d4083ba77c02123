import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import { EARLY_THREADS, TUNINGS, tuned } from '../support/engine.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { anyTable, frameOf, printed, valuesOf } from './tables.js';

describe('a write on several threads', () => {
  const path = scratchFolder();
  tuned(TUNINGS.threads(1000));

  const assertSameBytes = async (frameIn, format, options, batchSize) => {
    const bytesOn = async (threads) =>
      (await frameIn(new SessionContext({ threads, batchSize }))).toBytes(format, options);
    assert.equal(Buffer.compare(await bytesOn(3), await bytesOn(1)), 0, `${format} with ${JSON.stringify(options)}`);
  };

  it('gives the bytes that one thread gives', () => {
    const property = fc.asyncProperty(anyTable, async ({ schema, rows }) => {
      const frameIn = (context) => frameOf(schema, rows, context);
      await assertSameBytes(frameIn, 'csv', {}, 4);
      await assertSameBytes(frameIn, 'json', { newlineDelimited: false }, 4);
      // The Arrow schema in the footer gives each dictionary a new number.
      if (JSON.stringify(schema).includes('dictionary')) return;
      await assertSameBytes(frameIn, 'parquet', { maxRowGroupSize: 5 }, 4);
    });
    return fc.assert(property, { numRuns: Number(process.env.RUNS ?? 25), endOnFailure: true });
  });

  it('compresses and orders batches of long rows as one thread does', async () => {
    const frameIn = (context) => context.sql("SELECT value, repeat('x' || (value % 3), 3000) AS long FROM range(2000)");
    for (const compression of ['gzip(1)', 'zstd(1)']) await assertSameBytes(frameIn, 'csv', { compression }, 1000);
  });

  it('gives every partition its rows in their order', () => {
    const property = fc.asyncProperty(anyTable, fc.integer({ min: 1, max: 20 }), async ({ schema, rows }, folders) => {
      const context = new SessionContext({ threads: 2, batchSize: 4 });
      const key = (name) => ({ name, type: { kind: 'int', bits: 32, signed: true }, nullable: false });
      const keyed = rows.map((row, index) => [...row, 10 + ((index * 7) % folders), index % 2 ? -1 : 70000]);
      const frame = frameOf([...schema, key('outer'), key('inner')], keyed, context);
      await frame.write(path('t'), { format: 'parquet', partitionBy: ['outer', 'inner'], overwrite: true });
      if (rows.length === 0) return;
      const expected = keyed.toSorted((a, b) => a.at(-2) - b.at(-2) || a.at(-1) - b.at(-1));
      assert.deepEqual(await valuesOf(context.sql(`FROM read_parquet('${path('t')}')`)), structuredClone(expected));
    });
    return fc.assert(property, { numRuns: Number(process.env.RUNS ?? 15), endOnFailure: true });
  });

  it('loses no row of partitions that take several rounds to write', async () => {
    const context = new SessionContext({ threads: 2, batchSize: 500 });
    const rows = "SELECT value AS n, repeat('x', 20000) || value AS long, 'k' || (value % 20) AS k FROM range(4000)";
    await context.sql(`COPY (${rows}) TO '${path('t')}' (FORMAT parquet, PARTITION_BY (k))`);
    const counts = readdirSync(path('t')).map((folder) => readdirSync(path(`t/${folder}`)).length);
    assert.deepEqual([...new Set(counts)].sort(), [1, 2]);
    const check = "count(DISTINCT n), count(*) FILTER (WHERE k = 'k' || (n % 20) AND substr(long, 20001) = '' || n)";
    assert.deepEqual(await printed(context, `SELECT ${check} FROM '${path('t')}'`), ['4000 | 4000']);
  });

  it('lets the process end while a stream is left unread', () => {
    const script = `import { SessionContext } from 'sinter-sql';
      const frame = await new SessionContext({ threads: 2 }).sql('FROM range(10000000)');
      const reader = frame.toStream('csv').getReader();
      for (let piece = 0; piece < 20; piece++) await reader.read();
      console.log('read');`;
    const options = { env: { ...process.env, ...EARLY_THREADS }, encoding: 'utf8' };
    assert.equal(execFileSync(process.execPath, ['--input-type=module', '-e', script], options), 'read\n');
  });
});
