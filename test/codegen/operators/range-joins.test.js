import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { compileFrame, TUNINGS, tunedTo } from '../../support/engine.js';

const VALUES = {
  INT: ['0', '1', '2', '5', '-3', '2147483647', '-2147483648', '2147483646', '-2147483647'],
  BIGINT: ['0', '3', '9007199254740993', '9007199254740992', '9223372036854775807', '-9223372036854775807'],
  DOUBLE: ['0', '-0.0', '0.1', '2.1', '2', '1e305', '1e301', '-1e308', 'NaN', 'inf', '-inf'],
  TEXT: ['', 'a', 'common prefix 1', 'common prefix 2', 'common prefix', '\uffff', '😀'],
};

const CONDITIONS = [
  'a.x BETWEEN b.x AND b.y',
  'a.x < b.y AND b.x < a.y',
  'a.k = b.k AND a.x > b.x AND a.y >= b.y',
  'a.x <= b.x',
];
const DIFFERENCES = ['abs(a.x - b.x) <= 2', 'a.x - b.y BETWEEN -1 AND 2', '2 < b.x - a.x', 'abs(b.x - a.x) < a.y'];

const SHAPES = [
  (on) => `SELECT a.id AS l, b.id AS r FROM t a JOIN t b ON ${on}`,
  (on) => `SELECT a.id AS l, b.id AS r FROM t a FULL JOIN t b ON ${on}`,
  (on) => `SELECT id AS l FROM t a WHERE NOT EXISTS (SELECT 1 FROM t b WHERE ${on})`,
];

async function withPairsOf(type, values) {
  const ctx = new SessionContext();
  const cells = [...values.map((value) => `'${value}'`), 'NULL'];
  const rows = cells.flatMap((x) => cells.map((y) => `${x}, ${y}`)).map((pair, id) => `(${id}, ${id % 2}, ${pair})`);
  await ctx.exec(
    `CREATE TABLE t AS SELECT id, k, x::${type} AS x, y::${type} AS y FROM (VALUES ${rows}) AS v(id, k, x, y)`,
  );
  return ctx;
}

const sortedRows = async (frame, options) =>
  (await compileFrame(frame, options).rows()).map(({ l, r }) => `${l} ${r}`).sort();

describe('joins on ranges', () => {
  for (const [type, values] of Object.entries(VALUES)) {
    it(`give what comparing every pair gives, for the extremes of ${type}`, async () => {
      const ctx = await withPairsOf(type, values);
      for (const on of type === 'TEXT' ? CONDITIONS : [...CONDITIONS, ...DIFFERENCES]) {
        for (const shape of SHAPES) {
          const [searched, looped] = [on, `CASE WHEN ${on} THEN 1 END = 1`].map(shape);
          const expected = await sortedRows(await ctx.sql(looped), { requiredOnly: true }).catch((error) => error);
          // The absolute value of the least integer overflows.
          if (/overflow/i.test(expected.message ?? '')) continue;
          assert.deepEqual(await sortedRows(await ctx.sql(searched)), expected, searched);
        }
      }
    });
  }

  it('search by the difference of two dates or two timestamps', async () => {
    const ctx = new SessionContext();
    await ctx.exec(`CREATE TABLE t AS SELECT value AS id, DATE '2024-01-01' + value::INT AS day,
      to_timestamp_nanos(1700000000000000000 + 50 * value) AS ns, to_timestamp_millis(500 * value) AS ms FROM range(100)`);
    for (const on of [
      'a.day - b.day BETWEEN 1 AND 2',
      "a.ns - b.ns BETWEEN INTERVAL '1 nanosecond' AND INTERVAL '100 nanoseconds'",
      "a.ms - b.ms BETWEEN INTERVAL '0.5 seconds' AND INTERVAL '1.0001 seconds'",
    ]) {
      const frame = await ctx.sql(SHAPES[0](on));
      assert.equal((await sortedRows(frame)).length, 99 + 98, on);
      assert.match(await (await ctx.sql(`EXPLAIN VERBOSE ${SHAPES[0](on)}`)).toText(), /build sorted table/);
    }
  });

  it('give the same on threads and in pieces', async () => {
    const ctx = await withPairsOf('TEXT', VALUES.TEXT);
    const frame = await ctx.sql(SHAPES[1](CONDITIONS[2]));
    const expected = await sortedRows(frame);
    for (const sizes of [TUNINGS.threads(5), { ...TUNINGS.threads(5), ...TUNINGS.pages(64) }])
      assert.deepEqual(await tunedTo(sizes, () => sortedRows(frame, { threads: 2 })), expected);
  });

  it('compare few pairs, even beside intervals that hold all the others', async () => {
    const ctx = new SessionContext();
    let compared = 0;
    ctx.registerUdf({ name: 'counted', args: ['BIGINT'], returns: 'BOOLEAN', fn: () => ++compared > 0 });
    await ctx.exec(
      `CREATE TABLE spans AS SELECT value AS lo, CASE WHEN value < 2 THEN 9999 ELSE value + 1 END AS hi FROM range(2000)`,
    );
    for (const on of ['b.lo BETWEEN a.lo AND a.hi', 'b.lo BETWEEN a.lo - 1 AND a.lo + 1', 'abs(a.lo - b.lo) < 2']) {
      compared = 0;
      await (
        await ctx.sql(`SELECT count(*) FROM spans a LEFT JOIN spans b ON counted(a.lo + b.lo) AND ${on}`)
      ).toArray();
      assert.ok(compared >= 2000 && compared < 12_000, `${on}: ${compared}`);
    }
  });

  it('raise an error in a bound only for the rows that reach it', async () => {
    const ctx = new SessionContext();
    await ctx.exec('CREATE TABLE n AS SELECT value % 2 AS k, value AS x FROM range(100)');
    const count = async (guard) => {
      const on = `a.k = b.k AND ${guard} AND 100 / a.x < 100 / b.x`;
      return (await (await ctx.sql(`SELECT count(*) AS n FROM n a JOIN n b ON ${on}`)).toArray())[0].n;
    };
    assert.equal(await count('a.x * b.x = 3'), 1);
    await assert.rejects(count('a.x + b.x = 2'), /Divide by zero/);
  });
});
