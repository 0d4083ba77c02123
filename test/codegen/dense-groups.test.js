import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { TUNINGS, tuned } from '../support/engine.js';

const ROWS = Array.from({ length: 3000 }, (_, n) => ({
  n,
  small: n % 11 === 0 ? null : (n % 7) * 2 - 5,
  flag: n % 5 === 0 ? null : n % 3 === 0,
  label: n % 13 === 0 ? null : `label ${n % 4}`,
  note: `note ${(n * 7919) % 3000}`,
}));

function expectedBy(keys, rows) {
  const groups = new Map();
  for (const row of rows) {
    const key = JSON.stringify(keys.map((name) => row[name]));
    const [count, total, least] = groups.get(key) ?? [0, 0, row.note];
    groups.set(key, [count + 1, total + row.n, [row.note, least].sort()[0]]);
  }
  return groups;
}

for (const threads of [1, 3]) {
  describe(`groups that have their rows from the start, on ${threads} threads`, () => {
    tuned({ ...TUNINGS.largeScans(100), ...(threads > 1 && TUNINGS.threads(100)) });
    const context = new SessionContext({ threads });
    context.registerTable('t', ROWS);

    for (const keys of [['small'], ['flag'], ['label'], ['label', 'small', 'flag']]) {
      it(`give just the groups that occur, by ${keys}`, async () => {
        const query = await context.prepare(`SELECT ${keys}, count(*) AS c, sum(n) AS s, min(note) AS least
          FROM t WHERE n < $1 GROUP BY ${keys}`);
        assert.match(query.code, /startGroups/);
        for (const end of [3000, 3, 0, 500]) {
          const found = query
            .run([end])
            .map((row) => [JSON.stringify(keys.map((name) => row[name])), [row.c, row.s, row.least]]);
          const expected = expectedBy(keys, ROWS.slice(0, end));
          assert.equal(found.length, expected.size);
          assert.deepEqual(new Map(found), expected);
        }
      });
    }
  });
}

describe('groups of a wide key', () => {
  tuned(TUNINGS.largeScans(100));
  const context = new SessionContext({ threads: 1 });
  context.registerTable('t', { k: Int32Array.from({ length: 9000 }, (_, row) => row % 3000) });
  const isDense = async (filter) =>
    (await context.prepare(`SELECT k, count(*) FROM t WHERE ${filter} GROUP BY k`)).code.includes('startGroups');

  it('get their rows from the start only if most are known to occur', async () => {
    const filters = ['k >= 10', 'k % 100 = 0', 'k NOT BETWEEN $1 AND $2'];
    assert.deepEqual(await Promise.all(filters.map(isDense)), [true, false, false]);
  });
});
