import assert from 'node:assert/strict';
import { makeData, Table, TimestampNanosecond, Vector } from 'apache-arrow';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import { TUNINGS, tuned } from '../../support/engine.js';

const [LEAST, MOST] = [-(2n ** 63n), 2n ** 63n - 1n];
const [HOUR, DAY] = [3600n * 10n ** 9n, 86400n * 10n ** 9n];
const IN_ZONE = `arrow_cast(CAST(a AS BIGINT), 'Timestamp(ns, "Australia/Lord_Howe")')`;

const floored = (ticks, stride) => ticks - (((ticks % stride) + stride) % stride);
const dateOf = (ticks) => new Date(Number(floored(ticks, DAY) / 1000000n));

function monthsLater(ticks, months) {
  const date = dateOf(ticks);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
  const later = Math.min(Date.UTC(year, month, date.getUTCDate()), Date.UTC(year, month + 1, 0));
  return ticks + BigInt(later - date.getTime()) * 1000000n;
}

const CASES = {
  "date_trunc('hour', a)": (a) => floored(a, HOUR),
  "a + INTERVAL '1 hour'": (a) => a + HOUR,
  "a - INTERVAL '2 days 1 hour'": (a) => a - 2n * DAY - HOUR,
  "a + INTERVAL '2 days -49 hours'": (a) => a - HOUR,
  "a + INTERVAL '150000 days'": (a) => a + 150000n * DAY,
  'a - b': (a, b) => a - b,
  "date_trunc('day', a)": (a) => floored(a, DAY),
  "date_trunc('month', a)": (a) => floored(a, DAY) - BigInt(dateOf(a).getUTCDate() - 1) * DAY,
  "date_trunc('hour', arrow_cast(CAST(a AS BIGINT), 'Timestamp(ns, \"-03:00\")'))": (a) => floored(a, HOUR),
  "a + INTERVAL '13 months'": (a) => monthsLater(a, 13),
  "a - INTERVAL '1 month'": (a) => monthsLater(a, -1),
  'CAST(a AS TIMESTAMP(3))': (a) => a / 1000000n,
  "date_diff('day', b, a)": (a, b) => (floored(a, DAY) - floored(b, DAY)) / DAY,
  'CAST(a AS BIGINT) ^ CAST(b AS BIGINT)': (a, b) => a ^ b,
  'CAST(a AS BIGINT) & 1023': (a) => a & 1023n,
  'CAST(a AS BIGINT) & 68719476735': (a) => a & 68719476735n,
  'CAST(a AS BIGINT) | -4096': (a) => a | -4096n,
};

const EDGES = [0n, 2n ** 55n, 3n * 2n ** 61n];
const ticks = fc.oneof(
  fc.bigInt(LEAST, MOST),
  fc
    .bigInt(0n, 3n * DAY)
    .chain((near) => fc.constantFrom(LEAST + near, MOST - near, ...EDGES.map((edge) => edge + near - DAY))),
);
const columnOf = (value) => new Vector([makeData({ type: new TimestampNanosecond(), data: BigInt64Array.of(value) })]);

describe('nanoseconds of which no range is known', () => {
  tuned(TUNINGS.inPlace(100, 1));

  for (const expression of [
    "date_bin(INTERVAL '15 minutes', a)",
    'TRY_CAST(a AS DATE)',
    'extract(epoch FROM a)',
    ...['hour', 'day', 'week'].map((unit) => `date_trunc('${unit}', ${IN_ZONE})`),
    `extract(hour FROM ${IN_ZONE})`,
  ]) {
    it(`give ${expression} as a lone value does`, async () => {
      const context = new SessionContext({ threads: 1 });
      context.registerTable('t', new Table({ a: columnOf(0n) }));
      const overWords = await context.prepare(`SELECT ${expression} AS x FROM t`);
      const overValue = await context.prepare(
        `SELECT ${expression} AS x FROM (SELECT arrow_cast(CAST($1 AS BIGINT), 'Timestamp(ns)') AS a)`,
      );
      const outcome = (run) =>
        run.then(
          ([batch]) => [batch.nullCount || batch.getChildAt(0).data[0].values[0]],
          ({ code }) => code,
        );
      const property = fc.asyncProperty(ticks, async (a) => {
        const tables = { t: new Table({ a: columnOf(a) }) };
        assert.deepEqual(await outcome(overWords.collect([], { tables })), await outcome(overValue.collect([a])));
      });
      await fc.assert(property, { numRuns: 200 });
    });
  }

  for (const [expression, expected] of Object.entries(CASES)) {
    it(`give ${expression} exactly, or fail beyond 64 bits`, async () => {
      const context = new SessionContext({ threads: 1 });
      context.registerTable('t', new Table({ a: columnOf(0n), b: columnOf(0n) }));
      const query = await context.prepare(`SELECT ${expression} AS x FROM t`);
      const property = fc.asyncProperty(ticks, ticks, async (a, b) => {
        const [run, value] = [
          query.collect([], { tables: { t: new Table({ a: columnOf(a), b: columnOf(b) }) } }),
          expected(a, b),
        ];
        if (value < LEAST || value > MOST) await assert.rejects(run, { code: 'EXECUTION' });
        else assert.equal((await run)[0].getChildAt(0).data[0].values[0], value);
      });
      await fc.assert(property, { numRuns: 300 });
    });
  }
});
