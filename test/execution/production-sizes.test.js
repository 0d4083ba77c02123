import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { watched } from '../support/engine.js';

const ROWS = 300_000;

/** Other tests force small tables onto threads. These see what the engine decides when it is left alone. */
describe("under production's sizes", () => {
  const context = new SessionContext({ threads: 2 });
  const run = (sql) => watched(async () => (await context.sql(sql)).toArray());

  before(async () => {
    await context.sql(`CREATE TABLE events AS SELECT
      value AS id,
      value % 1000 AS shop,
      value % 50000 * 6364136223846793005 AS visitor,
      to_timestamp_nanos(1700000000000000001 + value * 1000000007) AS time,
      'https://example.org/page/' || (value % 50000) AS url,
      CAST(value AS DECIMAL(38, 4)) * 1000000000000000 AS wide,
      [value, value + 1] AS pair
      FROM range(${ROWS})`);
    // A table's first scan goes by the clock.
    await run('SELECT max(id) FROM events');
  });

  for (const [what, query, count] of [
    ['a filter', 'SELECT id FROM events WHERE id % 3 = 0', ROWS / 3],
    ['groups of small integers', 'SELECT DISTINCT shop FROM events', 1000],
    ['groups of 64-bit integers', 'SELECT DISTINCT visitor FROM events', 50_000],
    ['groups of text', 'SELECT DISTINCT url FROM events', 50_000],
    ['groups of computed text', "SELECT DISTINCT split_part(url, '/', 5) FROM events", 50_000],
    ['groups of nanoseconds', "SELECT DISTINCT date_trunc('day', time) FROM events", 5],
    ['groups of wide decimals', 'SELECT DISTINCT wide FROM events', ROWS],
    ['a join', 'SELECT 1 FROM events a JOIN events b ON a.id = b.id + 1', ROWS - 1],
    ['a join on nanoseconds', 'SELECT 1 FROM events a JOIN events b ON a.time = b.time', ROWS],
  ]) {
    it(`a second thread is given work for ${what}`, async () => {
      const { result, usedThreads } = await run(`SELECT count(*) AS n FROM (${query})`);
      assert.deepEqual(result, [{ n: count }]);
      assert.ok(usedThreads, 'The query stayed on one thread');
    });
  }

  it('a second thread is given work on lists, once they have been read often', async () => {
    let seen = { usedThreads: false };
    for (let runs = 0; runs < 500 && !seen.usedThreads; runs++)
      seen = await run('SELECT sum(pair[2]) AS n FROM events');
    assert.deepEqual(seen, { result: [{ n: (ROWS * (ROWS + 1)) / 2 }], usedThreads: true, spilled: false });
  });

  it('a small table stays on the calling thread', async () => {
    const { usedThreads } = await run('SELECT sum(value) FROM range(1000)');
    assert.ok(!usedThreads);
  });
});
