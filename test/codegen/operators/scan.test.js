import assert from 'node:assert/strict';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';

const ROWS = 150_000;
const OPERATORS = {
  '=': (a, b) => a === b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

describe('a scan of a clustered column', () => {
  const times = Array.from({ length: ROWS }, (_, row) =>
    row % 97 === 0 ? null : row * 3 - 5000 + ((row * 7919) % 50),
  );
  const context = new SessionContext();
  context.registerTable('events', { time: times });
  const count = (test) => times.filter((time) => time !== null && test(time)).length;
  // Values at the edges of zones and of morsels are the ones that a wrong bound would lose.
  const edges = fc
    .tuple(fc.nat(ROWS >> 12), fc.integer({ min: -60, max: 60 }))
    .map(([zone, near]) => zone * 4096 * 3 - 5000 + near);

  for (const [operator, holds] of Object.entries(OPERATORS)) {
    it(`skips only zones that cannot pass ${operator}`, async () => {
      const query = await context.prepare(`SELECT count(*) AS n FROM events WHERE time ${operator} $1`);
      const mirrored = await context.prepare(`SELECT count(*) AS n FROM events WHERE $1 ${operator} time`);
      assert.match(query.code, /zonesReach/);
      assert.deepEqual(query.run([null]), [{ n: 0 }]);
      fc.assert(
        fc.property(edges, (bound) => {
          assert.deepEqual(query.run([bound]), [{ n: count((time) => holds(time, bound)) }]);
          assert.deepEqual(mirrored.run([bound]), [{ n: count((time) => holds(bound, time)) }]);
        }),
        { numRuns: 30 },
      );
    });
  }

  it("skips only zones without a join's keys", () =>
    fc.assert(
      fc.asyncProperty(fc.uniqueArray(edges, { minLength: 1, maxLength: 30 }), async (keys) => {
        context.registerTable('wanted', { time: keys });
        const query = await context.prepare('SELECT count(*) AS n FROM events JOIN wanted USING (time)');
        assert.match(query.code, /zonesMeetKeys/);
        assert.deepEqual(query.run(), [{ n: count((time) => keys.includes(time)) }]);
      }),
      { numRuns: 20 },
    ));
});
