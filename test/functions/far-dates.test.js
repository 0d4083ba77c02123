import assert from 'node:assert/strict';
import { col, SessionContext } from 'sinter-sql';
import * as f from 'sinter-sql/functions';

const values = async (ctx, sql, parameters) => (await (await ctx.sql(sql, parameters)).toArray()).map(Object.values);

const DAY = 86_400_000_000_000n;
const NO_END = 2932896n * DAY;
/** Each type with its tick in nanoseconds, and the bits that hold its count. */
const TYPES = [
  ['Date32', DAY, 32],
  ['Date64', 1_000_000n, 64],
  ['Timestamp(s)', 1_000_000_000n, 64],
  ['Timestamp(ms)', 1_000_000n, 64],
  ['Timestamp(ms, "UTC")', 1_000_000n, 64],
  ['Timestamp(µs)', 1000n, 64],
  ['Timestamp(ns)', 1n, 64],
];
const OPERATORS = {
  '=': (a, b) => a === b,
  '<>': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>=': (a, b) => a >= b,
  'IS NOT DISTINCT FROM': (a, b) => a === b,
};

/** The type's two ends, and ticks around some days that types share. */
function ticksFor(tick, bits) {
  const end = 1n << BigInt(bits - 1);
  const shared = [-719162n * DAY, 0n, 20000n * DAY, NO_END].flatMap((nanos) => [nanos / tick, nanos / tick + 1n]);
  return [-end, ...shared.filter((ticks) => ticks > -end && ticks < end), end - 1n];
}

describe('dates beyond the years of nanoseconds', () => {
  it('compare exactly across all units, in filters, joins and subqueries', async () => {
    const ctx = new SessionContext();
    for (const [index, [type, tick, bits]] of TYPES.entries()) {
      ctx.registerTable('ticks', { n: ticksFor(tick, bits) });
      await ctx.sql(
        `CREATE TABLE t${index} AS SELECT arrow_cast(n::${bits === 32 ? 'INT' : 'BIGINT'}, '${type}') AS x FROM ticks`,
      );
    }
    const nanos = TYPES.map(([, tick, bits]) => ticksFor(tick, bits).map((ticks) => ticks * tick));
    for (const i of TYPES.keys()) {
      for (let j = 0; j < i; j++) {
        const count = (test) => nanos[i].flatMap((a) => nanos[j].filter((b) => test(a, b))).length;
        const counts = Object.keys(OPERATORS).map(
          (is) => `(SELECT count(*) FROM t${i} a JOIN t${j} b ON a.x ${is} b.x)`,
        );
        const sql = `SELECT ${counts}, (SELECT count(*) FROM t${i} WHERE x IN (SELECT x FROM t${j}))`;
        const expected = [...Object.values(OPERATORS), OPERATORS['=']].map(count);
        assert.deepEqual(await values(ctx, sql), [expected], `${TYPES[i][0]} with ${TYPES[j][0]}`);
      }
    }
  });

  for (const timeZone of [undefined, 'Asia/Tokyo', '-08:00']) {
    for (const type of ['DATE', 'TIMESTAMP(0)', 'TIMESTAMP(3)', 'TIMESTAMP(6)']) {
      it(`work in a ${type} column, with the session's zone ${timeZone}`, async () => {
        const ctx = new SessionContext({ timeZone });
        await ctx.sql(`CREATE TABLE t (id INT, until ${type}, seen TIMESTAMP)`);
        await ctx.sql(`INSERT INTO t VALUES (1, '0001-01-01', '2020-01-01 00:00:00.000000001'),
          (2, TIMESTAMP '9999-12-31 00:00:00', '2020-01-01'), (3, NULL, '2020-01-01')`);
        for (const [test, ids] of [
          ['until > now()', [2]],
          ["until < now() - INTERVAL '1 day'", [1]],
          ['now() BETWEEN seen AND until', [2]],
          ['until::TIMESTAMP > seen', [2]],
          ["until AT TIME ZONE 'Europe/Oslo' > now()", [2]],
          ["until = '9999-12-31'", [2]],
          ["until <> TIMESTAMP '9999-12-31 00:00:00'", [1]],
          ["until IN (now(), seen, DATE '9999-12-31')", [2]],
          ['until = ANY([seen])', []],
          ['(until, id) > (seen, 0) AND until IS NOT NULL', [2]],
          ['until > ALL(SELECT seen FROM t)', [2]],
          ["seen < '9999-12-31' AND seen > DATE '0001-01-01'", [1, 2, 3]],
          ['coalesce(until, seen) >= seen', [2, 3]],
          ['coalesce(until, now()) >= now()', [2, 3]],
          ['CASE until WHEN seen THEN false ELSE true END', [1, 2, 3]],
          ['nullif(until, now()) IS NOT NULL', [1, 2]],
          ["date_trunc('year', until) > now()", [2]],
        ]) {
          assert.deepEqual((await values(ctx, `SELECT id FROM t WHERE ${test} ORDER BY id`)).flat(), ids, test);
        }
        for (const [expr, text] of [
          ['coalesce(until, now())', '9999-12-31'],
          ['greatest(until, now())', '9999-12-31'],
          ['if(id = 2, until, now())', '9999-12-31'],
          ['CASE WHEN id = 2 THEN until ELSE now() END', '9999-12-31'],
          ['[until, now()][1]', '9999-12-31'],
          ["greatest(seen, DATE '9999-12-31')", '9999-12-31'],
          ["coalesce(nullif(seen, seen), TIMESTAMP '9999-12-31 23:59:59')", '9999-12-31T23:59:59'],
          ["date_trunc('month', until)", '9999-12-01T00:00:00'],
          ["date_trunc('year', DATE '9999-12-31')", '9999-01-01T00:00:00'],
          ["date_bin(INTERVAL '1 day', until)", '9999-12-31T00:00:00'],
        ]) {
          const [[shown]] = await values(ctx, `SELECT (${expr})::VARCHAR FROM t WHERE id = 2`);
          assert.ok(shown.startsWith(text), `${expr} gives ${shown}`);
        }
        const union = 'SELECT count(x) FROM (SELECT until AS x FROM t UNION SELECT seen::TIMESTAMP(3) FROM t)';
        assert.deepEqual(await values(ctx, union), [[3]]);
        assert.equal((await values(ctx, 'SELECT until FROM t UNION ALL SELECT now()')).length, 4);
      });
    }
  }

  it('never cost a nanosecond its digits in silence', async () => {
    const ctx = new SessionContext();
    await ctx.sql(
      "CREATE TABLE t (day DATE, seen TIMESTAMP) AS VALUES ('2020-01-01', '2020-01-01 00:00:00.000000001')",
    );
    assert.deepEqual(await values(ctx, 'SELECT coalesce(seen, day)::VARCHAR FROM t'), [
      ['2020-01-01T00:00:00.000000001'],
    ]);
    await assert.rejects(
      values(ctx, "SELECT coalesce(seen, DATE '9999-12-31') FROM t"),
      /00\.000000001.*TIMESTAMP\(6\)/,
    );
  });
});

