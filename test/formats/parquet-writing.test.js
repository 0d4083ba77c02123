import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import { scratchFolder } from '../support/scratch-folder.js';
import { loadBrowserBuild } from './browser-build.js';
import { anyTable, duckdb, frameOf, printed, valuesOf } from './tables.js';
import { EVERY_KIND, OPTION_SETS } from './written-tables.js';

describe('written Parquet', () => {
  const path = scratchFolder();
  const context = new SessionContext();
  const write = async (sql, options, name = 't.parquet') => {
    await (await context.sql(sql)).write(path(name), options);
    return `'${path(name)}'`;
  };
  const chunks = (file, fields) =>
    duckdb(`SELECT ${fields} FROM parquet_metadata(${file}) ORDER BY row_group_id, column_id`);
  const differences = (a, b) =>
    duckdb(`SELECT count(*), count(*) FILTER (a IS DISTINCT FROM b) FROM ${a} a POSITIONAL JOIN ${b} b`);

  it('has the same rows with any options, for us and for DuckDB', async () => {
    const expected = await valuesOf(context.sql(EVERY_KIND));
    const plain = await write(EVERY_KIND, { dictionaryEnabled: false, compression: 'uncompressed' }, 'plain.parquet');
    for (const options of OPTION_SETS) {
      const file = await write(EVERY_KIND, options);
      assert.deepEqual(await valuesOf(context.sql(`FROM ${file}`)), expected, JSON.stringify(options));
      // DuckDB reads split streams of floats alone.
      if (options.encoding !== 'byte_stream_split')
        assert.deepEqual(await differences(plain, file), [`${expected.length} | 0`], JSON.stringify(options));
    }
  });

  it('keeps its values when DuckDB copies it', () => {
    // DuckDB has no such decimals, and turns times into its own units.
    const suitsDuckDb = ({ schema }) => !/"bits":256|timestamp|duration|interval/.test(JSON.stringify(schema));
    const property = fc.asyncProperty(anyTable.filter(suitsDuckDb), async ({ schema, rows }) => {
      await frameOf(schema, rows).write(path('t.parquet'), { dataPageRowCountLimit: 4 });
      await duckdb(`COPY (FROM '${path('t.parquet')}') TO '${path('copy.parquet')}'`);
      assert.deepEqual(await valuesOf(context.sql(`FROM '${path('copy.parquet')}'`)), structuredClone(rows));
    });
    return fc.assert(property, { numRuns: Number(process.env.RUNS ?? 15), endOnFailure: true });
  });

  it('has bounds in the order of each type', async () => {
    const file = await write(`SELECT arrow_cast(u, 'UInt32'), arrow_cast(u * 4294967296::DECIMAL(20, 0), 'UInt64'),
        d::DECIMAL(30, 1), d::DECIMAL(12, 1), f, s, u > 1
      FROM (VALUES (1, -2.5, 0.0, 'é'), (4000000000, 300, 1.5, 'z'), (7, NULL, NULL, 'Z')) t(u, d, f, s)`);
    assert.deepEqual(await chunks(file, 'stats_min_value, stats_max_value, stats_null_count'), [
      '1 | 4000000000 | 0',
      '4294967296 | 17179869184000000000 | 0',
      '-2.5 | 300.0 | 1',
      '-2.5 | 300.0 | 1',
      '-0.0 | 1.5 | 1',
      'Z | é | 0',
      'false | true | 0',
    ]);
  });

  it('has no bounds beside a NaN, so that no reader skips it', async () => {
    const file = await write("VALUES (1.0), ('NaN'::DOUBLE)");
    assert.deepEqual(await chunks(file, 'stats_min_value, stats_max_value'), ['NULL | NULL']);
    assert.deepEqual(await duckdb(`SELECT count(*) FROM ${file} WHERE column1 > 5`), ['1']);
  });

  it('shortens long bounds to whole characters that still bound the values', () => {
    const character = fc.constantFrom('a', '\x7f', 'é', 'ÿ', '\ud7ff', '\uffff', '😀', '\u{10ffff}');
    const text = fc.string({ unit: character, minLength: 30, maxLength: 70 });
    const property = fc.asyncProperty(fc.array(text, { minLength: 8, maxLength: 8 }), async (texts) => {
      await context.readTable(texts.map((s) => ({ s }))).write(path('t.parquet'), { maxRowGroupSize: 1 });
      const bounds = await chunks(`'${path('t.parquet')}'`, 'stats_min_value, stats_max_value');
      for (const [row, line] of bounds.entries()) {
        const [least, greatest] = line.split(' | ');
        assert.ok(texts[row].startsWith(least) && Buffer.byteLength(least) <= 64);
        assert.ok(Buffer.compare(Buffer.from(greatest), Buffer.from(texts[row])) >= 0);
      }
    });
    return fc.assert(property, { numRuns: 8 });
  });

  it('uses a dictionary where it saves room, or where it is asked for', async () => {
    const rows = "SELECT value, value % 5, 'a' || value, 'a' || (value % 5) FROM range(5000)";
    const coded = async (options) => chunks(await write(rows, options), 'dictionary_page_offset IS NOT NULL');
    assert.deepEqual(await coded({}), ['false', 'true', 'false', 'true']);
    assert.deepEqual(await coded({ dictionaryEnabled: true }), ['true', 'true', 'true', 'true']);
    assert.deepEqual(await coded({ dictionaryPageSizeLimit: 16 }), ['false', 'false', 'false', 'false']);
  });

  it('packs repeats of every length and distance with Snappy', async () => {
    const text = "repeat(substr(md5('a' || (value % 3000)), 1 + value % 31), value % 7) || repeat('z', value % 150)";
    const rows = `SELECT ${text}, value * value, repeat('y', CASE value WHEN 7 THEN 200000 ELSE 0 END) FROM range(8000)`;
    const plain = await write(rows, { compression: 'uncompressed' }, 'plain.parquet');
    assert.deepEqual(await differences(plain, await write(rows, { dictionaryEnabled: false })), ['8000 | 0']);
    assert.ok(statSync(path('t.parquet')).size < statSync(path('plain.parquet')).size / 2);
  });

  it('is smaller at a higher level of compression', async () => {
    for (const codec of ['zstd', 'gzip', 'brotli']) {
      const sizeAt = async (level) => {
        await write("SELECT 'row ' || (value * value % 9973) FROM range(9000)", { compression: `${codec}(${level})` });
        return statSync(path('t.parquet')).size;
      };
      assert.ok((await sizeAt(9)) < (await sizeAt(1)), codec);
    }
  });

  it('refuses a decimal that its column cannot hold', async () => {
    const data = arrow.makeData({ type: new arrow.Decimal(0, 9, 128), length: 1, data: Uint32Array.of(0, 1, 0, 0) });
    const frame = context.readTable(new arrow.Table({ d: arrow.makeVector(data) }));
    await assert.rejects(frame.write(path('t.parquet')), {
      code: 'EXECUTION',
      message: /"d" has a value that is too large/,
    });
  });

  it("is made without Node's codecs", async () => {
    const portable = new (await loadBrowserBuild(path('sinter.mjs'))).SessionContext();
    const frame = await portable.sql("SELECT value AS n, 'row ' || value AS s FROM range(150000)");
    const cases = ['snappy', 'zstd', 'gzip', 'lz4'].map((codec) => ['parquet', codec]);
    for (const [format, compression] of [...cases, ['csv', 'gzip'], ['csv', 'zstd'], ['avro', 'deflate']]) {
      context.deregisterTable('copy');
      await context.registerListingTable('copy', await frame.toBytes(format, { compression }), { format });
      const found = await printed(context, "SELECT count(*), sum(n) FROM copy WHERE s = 'row ' || n");
      assert.deepEqual(found, ['150000 | 11249925000'], `${format} with ${compression}`);
    }
    await assert.rejects(frame.toBytes('parquet', { compression: 'brotli' }), { code: 'NOT_IMPLEMENTED' });
  });
});
