import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { param, SessionContext } from 'sinter-sql';
import * as f from 'sinter-sql/functions';

const cells = (rows) => rows.flatMap(Object.values);
const recently = new Date(Date.now() - 600_000);
const HOUR_AGO = "now() - INTERVAL '1 hour'";

async function session() {
  const ctx = new SessionContext({ timeZone: 'Asia/Tokyo' });
  await ctx.sql(`CREATE TABLE t (a INT, city VARCHAR, seen TIMESTAMP)
    AS VALUES (1, 'Oslo', '2024-01-01'), (3, 'Lima', '2024-01-02')`);
  ctx.registerUdtf({ name: 'words', fn: (text) => ({ word: text.split(' ') }) });
  return ctx;
}

/** A query, then pairs of its one value and the cells that this gives. */
const CASES = [
  ['SELECT a FROM t WHERE cardinality($1) = 0 OR city = ANY($1)', [['Lima'], [3]], [[], [1, 3]]],
  ['SELECT city FROM t WHERE empty($1) OR a <> ALL($1)', [[1], ['Lima']], [null, []]],
  [
    'SELECT unnest($1)',
    [['a'], ['a']],
    [
      [1, 2],
      [1, 2],
    ],
    [[], []],
    [null, []],
    [{ x: 1 }, [1]],
  ],
  ['SELECT x + 1 FROM unnest($1) u(x)', [[1], [2]], [[0.5], [1.5]], [null, []]],
  ['SELECT $1[2]', [[5, 6], [6]]],
  ["SELECT array_to_string($1, '-')", [[5, 6], ['5-6']]],
  ['SELECT array_transform($1, x -> x + 1)', [[5], [[6]]]],
  ['SELECT $1 || [3]', [[1], [[1, 3]]]],
  ['SELECT map_keys($1)', [new Map([[1, 2]]), [[1]]]],
  ['SELECT x * 2 FROM (SELECT $1 AS x)', [2, [4]], [0.25, [0.5]]],
  ['SELECT percentile_cont($1) WITHIN GROUP (ORDER BY a) FROM t', [0.25, [1.5]], [1, [3]], [0, [1]], [null, [null]]],
  ['SELECT percentile_cont($1 / 100.0) WITHIN GROUP (ORDER BY a DESC) FROM t', [25, [2.5]]],
  ['SELECT quantile_cont(a, $1) OVER (ORDER BY a ROWS 1 PRECEDING) FROM t', [0.5, [1, 2]]],
  ['SELECT approx_percentile_cont(a, $1), approx_percentile_cont(a, 1) FROM t', [0, [1, 3]]],
  ['SELECT approx_percentile_cont(a, 0.5, $1) FROM t', [200, [2]]],
  ['SELECT nth_value(a, $1 ORDER BY a) FROM t', [2, [3]], [1, [1]]],
  ['SELECT ntile($1) OVER (ORDER BY a) FROM t', [2, [1, 2]], [1, [1, 1]]],
  ['SELECT sum(a) OVER (ORDER BY a ROWS $1 - 1 PRECEDING) FROM t', [1, [1, 3]], [2, [1, 4]]],
  [
    'SELECT min(seen AT TIME ZONE $1)::VARCHAR FROM t',
    ['Europe/Oslo', ['2024-01-01T00:00:00+01:00']],
    ['-03:00', ['2024-01-01T00:00:00-03:00']],
  ],
  ['SELECT from_unixtime(0, $1)::VARCHAR', ['+02:00', ['1970-01-01T02:00:00+02:00']]],
  ['SELECT {k: 1, m: 2}[$1]', ['k', [1]], ['m', [2]]],
  ['SELECT arrow_cast(1, $1)', ['Utf8', ['1']], ['Boolean', [true]]],
  ['SELECT * FROM words($1)', ['a b', ['a', 'b']], ['c', ['c']]],
  [
    'SELECT min(seen - $1::INTERVAL)::VARCHAR FROM t',
    ['7 days', ['2023-12-25T00:00:00']],
    [{ days: 1 }, ['2023-12-31T00:00:00']],
  ],
  ['SELECT min(seen - $1)::VARCHAR FROM t', [{ days: 1 }, ['2023-12-31T00:00:00']]],
  ['SELECT CAST($1 AS INT) + 1', ['7', [8]], [7, [8]]],
  ['SELECT TRY_CAST($1 AS DOUBLE)', ['x', [null]], ['1.5', [1.5]]],
  ['SELECT $1::TIME::VARCHAR', ['9:05 PM', ['21:05:00']]],
  ['SELECT $1::VARCHAR', [5, ['5']]],
  [`SELECT date_trunc('minute', $1) > ${HOUR_AGO}`, [recently, [true]]],
  [`SELECT $1 + INTERVAL '1 minute' > ${HOUR_AGO}`, [recently, [true]]],
  [`SELECT bool_and($1 > seen AND $1 > ${HOUR_AGO}) FROM t`, [recently, [true]]],
  ["SELECT * FROM generate_series($1, $1, INTERVAL '1 day')", [recently, [recently]]],
  ['SELECT a FROM t WHERE seen < $1', [new Date('9999-12-31'), [1, 3]], ['0001-01-01', []], ['2024-01-02', [1]]],
  ['SELECT a FROM t WHERE seen::TIMESTAMP(0) >= $1', [new Date('2024-01-01T00:00:00.5Z'), [3]]],
];

