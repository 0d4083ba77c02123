import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { QueryError, SessionContext } from 'sinter-sql';
import { ARENAS, arenaTunedTo, TUNINGS, tunedTo } from '../support/engine.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { CountingBlob, duckdb, printed } from './tables.js';

const ROWS = 6000;
/** As functions of a row's number `i`, in the dialect of both engines. All but the last few follow the rows' order. */
const KEYS = {
  small: (i) => `CAST(${i} - 3000 AS INT)`,
  steps: (i) => `CAST(${i} - ${i} % 70 AS BIGINT)`,
  falling: (i) => `(5000 - ${i}) * 10000000019`,
  wide: (i) => `4611686018427387904 + CAST(${i} AS BIGINT) * 3`,
  negative: (i) => `-4611686018427387904 - CAST(${i} AS BIGINT)`,
  price: (i) => `CAST(CAST(${i} AS VARCHAR) || '.25' AS DECIMAL(20, 2))`,
  long: (i) => `CAST('-12345678901234567890' || CAST(${i} + 100000 AS VARCHAR) AS DECIMAL(38, 4))`,
  day: (i) => `DATE '2020-01-01' + CAST(${i} - ${i} % 9 AS INT)`,
  label: (i) => `'é ' || CAST(${i} + 100000 AS VARCHAR)`,
  gaps: (i) => `CASE WHEN ${i} % 1500 > 600 AND ${i} % 5 > 0 THEN ${i} END`,
  hollow: (i) => `CASE WHEN ${i} % 3 > 0 THEN 4611686018427387904 + CAST(${i} AS BIGINT) END`,
  mixed: (i) => `CAST(${i} * 7919 % 211 * 2 AS SMALLINT)`,
  tag: (i) => `CASE WHEN ${i} % 7 > 0 THEN 'ö' || CAST(${i} * 31 % 150 * 2 AS VARCHAR) END`,
};
const keysOf = (i) => Object.entries(KEYS).map(([name, of]) => `${of(i)} AS ${name}`);
const table = (rows) => `SELECT i, ${keysOf('i')}, [i, NULL] AS list FROM range(${rows}) r(i)`;
const PAGED = { maxRowGroupSize: 1700, dataPageRowCountLimit: 130, statisticsEnabled: 'page' };

const key = fc.constantFrom(...Object.keys(KEYS));
const row = fc.noBias(fc.nat(ROWS + 100));
const comparison = fc.oneof(
  fc
    .tuple(key, fc.constantFrom('=', '=', '<', '<=', '>', '>=', '<>'), row)
    .map(([name, operator, at]) => `${name} ${operator} ${KEYS[name](at)}`),
  fc
    .tuple(key, row, fc.nat(300))
    .map(([name, at, span]) => `${name} BETWEEN ${KEYS[name](at)} AND ${KEYS[name](`(${at + span})`)}`),
  fc.tuple(key, row, row).map(([name, ...rows]) => `${name} IN (${rows.map(KEYS[name])})`),
  fc.tuple(key, fc.constantFrom('', 'NOT')).map(([name, not]) => `${name} IS ${not} NULL`),
);
const condition = fc.oneof(
  comparison,
  fc.tuple(comparison, fc.constantFrom('AND', 'OR'), comparison).map((parts) => `(${parts.join(' ')})`),
);
const digestOf = (rows) =>
  `SELECT count(*), sum(i), sum(list[1]), ${Object.keys(KEYS).map((name) => `count(${name}), min(${name}), max(${name})`)}
    FROM (${rows})`;
