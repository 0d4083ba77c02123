// Bundles must give what the loaded engine gives, whose answers the other tests check.

import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { fieldsOf, link, optimize, queryModule } from '../../dist/internals.js';
import { FAMILIES } from '../../scripts/function-reference.mjs';
import { runWithoutEval } from './bundles.js';

const OPTIONS = { int64: 'bigint', decimal: 'string' };

const TABLES = {
  t: [
    { a: 1, b: 2.5, s: 'one', l: [1, 2], d: new Date('2024-01-31T10:00:00Z') },
    { a: 2, b: null, s: 'two', l: [], d: null },
    { a: 2, b: -1, s: null, l: null, d: new Date('1969-07-20T20:17:40Z') },
    { a: 7, b: 0, s: 'été', l: [null], d: new Date(0) },
  ],
  u: [
    { a: 2, v: 'x' },
    { a: 3, v: 'y' },
    { a: null, v: 'z' },
  ],
};

const EXPRESSIONS = [
  'a + b, a - 1, a * a, a / 2, a % 2, -a, a & 3, a | 4, a ^ 1, a << 40, a >> 1',
  "s || '!', s LIKE '%o%', s ILIKE 'O_E', s NOT LIKE s, s SIMILAR TO 't.*', s ~ '^t', s ~* 'É', s !~ 'e'",
  "a < b, s >= 'p', b IS NULL, b IS DISTINCT FROM 0, a BETWEEN 2 AND 3, a IN (1, 7, 9), NOT (a = 1 OR b > 0 AND a <> 2)",
  "CASE a WHEN 1 THEN s ELSE 'other' END, coalesce(b, a), CAST(b AS DECIMAL(38, 20)) * a, TRY_CAST(s AS INT), CAST(d AS VARCHAR)",
  "d + INTERVAL '1 month', d - d, CAST(d AS DATE) + 1, CAST(d AS TIME), d AT TIME ZONE 'Asia/Tokyo'",
  "l[1], l[1:2], l || l, l @> [1], a = ANY(l), {x: a}['x'], MAP {'k': a}",
  'rank() OVER (ORDER BY a), sum(b) OVER (ORDER BY a, b ROWS 1 PRECEDING), lag(s) OVER (PARTITION BY a ORDER BY b)',
  '(SELECT max(v) FROM u WHERE u.a = t.a), EXISTS (SELECT 1 FROM u WHERE u.a > t.a), a NOT IN (SELECT a FROM u)',
];

const OPERATORS = [
  ...EXPRESSIONS.map((list) => `SELECT ${list} FROM t`),
  ...['INNER', 'LEFT', 'RIGHT', 'FULL', 'LEFT SEMI', 'LEFT ANTI'].flatMap((type) =>
    ['=', '<'].map((test) => `SELECT * FROM t ${type} JOIN u ON t.a ${test} u.a`),
  ),
  ...['UNION', 'UNION ALL', 'INTERSECT', 'EXCEPT', 'EXCEPT ALL'].map((set) => `SELECT a FROM t ${set} SELECT a FROM u`),
  'SELECT * FROM t CROSS JOIN u',
  'SELECT * FROM t, LATERAL (SELECT count(*) AS n FROM u WHERE u.a <= t.a) AS c',
  'SELECT DISTINCT ON (a) a, b FROM t ORDER BY a, b',
  'SELECT a, s, count(DISTINCT b), array_agg(b ORDER BY b) FILTER (WHERE b < 2) FROM t GROUP BY ROLLUP (a, s)',
  'SELECT * FROM t ORDER BY s DESC LIMIT 2 OFFSET 1',
  'SELECT a, unnest(l) FROM t',
  'PIVOT t ON a + 1 IN (2, 3, 4) USING sum(b), count(*) GROUP BY s',
  'UNPIVOT t ON a, b',
  'SELECT x, n FROM t TABLESAMPLE 3 REPEATABLE (1), unnest(l) WITH ORDINALITY AS e(x, n)',
  'SUMMARIZE t',
  "VALUES (1, 'a'), (2, NULL)",
  'WITH c AS (SELECT a, count(*) AS n FROM t GROUP BY a) SELECT * FROM c AS p JOIN c AS q ON p.a = q.n',
  'WITH RECURSIVE r (n) AS (SELECT a FROM t UNION SELECT n + 1 FROM r WHERE n < 9) SELECT * FROM r',
  'SELECT value, a FROM generate_series(1, 3) LEFT JOIN t ON a = value',
];

/** Folding is off, or the examples would be computed while bundling and no helper would be shipped. */
async function assertSameWhenBundled(statements) {
  const context = new SessionContext();
  for (const [name, rows] of Object.entries(TABLES)) context.registerTable(name, rows);
  const evaluate = (exprs) => exprs.map(() => new Error('Not folded'));
  const [modules, expected] = [new Map(), {}];
  for (const sql of statements) {
    const frame = await context.sql(sql);
    const plan = optimize(frame.logicalPlan(), { evaluate, trustFacts: false });
    modules.set(sql, queryModule({ plan, parameters: [], schema: fieldsOf(frame.logicalPlan()) }));
    expected[sql] = await frame.toArray(OPTIONS);
  }
  const actual = runWithoutEval((await link(modules, {})).code, { ...OPTIONS, tables: TABLES });
  const text = (row) => JSON.stringify(row, (_, value) => (typeof value === 'bigint' ? `${value}n` : value));
  const ordered = (rows) => (Array.isArray(rows) ? rows.toSorted((a, b) => (text(a) < text(b) ? -1 : 1)) : rows);
  for (const sql of statements)
    assert.deepEqual({ sql, rows: structuredClone(ordered(actual[sql])) }, { sql, rows: ordered(expected[sql]) });
}

describe('a bundled query', () => {
  it('can use every operator', () => assertSameWhenBundled(OPERATORS));

  it('can use every function', () => {
    // A bundle reads no files, so its rows have no origin to ask for.
    const families = FAMILIES.filter(({ title }) => title !== 'Files');
    const examples = families.flatMap(({ functions }) => functions.flatMap(({ example }) => example?.sql ?? []));
    return assertSameWhenBundled(
      examples.map((sql) => (/^\s*(select|with|values)\b/i.test(sql) ? sql : `SELECT ${sql} AS example`)),
    );
  });
});
