import { col, SessionContext } from 'sinter-sql';

const range = (count) => Array.from({ length: count }, (_, index) => index);
const list = (count, item, separator = ', ') => range(count).map(item).join(separator);

export function largeQueryContext() {
  const context = new SessionContext();
  context.registerTable('t', { x: Int32Array.from(range(100)), y: Int32Array.from(range(100), (x) => x % 7) });
  context.registerTable(
    'wide',
    [0, 1].map((row) => Object.fromEntries(range(2000).map((column) => [`c${column}`, column + row]))),
  );
  return context;
}

const sql = (text) => (context) => context.sql(text);

/** Queries as large as people really bring. The last value of each one's last row is `last`. */
export const LARGE_QUERIES = [
  {
    name: 'an IN list of 100,000 values',
    last: 34,
    build: sql(`SELECT count(*) FROM t WHERE x IN (${list(1e5, (n) => 3 * n)})`),
  },
  {
    name: 'an IN list of 100,000 strings',
    last: 34,
    build: sql(`SELECT count(*) FROM t WHERE x::text IN (${list(1e5, (n) => `'${3 * n}'`)})`),
  },
  {
    name: '5,000 ORs',
    last: 100,
    build: sql(`SELECT count(*) FROM t WHERE ${list(5000, (n) => `(x = ${n} AND y = ${n % 7})`, ' OR ')}`),
  },
  {
    name: '1,000 CASE arms',
    last: 9900,
    build: sql(`SELECT sum(CASE ${list(1000, (n) => `WHEN x = ${n} THEN x + ${n}`, ' ')} END) FROM t`),
  },
  {
    name: '2,000 columns',
    last: 2001,
    build: sql(`SELECT ${list(2000, (n) => `c${n} + 1 AS d${n}`)} FROM wide ORDER BY c0`),
  },
  { name: '2,000 aggregates', last: 3999, build: sql(`SELECT ${list(2000, (n) => `sum(c${n})`)} FROM wide`) },
  {
    name: '500 unions',
    last: 500,
    build: sql(`SELECT count(*) FROM (${list(500, (n) => `SELECT x FROM t WHERE x = ${n % 100}`, ' UNION ALL ')})`),
  },
  {
    name: '500 distinct unions',
    last: 100,
    build: sql(`SELECT count(*) FROM (${list(500, (n) => `SELECT x FROM t WHERE x = ${n % 100}`, ' UNION ')})`),
  },
  {
    name: 'a join of 50 tables',
    last: 100,
    build: sql(`SELECT count(*) FROM t t0 ${list(49, (n) => `JOIN t t${n + 1} ON t${n}.x = t${n + 1}.x`, ' ')}`),
  },
  {
    name: '20,000 rows of VALUES',
    last: 20000,
    build: sql(`SELECT count(b) FROM (VALUES ${list(20000, (n) => `(${n}, 'v${n}')`)}) AS v(a, b)`),
  },
  {
    name: '1,000 chained withColumn calls',
    last: 1099,
    build: (context) =>
      range(1000).reduce(
        (frame, n) => frame.withColumn(`c${n}`, col(n === 0 ? 'x' : `c${n - 1}`).add(1)),
        context.table('t'),
      ),
  },
];

export async function lastValueOf(frame) {
  return Object.values((await frame.toArray()).at(-1)).at(-1);
}