describe('a Date', () => {
  for (const timeZone of ['Asia/Tokyo', 'America/Chicago', '+05:30']) {
    it(`stays the same instant in a session at ${timeZone}`, async () => {
      const ctx = new SessionContext({ timeZone });
      const seen = new Date(Date.now() - 600_000);
      const recent = (expr) => `${expr} BETWEEN now() - INTERVAL '1 hour' AND now()`;
      ctx.registerTable('t', [{ seen, list: [seen], record: { seen } }]);
      for (const expr of ['seen', 'list[1]', 'record.seen', 'seen::TIMESTAMPTZ'])
        assert.deepEqual(await values(ctx, `SELECT ${recent(expr)} FROM t`), [[true]], expr);
      assert.equal(
        await ctx
          .table('t')
          .filter(f.now().gt(seen).and(col('seen').eq(seen)))
          .count(),
        1,
      );
    });
  }
});

describe('a time zone', () => {
  const at = (zone) => values(new SessionContext(), `SELECT TIMESTAMP '2024-07-01 12:00:00' AT TIME ZONE '${zone}'`);

  it('is no abbreviation that IANA lacks, wherever it is named', async () => {
    for (const zone of ['BST', 'ast', 'IST', 'PST', 'CST', 'JST', 'SystemV/EST5']) {
      await assert.rejects(at(zone), /time zone/, zone);
      assert.throws(() => new SessionContext({ timeZone: zone }), /time zone/);
      for (const expr of [`'2024-07-01 12:00:00 ${zone}'::TIMESTAMP`, `from_unixtime(0, '${zone}')`])
        await assert.rejects(values(new SessionContext(), `SELECT ${expr}`), /time zone/, expr);
    }
  });

  it('may be a short name that IANA has', async () => {
    for (const [zone, hour] of Object.entries({ EST: 17, CET: 10, PRC: 4, GB: 11, Japan: 3, PST8PDT: 19, UCT: 12 }))
      assert.equal((await at(zone))[0][0].getUTCHours(), hour, zone);
  });
});

describe('an error about a time', () => {
  for (const [expr, message] of [
    ["TIMESTAMP '2023-03-26 02:30:00' AT TIME ZONE 'Europe/Oslo'", /2023-03-26T02:30:00.*clocks skip/],
    ["TIMESTAMP '2023-10-29 02:30:00' AT TIME ZONE 'Europe/Oslo'", /2023-10-29T02:30:00.*twice/],
    ["DATE '2018-11-04' AT TIME ZONE 'America/Sao_Paulo'", /2018-11-04.*clocks skip/],
    ["'2023-03-26 02:30:00' AT TIME ZONE 'Europe/Oslo'", /2023-03-26 02:30:00.*clocks skip/],
    ["'2023-10-29T02:30:00 Europe/Oslo'::TIMESTAMP", /twice/],
    ["to_timestamp('26.03.2023 02:30 Europe/Oslo', '%d.%m.%Y %H:%M %Z')", /26.03.2023 02:30.*clocks skip/],
    ["DATE '9999-12-31'::TIMESTAMP", /9999-12-31.*2262/],
    ["'9999-12-31'::TIMESTAMP", /9999-12-31.*2262/],
    ["TIMESTAMP '2024-01-01 00:00:00'::INT", /2024-01-01T00:00:00.*out of range/],
    ["TIMESTAMP '2024-01-01 00:00:00' + INTERVAL '300 years'", /2262/],
    ["map([DATE '2024-01-01', DATE '2024-01-01'], [1, 2])", /2024-01-01/],
  ]) {
    it(`shows the value and the cause of ${expr}`, () =>
      assert.rejects(values(new SessionContext(), `SELECT ${expr}`), message));
  }
});
