import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';

const list = (count, item, separator) => Array.from({ length: count }, (_, index) => item(index)).join(separator);
const nest = (depth, wrap, inner) => Array.from({ length: depth }).reduce((text) => wrap(text), inner);

async function firstValue(sql) {
  const ctx = new SessionContext();
  ctx.registerTable('t', { n: [1, 2, 3] });
  const [row] = await (await ctx.sql(sql)).toArray();
  return Object.values(row)[0];
}

describe('large statements', () => {
  for (const [name, sql, expected] of [
    ['a long IN list', `SELECT count(*) FROM t WHERE n IN (${list(20_000, (i) => `'${i + 2}'`, ',')})`, 2],
    ['a long chain of ORs', `SELECT count(*) FROM t WHERE ${list(3000, (i) => `n = ${i + 3}`, ' OR ')}`, 1],
    ['many unions', `SELECT count(*) FROM (${list(300, (i) => `SELECT ${i % 7}`, ' UNION ')})`, 7],
    ['many rows', `SELECT count(*) FROM (VALUES ${list(3000, (i) => `(${i}, DATE '2020-01-01')`, ',')})`, 3000],
    ['a long sum', `SELECT max(${list(900, () => 'n', ' + ')}) FROM t`, 2700],
    ['deep brackets', `SELECT ${nest(120, (text) => `(${text})`, '1')}`, 1],
    ['deep subqueries', nest(100, (text) => `SELECT * FROM (${text})`, 'SELECT 1'), 1],
    [
      'BETWEEN within BETWEEN',
      `SELECT ${nest(60, (text) => `(${text} BETWEEN true AND true)`, '(n > 0)')} FROM t`,
      true,
    ],
  ]) {
    it(`run with ${name}`, async () => assert.equal(await firstValue(sql), expected));
  }

  for (const [name, sql] of [
    ['brackets', `SELECT ${'('.repeat(10_000)}1${')'.repeat(10_000)}`],
    ['operators', `SELECT ${list(2000, () => '1', '+')}`],
    ['prefixes', `SELECT ${'NOT '.repeat(10_000)}true`],
    ['EXPLAINs', `${'EXPLAIN '.repeat(200)}SELECT 1`],
    ['steps', `FROM t ${'|> WHERE n > 0 '.repeat(1300)}`],
    ['columns', `SELECT ${list(17_000, () => '1', ',')}`],
    ['tables', `SELECT 1 FROM ${list(600, (i) => `t t${i}`, ',')}`],
    ['grouping sets', `SELECT 1 FROM t GROUP BY CUBE (${list(40, (i) => `n + ${i}`, ',')})`],
  ]) {
    it(`end in a LIMIT error with too many ${name}`, () => assert.rejects(firstValue(sql), { code: 'LIMIT' }));
  }
});
