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

describe('a sparse key whose hashes the table keeps', () => {
  tuned(TUNINGS.largeScans(500));
  const keyOf = (row) => BigInt((row % 3000) - 1500) * (2n ** 42n + 2n ** 31n);

  it('meets the same keys in any form, before and after it changes', async () => {
    const context = new SessionContext({ threads: 1 });
    const rows = Array.from({ length: ROWS }, (_, row) => row);
    context.registerTable('t', { n: Int32Array.from(rows), k: BigInt64Array.from(rows, keyOf) });
    const wanted = [0, 1, 1499, 1500, 2999].map(keyOf);
    context.registerTable('safe', { k: BigInt64Array.from(wanted) });
    context.registerTable('wide', { k: BigInt64Array.of(...wanted, 2n ** 62n) });
    const queries = [];
    for (const name of ['safe', 'wide'])
      queries.push(await context.prepare(`SELECT count(*) AS c FROM t JOIN ${name} USING (k)`));
    for (const { code } of queries) assert.match(code, /k_hashes/);
    assert.deepEqual(
      queries.map((query) => query.run()[0].c),
      [20, 20],
    );
    (await context.prepare('UPDATE t SET k = $1 WHERE n = 2')).run([wanted[0]]);
    assert.deepEqual(
      queries.map((query) => query.run()[0].c),
      [21, 21],
    );
  });
});
