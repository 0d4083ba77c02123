import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { TUNINGS, tuned } from '../support/engine.js';

const ROWS = 12_000;
const KEYS = {
  text: (row) => (row % 13 === 0 ? null : `session-${(row * 7919) % 8000}`),
  wide: (row) => (row % 13 === 0 ? null : BigInt(row % 5000) * 2n ** 50n + BigInt(row % 2)),
  sparse: (row) => BigInt(row % 3000) * 1_000_003n - 77n,
};

function countsOf(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0n) + 1n);
  return counts;
}

describe('a key whose values the table has numbered', () => {
  tuned(TUNINGS.largeScans(500));
  const countsBy = (query) => new Map(query.run([], { int64: 'bigint' }).map(({ k, c }) => [k, c]));

  for (const [kind, keyOf] of Object.entries(KEYS)) {
    const keys = Array.from({ length: ROWS }, (_, row) => keyOf(row));
    const contextOf = () => {
      const context = new SessionContext({ threads: 1 });
      context.registerTable('t', { n: Int32Array.from(keys.keys()), k: keys });
      return context;
    };

    it(`groups ${kind} keys, before and after they change`, async () => {
      const context = contextOf();
      const query = await context.prepare('SELECT k, count(*) AS c FROM t GROUP BY k');
      assert.match(query.code, /k_numbers/);
      assert.deepEqual(countsBy(query), countsOf(keys));
      await context.sql(`DELETE FROM t WHERE n = ${ROWS - 1}`);
      assert.deepEqual(countsBy(query), countsOf(keys.slice(0, -1)));
      (await context.prepare('UPDATE t SET k = $1 WHERE n = 2')).run([keys[1]]);
      assert.deepEqual(countsBy(query), countsOf(keys.slice(0, -1).with(2, keys[1])));
    });

    it(`puts an outer join's missing rows with the NULLs of ${kind} keys`, async () => {
      const query = await contextOf().prepare(`SELECT b.k, count(*) AS c, max(b.n) FROM t a
        LEFT JOIN t b ON a.n = b.n + 100 GROUP BY b.k`);
      assert.match(query.code, /k_numbers/);
      assert.deepEqual(countsBy(query), countsOf([...keys.slice(0, -100), ...Array(100).fill(null)]));
    });
  }
});