const maybe = fc.oneof(fc.constant('true'), condition);
const JOINS = [
  (on, keys) => `SELECT t.* FROM t JOIN (${keys}) d ON t.${on} = d.k`,
  (on, keys) => `SELECT t.* FROM t JOIN (${keys}) d ON t.${on} = d.k AND t.i <> d.j + 1`,
  (on, keys) => `SELECT * FROM t WHERE ${on} IN (SELECT k FROM (${keys}))`,
  (on, keys) => `SELECT t.* FROM (${keys}) d LEFT JOIN t ON t.${on} = d.k`,
  (on, keys) => `SELECT * FROM t WHERE NOT EXISTS (SELECT 1 FROM (${keys}) d WHERE d.k = t.${on})`,
];
const QUERIES = {
  filters: condition.map((where) => digestOf(`SELECT * FROM t WHERE ${where}`)),
  joins: fc
    .tuple(fc.constantFrom(...JOINS), key, row, fc.constantFrom(0, 1, 5, 400), fc.constantFrom(1, 1, 13), maybe)
    .map(([join, on, first, count, step, where]) => {
      const keys = `SELECT j, ${KEYS[on]('j')} AS k FROM (SELECT ${first} + value * ${step} AS j FROM range(${count}))`;
      return `${digestOf(join(on, keys))} WHERE ${where}`;
    }),
  'joins on scattered keys': fc
    .tuple(fc.constantFrom(...JOINS), fc.constantFrom('small', 'day', 'gaps', 'mixed'), fc.nat(50), maybe)
    .map(([join, on, first, where]) => {
      // Keys from the file have a known range, and so become a bitmap.
      const keys = `SELECT i AS j, ${on} AS k FROM t WHERE i % 307 = ${first} ORDER BY i LIMIT 15`;
      const totals = 'count(*), sum(i), sum(gaps), max(hollow), min(tag), max(label), sum(list[1])';
      return `SELECT ${totals} FROM (${join(on, keys)}) WHERE ${where}`;
    }),
  extremes: fc
    .tuple(fc.array(fc.tuple(fc.constantFrom('min', 'max'), key), { minLength: 1, maxLength: 4 }), maybe)
    .map(([calls, where]) => `SELECT ${calls.map(([fn, of], at) => `${fn}(${of}) AS c${at}`)} FROM t WHERE ${where}`),
  'first rows': fc
    .tuple(
      key,
      fc.constantFrom('ASC', 'DESC'),
      fc.constantFrom('FIRST', 'LAST'),
      maybe,
      fc.constantFrom(1, 7, 90),
      fc.nat(3),
    )
    .map(
      ([by, direction, nulls, where, limit, offset]) =>
        `SELECT * FROM t WHERE ${where} ORDER BY ${by} ${direction} NULLS ${nulls}, i % 10, i LIMIT ${limit} OFFSET ${offset}`,
    ),
};