describe('a parameter', () => {
  for (const [sql, ...runs] of CASES) {
    it(`stands in ${sql}`, async () => {
      const ctx = await session();
      const prepared = await ctx.prepare(sql);
      for (const [value, expected] of [...runs, ...runs]) {
        assert.deepEqual(cells(await ctx.query(sql, [value])), expected);
        assert.deepEqual(cells(prepared.run([value])), expected);
      }
    });
  }

  it('takes the type of its elements from a later use', async () => {
    const prepared = await (await session()).prepare('SELECT 1 FROM t WHERE cardinality($c) = 0 OR a = ANY($c)');
    assert.deepEqual(prepared.parameters, [{ name: 'c', type: 'List(Int32)' }]);
  });

  it('is a percentile in a DataFrame, and is checked', async () => {
    const frame = (await session()).table('t').aggregate([], f.percentileCont('a', param('p')));
    assert.deepEqual(cells(await frame.withParamValues({ p: 0.5 }).toArray()), [2]);
    await assert.rejects(frame.withParamValues({ p: 2 }).toArray(), /from 0 to 1, not 2/);
  });

  it('shapes the plan of PREPARE', async () => {
    const ctx = await session();
    await ctx.sql('PREPARE local AS SELECT from_unixtime(0, $1)::VARCHAR, unnest($2) + 1');
    assert.deepEqual(cells(await ctx.query("EXECUTE local('+01:00', [1])")), ['1970-01-01T01:00:00+01:00', 2]);
  });

  it('never runs with a made-up value', async () => {
    const ctx = await session();
    const sql = 'SELECT seen AT TIME ZONE $zone FROM t';
    await assert.rejects(ctx.sql(sql), /\$zone needs its value/);
    const prepared = await ctx.prepare(sql);
    assert.throws(() => prepared.run(), /\$zone has no value/);
    assert.throws(() => prepared.run({ zone: 'BST' }), /time zone 'BST'/);
    assert.throws(() => prepared.run({ zone: 'UTC', other: 1 }), /no parameter \$other/);
  });

  it('does not put off the errors of the rest of a statement', async () => {
    const ctx = await session();
    await assert.rejects(ctx.prepare('SELECT seen AT TIME ZONE $1, cty FROM t'), /No column named 'cty'/);
    await assert.rejects(ctx.prepare('SELECT unnest($1), true + 1'), /Cannot apply \+/);
  });
});

describe('the clock', () => {
  it('is read at each run in the arguments of table functions', async () => {
    const ctx = await session();
    const series = `generate_series(to_timestamp_millis(${Date.now()}), now(), INTERVAL '1 millisecond')`;
    await ctx.sql(`CREATE VIEW ticks AS SELECT * FROM ${series}`);
    const frame = await ctx.sql(`SELECT max(value) FROM ${series}`);
    const prepared = await ctx.prepare('SELECT * FROM words(now()::VARCHAR)');
    for (const run of [() => frame.toArray(), () => ctx.query('SELECT max(value) FROM ticks'), () => prepared.run()]) {
      const [before] = cells(await run());
      await setTimeout(5);
      assert.ok(new Date(cells(await run())[0]) > new Date(before));
    }
    const days = "SELECT count(*) FROM range(current_date, current_date + 1, INTERVAL '6 hours')";
    assert.deepEqual(cells(await ctx.query(days)), [4]);
  });
});
