import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { SessionContext } from 'sinter-sql';
import { failure } from '../support/failure.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { duckdb, printed } from './tables.js';

describe("the facts in Parquet's footers", () => {
  const path = scratchFolder();
  let context;
  beforeEach(() => {
    context = new SessionContext({ threads: 1, onWarning() {} });
  });
  const write = (name, select, rows = 100) =>
    context.sql(`COPY (SELECT ${select} FROM range(${rows})) TO '${path(name)}'`);
  const GROUPS = 'SELECT k, count(*) AS n FROM t GROUP BY k ORDER BY k';

  it('spare the code its tests for NULL, and give files that differ a little the same code', async () => {
    const codeOver = async (select, rows) => {
      await write('t.parquet', `nullif(${select}, 7) AS k`, rows);
      await context.sql(`CREATE OR REPLACE EXTERNAL TABLE t STORED AS PARQUET LOCATION '${path('t.parquet')}'`);
      return (await context.prepare('SELECT sum(k) FROM t')).code;
    };
    const code = await codeOver('value + 1000', 1000);
    assert.doesNotMatch(code, /\.nulls/);
    assert.equal(await codeOver('value + 1001', 1003), code);
    assert.match(await codeOver('value', 1000), /\.nulls/);
  });

  it('follow a file that is replaced between the runs of a prepared query', async () => {
    await write('t.parquet', 'nullif(value % 2, 7) AS k');
    await context.registerParquet('t', path('t.parquet'));
    const [groups, total] = [await context.prepare(GROUPS), await context.prepare('SELECT sum(k) AS total FROM t')];
    for (const [select, keys] of [
      ['value % 2', [0n, 1n]],
      ['value % 2 * 1000 - 500', [-500n, 500n]],
      ['nullif(value % 2, 1)', [0n, null]],
      ['value % 2 * 9007199254740993', [0n, 9007199254740993n]],
      ['CAST(value % 2 * 9 AS DOUBLE)', [0n, 9n]],
    ]) {
      await write('t.parquet', `${select} AS k`);
      const options = { int64: 'bigint' };
      assert.deepEqual(
        await groups.toArray([], options),
        keys.map((k) => ({ k, n: 50n })),
      );
      assert.deepEqual(await total.toArray([], options), [{ total: 50n * (keys[0] + (keys[1] ?? 0n)) }]);
    }
  });

  it('follow a folder that gets more rows, or a file without a column', async () => {
    await write('t/a.parquet', 'nullif(1125899906842625 + value * 0, 0) AS k, 1 AS other', 1);
    await context.registerParquet('t', path('t'));
    assert.deepEqual(await printed(context, 'SELECT sum(k) FROM t'), ['1125899906842625']);
    await write('t/b.parquet', '1125899906842625 AS k, 1 AS other', 100);
    assert.deepEqual(await printed(context, 'SELECT sum(k) FROM t'), [String(101n * 1125899906842625n)]);
    await write('t/c.parquet', '1 AS other', 3);
    assert.deepEqual(await printed(context, 'SELECT count(*) FROM t WHERE k IS NULL'), ['3']);
  });

  it('fail a stream whose later file is replaced by one that breaks them', async () => {
    for (const name of ['a', 'b']) await write(`t/${name}.parquet`, 'value % 2 AS k', 100000);
    await context.registerParquet('t', path('t'));
    const batches = (await context.sql('SELECT k FROM t')).executeStream();
    await batches.next();
    await write('t/b.parquet', 'value * 1000 AS k');
    await assert.rejects(
      async () => {
        for await (const _ of batches);
      },
      failure('FORMAT', /b\.parquet.*changed during the query/),
    );
  });

  /** Replaces every stretch of the footer that spells `from`. */
  function forge(from, to) {
    const bytes = readFileSync(path('t.parquet'));
    const footer = bytes.subarray(bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8));
    assert.ok(footer.includes(from));
    for (let at = footer.indexOf(from); at >= 0; at = footer.indexOf(from, at + 1)) footer.set(to, at);
    writeFileSync(path('t.parquet'), bytes);
  }
  const long = (value) => Buffer.from(BigInt64Array.of(value).buffer);

  for (const [kind, most] of [
    ['small', 1234567n],
    ['safe', 2n ** 45n + 3n],
    ['wide', 2n ** 62n + 3n],
  ]) {
    for (const dictionary of [0, 1000]) {
      it(`are an error if they are untrue of ${kind} integers ${dictionary ? 'in' : 'without'} a dictionary`, async () => {
        await duckdb(`COPY (SELECT (i % 2 * ${most})::BIGINT AS k FROM range(100) r(i)) TO '${path('t.parquet')}'
          (DICTIONARY_SIZE_LIMIT ${dictionary})`);
        forge(long(most), long(most / 4n));
        await context.registerParquet('t', path('t.parquet'));
        await assert.rejects(
          printed(context, GROUPS),
          failure('FORMAT', /"k" holds a value beyond.*statistics are wrong/),
        );
      });
    }
  }

  it('are an error if they deny NULLs that are there', async () => {
    await duckdb(
      `COPY (SELECT CASE WHEN i >= 37 THEN 5 END::BIGINT AS k FROM range(100) r(i)) TO '${path('t.parquet')}'`,
    );
    forge(Buffer.of(0x16, 2 * 37), Buffer.of(0x16, 0));
    await context.registerParquet('t', path('t.parquet'));
    await assert.rejects(printed(context, GROUPS), failure('FORMAT', /"k" holds a NULL.*option pruning/));
    await context.registerParquet('doubted', path('t.parquet'), { pruning: false });
    assert.deepEqual(await printed(context, 'SELECT count(*) FROM doubted WHERE k IS NULL'), ['37']);
  });
});
