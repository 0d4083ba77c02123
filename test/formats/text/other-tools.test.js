import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import { SessionContext } from 'sinter-sql';
import { scratchFiles } from './text-files.js';

describe('text files and other tools', () => {
  const file = scratchFiles();
  let instance;
  let duckdb;
  before(async () => {
    instance = await DuckDBInstance.create(':memory:', { threads: '1' });
    duckdb = await instance.connect();
  });
  after(() => {
    duckdb.closeSync();
    instance.closeSync();
  });
  const ask = async (sql) => (await duckdb.runAndReadAll(sql)).getRowsJson();

  const flat = `SELECT * FROM (VALUES
    (9007199254740993, 0.1::DOUBLE, 'a,"b"
c', true, DATE '2024-02-29', TIMESTAMP '2024-01-02 03:04:05.123456'),
    (-1, '-1e300'::DOUBLE, ' é😀 ', false, DATE '1969-12-31', TIMESTAMP '1960-01-01 00:00:00'),
    (0, NULL, '', NULL, NULL, NULL),
    (NULL, 2::DOUBLE, NULL, NULL, NULL, NULL)) AS t(n, x, s, b, d, ts)`;
  const cases = [
    { name: 'flat.csv', sql: flat, reader: (path) => `read_csv('${path}', allow_quoted_nulls = false)` },
    {
      name: 'flat.json',
      sql: flat,
      options: { columnTypes: { d: 'DATE', ts: 'TIMESTAMP' } },
      reader: (path) => `(SELECT * REPLACE (ts::TIMESTAMP AS ts) FROM read_json('${path}'))`,
    },
    { name: 'nested.json', sql: "SELECT [1, NULL] AS l, {'a': 'x', 'b': [{'c': true}]} AS s" },
  ];
  for (const { name, sql, options, reader = (path) => `read_json('${path}')` } of cases) {
    it(`DuckDB reads our ${name}`, async () => {
      await (await new SessionContext().sql(sql)).write(file(name));
      const differences = await ask(
        `(${sql} EXCEPT ALL FROM ${reader(file(name))}) UNION ALL (FROM ${reader(file(name))} EXCEPT ALL ${sql})`,
      );
      assert.deepEqual(differences, []);
    });

    it(`we read DuckDB's ${name}`, async () => {
      await duckdb.run(`COPY (${sql}) TO '${file(`duckdb-${name}`)}'`);
      const context = new SessionContext();
      const rowsOf = (frame) => frame.toArray({ int64: 'bigint' });
      assert.deepEqual(
        await rowsOf(await context.read(file(`duckdb-${name}`), options)),
        await rowsOf(await context.sql(sql)),
      );
    });
  }

  it('every CSV and JSON file of vega-datasets has all its rows', async () => {
    const folder = fileURLToPath(new URL('../data/', import.meta.resolve('vega-datasets')));
    const names = readdirSync(folder).filter((name) => /\.(csv|tsv|json)$/.test(name));
    assert.ok(names.length > 60);
    const context = new SessionContext({ onWarning() {} });
    for (const name of names) {
      const path = folder + name;
      const expected = name.endsWith('.json')
        ? [JSON.parse(readFileSync(path, 'utf8'))].flat().length
        : Number(await ask(`SELECT count(*) FROM read_csv('${path}', header = true, all_varchar = true)`));
      assert.equal((await (await context.read(path)).toArrow()).numRows, expected, name);
    }
  });
});
