import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { duckdb, printed, valuesOf } from './tables.js';

const FAILS_LATE = 'SELECT value % 3 AS key, 1 / (value - 200000) AS n FROM range(300000)';

describe('writing files', () => {
  const path = scratchFolder();
  const context = new SessionContext();
  const entries = () => readdirSync(path(''), { recursive: true }).sort();

  for (const name of ['t.parquet', 't.arrow', 't.avro', 't.csv.gz']) {
    it(`leaves an earlier ${name} whole, and nothing else, if the query fails`, async () => {
      writeFileSync(path(name), 'earlier');
      await assert.rejects(context.sql(`COPY (${FAILS_LATE}) TO '${path(name)}'`), failure('EXECUTION', /zero/));
      assert.deepEqual(entries(), [name]);
      assert.equal(readFileSync(path(name), 'utf8'), 'earlier');
    });
  }

  it('takes back the folders that it made when it is cancelled', async () => {
    const controller = new AbortController();
    const session = new SessionContext();
    const stop = (n) => {
      if (n === 100000) controller.abort();
      return n;
    };
    session.registerUdf({ name: 'stop', args: ['DOUBLE'], returns: 'DOUBLE', fn: stop, volatility: 'volatile' });
    const frame = await session.sql('SELECT stop(value) FROM range(10000000)');
    await assert.rejects(
      frame.writeParquet(path('new/inner/t.parquet'), { signal: controller.signal }),
      failure('CANCELLED', /./),
    );
    assert.deepEqual(entries(), []);
  });

  it('takes back the folders that it made when a deeper one cannot be made', async () => {
    const copy = `COPY (SELECT 1 AS n, repeat('k', 300) AS key) TO '${path('new')}' STORED AS CSV PARTITIONED BY (key)`;
    await assert.rejects(context.sql(copy), failure('IO', /too long/));
    assert.deepEqual(entries(), []);
  });

  it('can replace the file that the query reads', async () => {
    const file = `'${path('t.parquet')}'`;
    await context.sql(`COPY (SELECT value AS n FROM range(50000)) TO ${file}`);
    await context.sql(`COPY (SELECT n + 1 AS n FROM ${file}) TO ${file}`);
    assert.deepEqual(await printed(context, `SELECT min(n), max(n) FROM ${file}`), ['1 | 50000']);
  });

  it('loses no rows when several statements append to one file at once', async () => {
    await context.sql(`CREATE EXTERNAL TABLE log (n INT, note VARCHAR) STORED AS CSV LOCATION '${path('log.csv.gz')}'`);
    await Promise.all([1, 2, 3, 4, 5].map((n) => context.sql(`INSERT INTO log VALUES (${n}, 'x')`)));
    assert.deepEqual(await printed(context, 'SELECT count(*), sum(n) FROM log'), ['5 | 15']);
  });

  it('keeps any partition value inside the folder, and reads it back', () => {
    const awkward = fc.constantFrom(
      null,
      '',
      '.',
      '..',
      '../../x',
      '/',
      'a\\..\\b',
      'a=b',
      '%2F',
      '*',
      'NULL',
      '__HIVE_DEFAULT_PARTITION__',
      '\0',
    );
    const keys = fc.uniqueArray(fc.oneof(awkward, fc.string({ unit: 'binary', maxLength: 12 })), {
      minLength: 1,
      maxLength: 6,
    });
    const property = fc.asyncProperty(keys, async (values) => {
      rmSync(path('a'), { recursive: true, force: true });
      const frame = context.readTable(
        { n: values.map((_, index) => index), '../key': values },
        { schema: { n: 'INT', '../key': 'VARCHAR' } },
      );
      await frame.writeArrow(path('a/b/out'), { partitionBy: '../key' });
      const inside = entries().filter((entry) => !['a', 'a/b', 'a/b/out'].includes(entry));
      assert.equal(inside.length, 2 * values.length);
      for (const entry of inside) assert.match(entry, /^a\/b\/out\/[^/]+(\/part-[^/]+)?$/);
      assert.deepEqual(await valuesOf((await context.readArrow(path('a/b/out'))).sortBy('n')), [...values.entries()]);
    });
    return fc.assert(property, { numRuns: 30 });
  });

  it('writes more partitions than it keeps open, as DuckDB reads them', async () => {
    const rows = "SELECT value AS n, 'a/b ' || (value % 40) AS key, value % 2 AS half FROM range(40000)";
    await context.sql(`COPY (${rows}) TO '${path('t')}' STORED AS PARQUET PARTITIONED BY (half, key)`);
    const query = (from) => `SELECT key, count(*), sum(n) FROM ${from} GROUP BY key ORDER BY key`;
    const expected = await printed(context, query(`(${rows})`));
    assert.deepEqual(await printed(context, query(`'${path('t')}'`)), expected);
    assert.deepEqual(await duckdb(query(`'${path('t')}/*/*/*.parquet'`)), expected);
  });
});
