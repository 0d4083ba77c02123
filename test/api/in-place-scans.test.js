import assert from 'node:assert/strict';
import { Int32, Int64, Table, Utf8, vectorFromArray } from 'apache-arrow';
import { SessionContext } from 'sinter-sql';
import { TUNINGS, tuned, watched } from '../support/engine.js';

const EXACT = { int64: 'bigint' };
const idOf = (row) => BigInt.asIntN(64, BigInt(row % 900) * 0x9e3779b97f4a7c15n);
const urlOf = (row) => (row % 11 === 0 ? null : `https://example.com/${row % 1500}/é`);

/** In batches of uneven sizes. */
function hits(start, count) {
  const part = (from, length) => {
    const rows = Array.from({ length }, (_, row) => start + from + row);
    return new Table({
      n: vectorFromArray(rows, new Int32()),
      id: vectorFromArray(rows.map(idOf), new Int64()),
      url: vectorFromArray(rows.map(urlOf), new Utf8()),
    });
  };
  return part(0, 7).concat(part(7, count - 1007), part(count - 1000, 1000));
}

const QUERIES = [
  'SELECT count(DISTINCT id) AS ids, count(DISTINCT url) AS urls, max(url) AS last FROM hits',
  "SELECT n, id, url FROM hits WHERE url LIKE '%7/%'",
  'SELECT url, count(*) AS c, min(id) AS least FROM hits GROUP BY url ORDER BY c DESC, url LIMIT 5',
  'SELECT n, url FROM hits ORDER BY n DESC LIMIT 3',
  'SELECT count(*) AS c FROM hits a JOIN hits b ON a.id = b.id AND a.url = b.url',
];

for (const threads of [1, 2]) {
  describe(`a table that is scanned in place, on ${threads} threads`, () => {
    tuned(TUNINGS.inPlace(100, threads));
    const contextOf = (table) => {
      const context = new SessionContext({ threads });
      context.registerTable('hits', table);
      return context;
    };
    const encodedRowsOf = async (table, sql) => (await contextOf(table).prepare(sql)).run([], EXACT);
    const [first, second] = [hits(0, 3000), hits(5000, 2500)];

    for (const sql of QUERIES) {
      it(`gives the first and the second run the same rows for ${sql}`, async () => {
        const frame = await contextOf(first).sql(sql);
        const expected = await encodedRowsOf(first, sql);
        assert.deepEqual([await frame.toArray(EXACT), await frame.toArray(EXACT)], [expected, expected]);
      });

      it(`reads each run's own Arrow data for ${sql}`, async () => {
        const query = await contextOf(first).prepare(sql);
        for (const table of [second, first]) {
          const { result, usedThreads } = await watched(() => query.toArray([], { ...EXACT, tables: { hits: table } }));
          assert.deepEqual(
            { result, usedThreads },
            { result: await encodedRowsOf(table, sql), usedThreads: threads > 1 },
          );
        }
      });
    }

    it('stops at a limit, and can be changed afterwards', async () => {
      const context = contextOf(first);
      const rowsOf = async (sql) => (await context.sql(sql)).toArray();
      assert.deepEqual(await rowsOf('SELECT n FROM hits WHERE url IS NULL LIMIT 2 OFFSET 1'), [{ n: 11 }, { n: 22 }]);
      assert.deepEqual(await rowsOf('DELETE FROM hits WHERE n IN (SELECT n + 1 FROM hits WHERE url IS NULL)'), [
        { count: 273 },
      ]);
    });

    it('has the rows that were added before the first query, and not those added during it', async () => {
      const context = contextOf(first);
      await context.sql("INSERT INTO hits VALUES (-1, 1, 'added')");
      let rows = 0;
      for await (const batch of (await context.sql('SELECT url FROM hits')).executeStream()) {
        if (rows === 0) await context.sql('DELETE FROM hits WHERE n > 10');
        rows += batch.numRows;
      }
      assert.equal(rows, 3001);
    });

    it('needs only the columns that the query reads, and names one that is missing', async () => {
      const query = await contextOf(first).prepare('SELECT count(url) AS c FROM hits');
      assert.deepEqual(query.run([], { tables: { hits: first.select(['url']) } }), [{ c: 2727 }]);
      assert.throws(() => query.run([], { tables: { hits: first.select(['n']) } }), {
        code: 'TYPE',
        message: /has no column "url"/,
      });
    });
  });
}