describe('Parquet scans that leave rows out', () => {
  const path = scratchFolder();
  const memory = new SessionContext({ threads: 1 });
  before(() => memory.sql(`CREATE TABLE t AS ${table(ROWS)}`));
  const writePaged = async (name, options) =>
    (await memory.table('t')).writeParquet(path(name), { ...PAGED, ...options });

  async function contextOver(source, options) {
    const context = new SessionContext({ threads: 2 });
    await context.registerParquet('t', source, options);
    return context;
  }

  for (const [kind, query] of Object.entries(QUERIES)) {
    it(`give what a table in memory gives, for generated ${kind}`, async () => {
      await writePaged('indexed.parquet', { dictionaryPageSizeLimit: 3000 });
      await duckdb(
        `COPY (${table(ROWS)}) TO '${path('duck.parquet')}' (ROW_GROUP_SIZE 2048, DICTIONARY_SIZE_LIMIT 9000)`,
      );
      mkdirSync(path('folder'));
      for (const part of [0, 1, 2]) {
        const rows = await memory.sql(`SELECT * FROM t WHERE i / 2000 = ${(part + 1) % 3}`);
        await rows.writeParquet(path('folder', `${part}.parquet`), { ...PAGED, dictionaryEnabled: false });
      }
      const contexts = await Promise.all(
        ['indexed.parquet', 'duck.parquet', 'folder'].map((name) => contextOver(path(name))),
      );
      const ways = [fc.nat(2), fc.constantFrom(...Object.keys(ARENAS)), fc.boolean()].map((way) => fc.noBias(way));
      const property = fc.asyncProperty(query, ...ways, async (sql, layout, arena, hasThreads) => {
        const run = () => arenaTunedTo(ARENAS[arena], () => printed(contexts[layout], sql));
        assert.deepEqual(await tunedTo(hasThreads ? TUNINGS.threads(1021) : {}, run), await printed(memory, sql));
      });
      await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 25), endOnFailure: true });
    });
  }

  async function shareRead(sql, options) {
    const blob = new CountingBlob([readFileSync(path('t.parquet'))]);
    const context = await contextOver(blob, options);
    blob.bytesRead = 0;
    assert.deepEqual(await printed(context, sql), await printed(memory, sql));
    return blob.bytesRead / blob.size;
  }
  const FLAT = 'i, falling, wide, long, label';

  it('read only the pages that the index lets through', async () => {
    await writePaged('t.parquet', { maxRowGroupSize: ROWS, dictionaryEnabled: false, dataPageRowCountLimit: 250 });
    const sql = `SELECT ${FLAT} FROM t WHERE i BETWEEN 3000 AND 3009`;
    assert.ok((await shareRead(sql)) < (await shareRead(sql, { enablePageIndex: false })) / 3);
  });

  it('read no row group whose Bloom filter lacks the value', async () => {
    await duckdb(`COPY (${table(ROWS)}) TO '${path('t.parquet')}'`);
    // A scan that is not ruled out at once reads the footer a second time.
    const footers = 2 * (await shareRead('SELECT i FROM t WHERE i < 0'));
    for (const where of ['mixed = 101', "tag IN ('ö11', 'ö13')"]) {
      const sql = `SELECT ${FLAT} FROM t WHERE ${where}`;
      const shares = [await shareRead(sql), await shareRead(sql, { bloomFilterOnRead: false })];
      assert.ok(shares[0] - footers < (shares[1] - footers) / 4, `${where}: ${shares} of which ${footers} for footers`);
    }
  });

  it("read only the row groups that a join's keys, a top-k or extremes can use", async () => {
    await writePaged('t.parquet', { maxRowGroupSize: 1000, dataPageRowCountLimit: 1000, statisticsEnabled: 'chunk' });
    const all = await shareRead(`SELECT ${FLAT} FROM t`);
    for (const sql of [
      `SELECT ${FLAT} FROM t WHERE i IN (SELECT value + 3000 FROM range(5)) ORDER BY i`,
      `SELECT ${FLAT} FROM t JOIN (SELECT ${KEYS.label('value')} AS k FROM range(5)) ON label = k ORDER BY i`,
      `SELECT ${FLAT} FROM t ORDER BY wide DESC LIMIT 3`,
      'SELECT min(i), max(i), min(falling), max(wide), max(mixed) FROM t',
    ]) {
      assert.ok((await shareRead(sql)) < all / 2, sql);
    }
  });

  it('give each round of a recursion the same first rows', async () => {
    await writePaged('t.parquet');
    const sql = `WITH RECURSIVE r(n, k) AS (SELECT 0, 0::BIGINT UNION ALL
      SELECT n + 1, i FROM (SELECT DISTINCT n FROM r WHERE n < 4), (SELECT i FROM t ORDER BY i DESC LIMIT 3))
      SELECT count(*), sum(k) FROM r`;
    assert.deepEqual(await printed(await contextOver(path('t.parquet')), sql), await printed(memory, sql));
  });

  it("open no partition that a join's keys rule out", async () => {
    await (await memory.sql('SELECT i, i / 1000 AS shop FROM t')).writeParquet(path('t'), { partitionBy: 'shop' });
    const context = await contextOver(path('t'));
    writeFileSync(path('t', 'shop=2', readdirSync(path('t', 'shop=2'))[0]), 'damaged');
    const sql = (shop) =>
      `SELECT count(*) FROM t JOIN (SELECT CAST(value + ${shop} AS VARCHAR) AS k FROM range(2)) ON shop = k`;
    assert.deepEqual(await printed(context, sql(3)), ['2000']);
    await assert.rejects(printed(context, sql(1)), /not a Parquet file/);
  });

  it('give rows or an error of the input when indexes, filters or statistics are damaged', async () => {
    const rows = await memory.sql('SELECT i, wide, long, label, gaps, tag FROM t WHERE i < 900');
    await rows.writeParquet(path('t.parquet'), { ...PAGED, maxRowGroupSize: 500 });
    const whole = new Uint8Array(readFileSync(path('t.parquet')));
    const edit = fc.tuple(fc.noBias(fc.nat(whole.length >> 2)), fc.noBias(fc.nat(255)));
    const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 6 }), async (edits) => {
      const bytes = whole.slice();
      for (const [back, byte] of edits) bytes[bytes.length - 9 - back] = byte;
      const sql = "SELECT * FROM t WHERE i > 700 AND gaps < 800 AND tag IN ('ö10', 'ö12') ORDER BY wide LIMIT 9";
      await contextOver(bytes)
        .then((context) => printed(context, sql))
        .catch((error) => {
          assert.ok(error instanceof QueryError && error.code !== 'INTERNAL', error.cause?.stack ?? error.stack);
        });
    });
    await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 60), endOnFailure: true });
  });
});
