import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { CountingBlob, duckdb, printed, valuesOf } from './tables.js';

/** Both engines compute the same values from these. */
const COLUMNS = `CAST(i AS INT) AS i, i * 1000003 % 97 - 40 AS few, i * i * 1000003 AS wide, 9223372036854775807 - i AS huge,
  CASE WHEN i % 5 > 0 THEN i * 7919 % 10007 END AS sparse, CAST(i AS DOUBLE) / 8 AS eighth, i % 3 = 0 AS third,
  CAST(CAST(i AS VARCHAR) || '.25' AS DECIMAL(15, 2)) AS price, CAST('1234567890123456789012' || i AS DECIMAL(38, 4)) AS long,
  CASE WHEN i % 7 > 0 THEN 'ö' || CAST(i % 11 AS VARCHAR) END AS tag, 'row ' || i AS label, DATE '2020-01-01' + CAST(i % 999 AS INT) AS day,
  CASE WHEN i % 4 > 0 THEN [i, NULL, i % 3] END AS list, {'a': i, 'b': ['x' || i]} AS record`;
const table = (rows) => `SELECT ${COLUMNS} FROM range(${rows}) t(i)`;

describe('Parquet', () => {
  const path = scratchFolder();
  const context = new SessionContext();

  for (const options of [
    'COMPRESSION snappy',
    'COMPRESSION zstd, PARQUET_VERSION v2',
    'COMPRESSION lz4, ROW_GROUP_SIZE 4096',
  ]) {
    it(`reads what DuckDB writes with ${options}`, async () => {
      await duckdb(`COPY (${table(18000)}) TO '${path('t.parquet')}' (${options})`);
      assert.deepEqual(
        await valuesOf(context.readParquet(path('t.parquet'))),
        await valuesOf(context.sql(table(18000))),
      );
    });
  }

  it('writes what DuckDB reads, in several row groups', async () => {
    await (await context.sql(table(5000))).writeParquet(path('t.parquet'), {
      maxRowGroupSize: 300,
      metadata: { origin: 'a test' },
    });
    const file = `'${path('t.parquet')}'`;
    assert.deepEqual(await duckdb(`FROM ${file}`), await duckdb(table(5000)));
    assert.deepEqual(await duckdb(`SELECT num_rows, num_row_groups FROM parquet_file_metadata(${file})`), [
      '5000 | 17',
    ]);
    assert.deepEqual(await duckdb(`SELECT value FROM parquet_kv_metadata(${file}) WHERE key = 'origin'`), ['a test']);
  });

  it("writes the types that Parquet lacks as DuckDB's nearest", async () => {
    const columns = `arrow_cast(TIMESTAMP '2020-02-03 04:05:06', 'Timestamp(s)') AS a, arrow_cast(DATE '2020-02-03', 'Date64') AS b,
      INTERVAL '1 month 2 days 3 seconds' AS c, [INTERVAL '-1 day'] AS d`;
    await context.sql(`COPY (SELECT ${columns}) TO '${path('t.parquet')}'`);
    assert.deepEqual(await duckdb(`FROM '${path('t.parquet')}'`), [
      '2020-02-03 04:05:06 | 2020-02-03 | 1 month 2 days 00:00:03 | [-1 day]',
    ]);
    await assert.rejects(
      context.sql(`COPY (SELECT INTERVAL '1 nanosecond') TO '${path('u.parquet')}'`),
      failure('EXECUTION', /whole milliseconds/),
    );
  });

  it('gives the same rows under filters as a table in memory does', async () => {
    const pages = { maxRowGroupSize: 25000, dataPagesizeLimit: 3000, dictionaryPageSizeLimit: 2000 };
    await (await context.sql(table(40000))).writeParquet(path('t.parquet'), pages);
    await context.registerParquet('file', path('t.parquet'));
    await context.sql(`CREATE OR REPLACE TABLE memory AS ${table(40000)}`);
    const constants = {
      i: fc.integer({ min: -1, max: 40000 }),
      few: fc.integer({ min: -41, max: 57 }),
      wide: fc.nat(40000).map((i) => i * i * 1000003),
      huge: fc.nat(40000).map((i) => 9223372036854775807n - BigInt(i)),
      sparse: fc.nat(10007),
      eighth: fc.nat(40000).map((i) => i / 8),
      price: fc.nat(40000).map((i) => `CAST('${i}.25' AS DECIMAL(15, 2))`),
      tag: fc.nat(11).map((i) => `'ö${i}'`),
      label: fc.nat(40000).map((i) => `'row ${i}'`),
    };
    const forms = (name, a, b) => [
      ...['=', '<>', '<', '<=', '>', '>='].map((operator) => `${name} ${operator} ${a}`),
      `${name} BETWEEN ${a} AND ${b}`,
      `${name} IN (${a}, ${b})`,
      `(${name} IS NULL OR ${name} = ${a})`,
    ];
    const condition = fc.oneof(
      ...Object.entries(constants).map(([name, value]) =>
        fc.tuple(value, value).chain(([a, b]) => fc.constantFrom(...forms(name, a, b))),
      ),
    );
    const property = fc.asyncProperty(fc.array(condition, { minLength: 1, maxLength: 3 }), async (conditions) => {
      const query = (
        from,
      ) => `SELECT count(*), sum(i), sum(few * i), sum(wide % 1000 * i), max(huge), sum(sparse * i), sum(long),
        sum(CASE WHEN third THEN i END), sum(length(tag) * i), min(label), sum(list[3] * i) FROM ${from} WHERE ${conditions.join(' AND ')}`;
      assert.deepEqual(await printed(context, query('file')), await printed(context, query('memory')));
    });
    await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 20) });
  });

  it('keeps NaN, which the statistics leave out', async () => {
    await context.sql(`COPY (VALUES (1.0), ('NaN'::DOUBLE), (2.0), (1.0), (1.0), (1.0)) TO '${path('t.parquet')}'`);
    assert.deepEqual(await printed(context, `SELECT * FROM '${path('t.parquet')}' WHERE column1 > 5`), ['NaN']);
  });

  it('reads only the columns and row groups that a query needs', async () => {
    await (await context.sql(table(40000))).writeParquet(path('t.parquet'), { maxRowGroupSize: 4000 });
    const blob = new CountingBlob([readFileSync(path('t.parquet'))]);
    const single = new SessionContext({ threads: 1 });
    await single.registerParquet('t', blob);
    const share = async (sql, expected) => {
      blob.bytesRead = 0;
      assert.deepEqual((await printed(single, sql)).length, expected);
      return blob.bytesRead / blob.size;
    };
    assert.ok((await share('SELECT * FROM t', 40000)) > 0.95);
    assert.ok((await share('SELECT few FROM t', 40000)) < 0.1);
    assert.ok((await share('SELECT * FROM t WHERE i BETWEEN 9000 AND 9009', 10)) < 0.15);
    assert.ok((await share('SELECT * FROM t LIMIT 5', 5)) < 0.15);
    assert.ok((await share('SELECT count(*) FROM t', 1)) < 0.05);
  });
});
