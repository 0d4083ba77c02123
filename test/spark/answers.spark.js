// biome-ignore-all lint/suspicious/noTemplateCurlyInString: Spark substitutes such text, and must not.

import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { connectSpark } from 'sinter-sql/spark';
import { BUILT_IN } from '../../dist/internals.js';
import { printedRows } from '../support/printed-rows.js';
import { awkwardRows } from './awkward-values.js';
import { explained, isSentWhole, server, sparkStatement, Twins } from './cluster.js';

const each = (names, spell) => names.split(' ').flatMap(spell);
const pairs = (operators, operands) => each(operators, (operator) => operands.map(([a, b]) => `${a} ${operator} ${b}`));
/** Unicode 17 gave these their cases, and Spark 4.1 knows Unicode 16. */
const NEWEST_LETTERS = /[\ua7ce-\ua7d5\u{16ea0}-\u{16ed3}]/u;
const OVER = 'OVER (PARTITION BY b ORDER BY id)';

/** Expressions over each row of the awkward table. */
const ROW_VALUES = {
  'integers that wrap': [
    ...pairs('+ - *', [
      ['i8', 'i8'],
      ['i32', 'i32'],
      ['i64', 'i64'],
      ['i64', 'i32'],
      ['i32', '1'],
      ['u8', 'u8'],
      ['u64', 'u8'],
      ['u32', 'u8'],
    ]).filter((sql) => sql !== 'u64 * u8'),
    ...pairs('/ %', [
      ['i64', '7'],
      ['i32', '-3'],
      ['i64', 'nullif(nullif(i8, 0), -1)'],
      ['u64', 'nullif(u32, 0)'],
    ]),
    ...pairs('& | ^', [
      ['i64', 'i32'],
      ['i8', 'i8'],
    ]),
    ...each('i8 i32 i64 d f', (name) => `-${name}`),
    `i64${' * i64 + 1'.repeat(12)}`,
  ],
  decimals: [
    ...pairs('+ - *', [
      ['d', 'd'],
      ['e', 'd'],
      ['e', 'e'],
      ['d', 'i32'],
    ]),
    ...pairs('/ %', [
      ['d', '7'],
      ['d', 'nullif(d, 0)'],
      ['e', 'nullif(d, 0)'],
      ['d', 'e'],
      ['i32', 'nullif(d, 0)'],
    ]),
    ...each('abs ceil floor round', (name) => [`${name}(d + 0)`, `${name}(e)`]),
    ...['round(d + 0, 1)', 'round(e, 9)', 'round(d, 5)', 'd > g', 'd * 0.5'],
  ],
  floats: [
    ...pairs('+ * / % = < >=', [
      ['f', 'g'],
      ['g', 'f'],
      ['r', 'r'],
      ['f', '0'],
    ]),
    ...each('abs ceil floor isnan iszero', (name) => [`${name}(f)`, `${name}(r)`]),
    ...[
      'sqrt(abs(f))',
      'sqrt(abs(r))',
      'nanvl(f, g)',
      'nullif(f, 0)',
      'greatest(f, g) + 0',
      'least(f, g, NULL) + 0',
      'isnan(d)',
    ],
    `f IN (0, 'NaN'::DOUBLE, ${Array.from({ length: 20 }, (_, index) => index + 0.5)})`,
  ],
  casts: [
    ...each('i64 u64 f r d e n b', (name) => [`TRY_CAST(${name} AS INT)`, `TRY_CAST(${name} AS BIGINT)`]),
    ...each('i64 i8 f', (name) => `TRY_CAST(${name} AS SMALLINT UNSIGNED)`),
    ...each('i64 f g r e', (name) => [`TRY_CAST(${name} AS DECIMAL(9, 2))`, `TRY_CAST(${name} AS DECIMAL(30, 15))`]),
    ...each('i64 u64 e b', (name) => [`${name}::DOUBLE`, `${name}::REAL`, `${name}::VARCHAR`]),
    ...[
      'f::REAL',
      'f::BOOLEAN',
      'i8::BOOLEAN',
      'day::VARCHAR',
      'old::VARCHAR',
      'day::INT',
      'i8::INT::DATE',
      's::BYTEA',
    ],
  ],
  strings: [
    ...each('upper lower length octet_length bit_length ascii reverse md5 btrim ltrim rtrim', (name) => `${name}(s)`),
    ...each('btrim ltrim rtrim contains starts_with ends_with strpos levenshtein', (name) => [
      `${name}(s, 'a')`,
      `${name}(s, '')`,
      `${name}('a😀', s)`,
    ]),
    ...['s || n', 'concat(s, n, i8)', "concat_ws(s, n, 'z', NULL)", "replace(s, 'a', '$1\\')", "replace(s, '', 'x')"],
    ...['substr(s, 2)', 'substr(s, 2, 2)', 'substr(s, 1, 0)', 'left(s, 2)', 'right(s, 2)', 'right(s, 0)'],
    ...["split_part(s, ',', 3)", "split_part(s, '', 1)", "split_part(s, '', 2)", "split_part(s, '.', 1)"],
    ...each("'_' 'a%' '%\\\\%' '\\%\\_' '\\a%' 'a\\' '😀%😀' 'a%a' 'x_y' n", (pattern) => `s LIKE ${pattern}`),
    ...[
      "'a\\b' LIKE s",
      "s < '\uff5e'",
      "s IN ('${x}', 'it''s', ':p1', 'a\\b')",
      'greatest(s, n)',
      'bytes > s::BYTEA',
      'octet_length(bytes)',
    ],
  ],
  'dates and timestamps': [
    ...each('year isoyear quarter month week day doy dow isodow', (part) =>
      each('old day ns east', (name) => `date_part('${part}', ${name})`),
    ),
    ...each('hour minute second', (part) => each('ms ns east', (name) => `date_part('${part}', ${name})`)),
    ...each('year quarter month week day hour second', (unit) =>
      each('day us ns east', (name) => `date_trunc('${unit}', ${name})`),
    ),
    ...each('day ms ns utc east', (name) => [`${name} + INTERVAL '1 month 1 day'`, `${name} - INTERVAL '1 year'`]),
    ...each('ms us ns east', (name) => [`${name}::DATE`, `${name}::BIGINT`, `${name}::TIMESTAMP(3)`, `${name} > day`]),
    ...[
      'day - old',
      'day + i8',
      'day::TIMESTAMP',
      'us = utc',
      "oslo > '2000-01-01T00:00:00Z'",
      "oslo + INTERVAL '1 hour'",
    ],
  ],
  'nested values': [
    'list',
    'pair',
    "pair['b c']",
    'array_has(list, 3)',
    'array_has([1, NULL, 7], i8)',
    'coalesce(list, [0])',
  ],
  windows: [
    ...each('row_number() rank() dense_rank() percent_rank() cume_dist() ntile(4)', (call) => `${call} ${OVER}`),
    ...each(
      'lag(s) lead(d,2,d) first_value(s) last_value(s) nth_value(s,3) sum(i64) avg(d) count(*) min(s)',
      (call) => `${call} ${OVER}`,
    ),
    ...each('lag(s) lead(s,2) first_value(s) last_value(s) nth_value(s,3)', (call) => `${call} IGNORE NULLS ${OVER}`),
    'count(*) FILTER (WHERE i8 > 0) OVER (ORDER BY id ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING)',
    'count(*) OVER (ORDER BY i64 DESC RANGE BETWEEN 13 PRECEDING AND 1 FOLLOWING)',
    "count(*) OVER (ORDER BY day RANGE INTERVAL '1200 days' PRECEDING)",
    'rank() OVER (ORDER BY f)',
    'count(*) OVER (PARTITION BY f)',
  ],
};

