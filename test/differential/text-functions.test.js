// The functions that read or write a little language, on generated input, against DuckDB. `SEED` tries other input.

import assert from 'node:assert/strict';
import { DuckDBInstance } from '@duckdb/node-api';
import { Table, Utf8, vectorFromArray } from 'apache-arrow';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import {
  damaged,
  formatOf,
  jsonPath,
  jsonText,
  printfOf,
  readFormat,
  timestampText,
  writtenFormat,
} from './text-inputs.js';

const seed = Number(process.env.SEED ?? 1);
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed, numRuns });
const quoted = (text) => (text === null ? 'NULL' : `'${text.replaceAll("'", "''")}'`);
const plain = (value) => (value?.items ? value.items.map(plain) : typeof value === 'bigint' ? Number(value) : value);

describe('functions over text agree with DuckDB', () => {
  let duckdb;
  before(async () => {
    duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  });
  after(() => duckdb.closeSync());

  /** Evaluates expressions over the text columns `a` and `b`, and gives the source that Sinter ran. */
  async function compare(given, expressions) {
    const rows = [...given, [null, given[0][1]], [given[0][0], null]];
    const column = (index) =>
      vectorFromArray(
        rows.map((row) => row[index] ?? null),
        new Utf8(),
      );
    const context = new SessionContext();
    context.registerTable('t', new Table({ a: column(0), b: column(1) }));
    const values = rows.map(([a, b = null]) => `(${quoted(a)}, ${quoted(b)}::VARCHAR)`);
    await duckdb.run(`CREATE OR REPLACE TABLE t AS FROM (VALUES ${values}) AS v(a, b)`);
    const query = `SELECT ${expressions.map((expression, index) => `${expression} AS c${index}`)} FROM t`;
    const expected = (await duckdb.runAndReadAll(query)).getRows();
    const actual = await (await context.sql(query)).toArray();
    assert.equal(actual.length, rows.length);
    actual.forEach((row, at) => {
      expressions.forEach((expression, index) => {
        const [ours, theirs] = [row[`c${index}`], plain(expected[at][index])];
        assert.deepEqual({ expression, row: rows[at], value: ours }, { expression, row: rows[at], value: theirs });
      });
    });
    return (await (await context.sql(`EXPLAIN CODE ${query}`)).toArray()).map(({ plan }) => plan).join('\n');
  }

  const searches = (json, path) => [
    `json_extract(${json}, ${path})`,
    `(${json} ->> ${path})`,
    ...['json_type', 'json_keys', 'json_array_length'].map((name) => `${name}(${json}, ${path})`),
  ];

  it('in searching JSON, as bytes and as strings', async () => {
    const rows = sample(fc.tuple(jsonText, jsonPath), 3000);
    const expressions = (json) => [
      ...['b', ...sample(jsonPath, 3).map(quoted), "'$[*].a'", "'$.*'"].flatMap((path) => searches(json, path)),
      `(${json} -> 'a' -> 0 ->> 'b')`,
      `(${json} -> -1)`,
      `json(${json})`,
      `to_json({v: ${json} -> 'a', s: ${json} ->> 'b'})`,
    ];
    assert.match(await compare(rows, expressions('a')), /readJsonBytes/);
    assert.match(await compare(rows.slice(0, 500), expressions('reverse(reverse(a))')), /readJsonText/);
  });

  it('in telling JSON from other text', async () => {
    const rows = sample(fc.tuple(damaged(jsonText, '{}[],:"\\ -.e0x\t')), 6000);
    await compare(rows, ['json_valid(a)', "TRY(json_type(a, 'a'))"]);
  });

  it('in writing dates', async () => {
    const formats = sample(writtenFormat, 30).map(quoted);
    await compare(
      sample(fc.tuple(timestampText), 300),
      formats.map((format, index) => `strftime(a::${['TIMESTAMP', 'TIMESTAMP(6)', 'DATE'][index % 3]}, ${format})`),
    );
  });

  it('in reading dates', async () => {
    for (const format of sample(readFormat, 8).map(quoted)) {
      const times = sample(timestampText, 200).map((time) => `(${quoted(time)}::TIMESTAMP)`);
      const written = await duckdb.runAndReadAll(`SELECT strftime(t, ${format}) FROM (VALUES ${times}) AS v(t)`);
      const rows = sample(fc.tuple(damaged(fc.constantFrom(...written.getRows().flat()), '039 x')), 400);
      await compare(rows, [`strftime(try_strptime(a, ${format}), '%c.%f')`]);
    }
  });

  it('in filling templates', async () => {
    const floats = fc.oneof(
      fc.double({ noNaN: true, min: -1e8, max: 1e8 }),
      fc.integer().map((n) => n / 1000),
      fc.integer({ min: -999, max: 999 }).map((n) => n / 8),
    );
    // DuckDB departs from C with `%.0g`, and beyond 17 digits.
    const either = (make) => fc.oneof(make('fe', ['', '.0', '.2', '.8']), make('g', ['', '.2', '.8']));
    await compare(sample(fc.tuple(floats.map(String), either(printfOf)), 1000), [
      'printf(b, a::DOUBLE)',
      "format('{}', a::DOUBLE)",
    ]);
    await compare(sample(fc.tuple(floats.map(String), either(formatOf)), 1000), ['format(b, a::DOUBLE)']);
    const integers = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(String);
    await compare(sample(fc.tuple(integers, printfOf('di', [''])), 300), [
      'printf(b, a::BIGINT)',
      "printf('%,d %x', a::BIGINT, a::BIGINT)",
    ]);
    await compare(sample(fc.tuple(integers, formatOf('dxXob', [''])), 300), ['format(b, a::BIGINT)']);
  });
});
