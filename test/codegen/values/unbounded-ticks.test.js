import assert from 'node:assert/strict';
import { makeData, Table, TimestampNanosecond, Vector } from 'apache-arrow';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import { TUNINGS, tuned } from '../../support/engine.js';

const [LEAST, MOST] = [-(2n ** 63n), 2n ** 63n - 1n];
const [HOUR, DAY] = [3600n * 10n ** 9n, 86400n * 10n ** 9n];

const CASES = {
  "date_trunc('hour', a)": (a) => a - (((a % HOUR) + HOUR) % HOUR),
  "a + INTERVAL '1 hour'": (a) => a + HOUR,
  "a - INTERVAL '2 days 1 hour'": (a) => a - 2n * DAY - HOUR,
  "a + INTERVAL '2 days -49 hours'": (a) => a - HOUR,
  "a + INTERVAL '150000 days'": (a) => a + 150000n * DAY,
  'a - b': (a, b) => a - b,
};

const ticks = fc.oneof(
  fc.bigInt(LEAST, MOST),
  fc.bigInt(0n, 3n * DAY).chain((near) => fc.constantFrom(LEAST + near, MOST - near, near - DAY)),
);
const columnOf = (value) => new Vector([makeData({ type: new TimestampNanosecond(), data: BigInt64Array.of(value) })]);

describe('nanoseconds of which no range is known', () => {
  tuned(TUNINGS.inPlace(100, 1));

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