const SUMMARIES = [
  ...each('i8 i32 i64 u8 u64 d e', (name) => [`sum(${name})`, `avg(${name})`]),
  ...each('i64 u64 f s b day ns bytes', (name) => [`min(${name})`, `max(${name})`, `count(${name})`]),
  ...[
    'bool_and(b)',
    'bool_or(b)',
    'bit_and(i64)',
    'bit_or(i8)',
    'bit_xor(i32)',
    'count(DISTINCT f)',
    'sum(DISTINCT i64)',
    'count(s, n)',
  ],
  ...each('var var_pop stddev stddev_pop', (name) => `CAST(${name}(i8) AS DECIMAL(12, 6))`),
  'avg(d) FILTER (WHERE i8 > 0)',
];

describe('a query on a cluster', () => {
  let cluster;
  let twins;
  let folder;

  before(async () => {
    folder = mkdtempSync(path.join(tmpdir(), 'sinter-answers-'));
    cluster = await connectSpark((await server()).url);
    twins = new Twins(cluster);
    await (await twins.local.sql(awkwardRows())).writeParquet(`${folder}/t.parquet`);
    await twins.each((context) => context.registerParquet('t', `${folder}/t.parquet`));
  });

  after(async () => {
    await cluster.close();
    rmSync(folder, { recursive: true });
  });

  /** One query for all the expressions, which is taken apart only to say which differ. */
  async function assertSameValues(expressions, query) {
    const sql = query(expressions.map((expression, index) => `${expression} AS c${index}`).join(', '));
    const explanation = await explained(twins.remote, sql);
    assert.ok(isSentWhole(explanation), explanation.slice(explanation.indexOf('-- Computed')));
    const [expected, actual] = await Promise.all(
      [twins.local, twins.remote].map(async (context) => (await context.sql(sql)).toArrow()),
    );
    const differences = expressions.flatMap((expression, index) => {
      const [ours, theirs] = [expected, actual].map((table) => table.select([`c${index}`]));
      const [here, there] = [ours, theirs].map((table) => [
        String(table.schema.fields[0].type),
        ...printedRows(table.batches),
      ]);
      const row = here.findIndex((line, at) => line !== there[at]);
      return row < 0 && here.length === there.length
        ? []
        : [`${expression}, row ${row - 1}: ${here[row]} here, ${there[row]} there`];
    });
    assert.deepEqual(differences, []);
  }

  it('gives every column as it is here', () => twins.same('SELECT * FROM t ORDER BY id'));

  for (const [name, expressions] of Object.entries(ROW_VALUES)) {
    it(`computes ${name} as here`, () => assertSameValues(expressions, (list) => `SELECT ${list} FROM t ORDER BY id`));
  }

  it('computes aggregates as here', async () => {
    await assertSameValues(
      SUMMARIES,
      (list) => `SELECT ${list} FROM t GROUP BY least(id % 40, 3) ORDER BY least(id % 40, 3)`,
    );
    await assertSameValues(SUMMARIES.slice(0, 16), (list) => `SELECT ${list} FROM t WHERE id < 0`);
  });

  it('has a case above for every function with a Spark form', () => {
    const text = [...Object.values(ROW_VALUES).flat(), ...SUMMARIES].join(' ').toLowerCase();
    const operators = ['negate', 'get_field', 'ilike', '<<', '>>'];
    const untried = BUILT_IN.all().filter(
      ({ name, aliases = [], spark }) =>
        spark &&
        !operators.includes(name) &&
        ![name, ...aliases].some((each) => text.includes(/\w/.test(each) && each !== 'like' ? `${each}(` : each)),
    );
    assert.deepEqual(
      untried.map(({ name }) => name),
      [],
    );
  });

  it('changes the case of every letter as here', async () => {
    const letters = Array.from({ length: 0x1f000 }, (_, code) =>
      code >> 11 === 27 ? '' : String.fromCodePoint(code),
    ).filter(
      (letter) =>
        /\p{L}/u.test(letter) && letter.toUpperCase() !== letter.toLowerCase() && !NEWEST_LETTERS.test(letter),
    );
    await twins.local.readTable({ letter: letters }).writeParquet(`${folder}/letters.parquet`);
    await twins.same(`SELECT letter, upper(letter), lower(letter) FROM '${folder}/letters.parquet'`);
  });

  it('casts floats to decimals as here', async () => {
    const floats = 'SELECT seeded_random(value, 1) * power(10, value % 24 - 8) / 2 AS x FROM range(40000)';
    await (await twins.local.sql(floats)).writeParquet(`${folder}/floats.parquet`);
    await twins.same(`SELECT x::DECIMAL(38, 15), x::DECIMAL(20, 2) FROM '${folder}/floats.parquet'`);
  });

  it('changes the sign of decimals of 38 digits without rounding them', async () => {
    const digits =
      "(VALUES ('12345678901234567890123456789012345678'), ('-99999999999999999999999999999999999999'), ('0'), ('-1'), (NULL))";
    const columns = [0, 4, 10, 37].map((scale) => `(column1 || 'e-${scale}')::DECIMAL(38, ${scale}) AS s${scale}`);
    await (await twins.local.sql(`SELECT ${columns} FROM ${digits}`)).writeParquet(`${folder}/long.parquet`);
    await twins.same(`SELECT -s0, -s4, -s10, -s37, abs(s0), abs(s4), abs(s10), abs(s37) FROM '${folder}/long.parquet'`);
  });

  it('orders, groups and filters as here', async () => {
    await twins.same('SELECT id FROM t ORDER BY s DESC, f, b NULLS FIRST, id');
    await twins.same('SELECT id FROM t ORDER BY f, id LIMIT 50 OFFSET 3');
    await twins.same('SELECT f + 0 AS f, b, count(*), grouping(b) FROM t GROUP BY ROLLUP (1, b)');
    await twins.same("SELECT id FROM t WHERE f > 'inf'::DOUBLE OR f = 0");
    await twins.same('SELECT id, unnest(list) FROM t');
    await twins.same('SELECT (SELECT s FROM t WHERE id = k) FROM (SELECT id AS k FROM t UNION ALL SELECT i8 FROM t)');
    await twins.same(
      'SELECT id + 1 FROM (SELECT * FROM t ORDER BY g, id) WHERE id NOT IN (SELECT i8 FROM t WHERE i8 > 0) LIMIT 70',
    );
  });

  it('fails where the query fails here', async () => {
    for (const expression of [
      'i32 / i8',
      'd / d',
      'abs(i8)',
      'i64::INT',
      'f::BIGINT',
      'f::DECIMAL(30, 15)',
      'n::INT',
      'i8::INT UNSIGNED',
      'sqrt(g)',
      '(SELECT id FROM t AS u WHERE u.b = t.b)',
    ]) {
      const sql = `SELECT ${expression} FROM t`;
      assert.ok(isSentWhole(await explained(twins.remote, sql)), sql);
      await twins.each((context) => assert.rejects(context.query(sql), { name: 'QueryError', code: 'EXECUTION' }, sql));
    }
    await assert.rejects(
      twins.remote.query('SELECT i32 / i8 FROM t'),
      (error) => /DIVIDE_BY_ZERO/.test(error.message) && /SQLSTATE/.test(error.cause.message),
    );
  });

  it('does not fail for a row that a join or a branch keeps from a division', async () => {
    const joined = 'FROM t JOIN (SELECT id AS k FROM t WHERE i8 <> 0) ON id = k';
    await twins.same(`SELECT id FROM (SELECT id, 100 / i8 AS q ${joined}) WHERE q > 1`);
    await twins.same('SELECT a.id, b.id FROM t AS a LEFT JOIN t AS b ON a.id = b.id AND a.i8 <> 0 AND 100 / b.i8 > 1');
    await twins.same('SELECT CASE WHEN id < 0 THEN 1 / $1 END FROM t', { parameters: [0] });
  });

  it('passes values as parameters', async () => {
    const sql =
      'SELECT id FROM t WHERE s = $1 OR d = $2 OR day = $3 OR f = $4 OR i64 = $5 OR id = ANY($6) OR ms = $7 OR b = $8 ORDER BY id LIMIT $9';
    const [here, there] = [await twins.local.prepare(sql), await twins.remote.prepare(sql)];
    for (const values of [
      ['${x}', '-0.05', '1969-12-31', Number.NaN, 2n ** 63n - 1n, [4, 5], new Date('2000-01-01Z'), null, 40],
      ["it's", null, null, null, null, [], null, null, null],
      ['a\\b', null, null, -0, null, null, null, true, 3],
    ])
      assert.deepEqual(await there.toArray(values), await here.toArray(values));
    const explanation = await twins.same('SELECT id FROM t WHERE s = $1 AND us < now()', { parameters: [':p1'] });
    assert.match(explanation, /CAST\(:p1 AS STRING\)/);
  });

  it('gives text for Spark that stands by itself', async () => {
    const name = 'a`b ${env:HOME} \\';
    const frame = await twins.local.sql(
      `SELECT s || '\${java.version}\\''' AS "${name}", d / 3 AS third FROM t WHERE id = 1`,
    );
    const plain = await connectSpark((await server()).url);
    try {
      await sparkStatement(plain, 'SET spark.sql.variable.substitute = true');
      await sparkStatement(plain, `CREATE TEMPORARY VIEW t AS SELECT * FROM parquet.\`${folder}/t.parquet\``);
      await sparkStatement(plain, `CREATE TEMPORARY VIEW result AS ${frame.toSql({ dialect: 'spark' })}`);
      assert.deepEqual(await (await plain.table('result')).toArray(), await frame.toArray());
    } finally {
      await plain.close();
    }
  });
});
