import assert from 'node:assert/strict';
import { context } from '../../optimizer/plans.js';
import { inMemory, sortedRows, useStarFiles } from '../../optimizer/star-files.js';

async function codeOf(sql) {
  return (await (await context.sql(`EXPLAIN CODE ${sql}`)).toArray()).map(({ plan }) => plan).join('\n');
}

describe('joins that look a row up', () => {
  useStarFiles();

  const totals = (joins) => `SELECT count(*), sum(spent + length(a.name) * b.id) FROM visits v ${joins}`;

  for (const type of ['JOIN', 'LEFT JOIN']) {
    it(`runs ${type}s on what seem keys of files in one pipeline, and finds repeated keys all the same`, async () => {
      const sql = totals(`${type} kinds a ON kind = a.id ${type} kinds b ON spent % 8 = b.id`);
      assert.doesNotMatch(await codeOf(sql), /staged rows/);
      assert.deepEqual(await sortedRows(sql), await sortedRows(inMemory(sql)));
    });
  }

  it('keeps a stage between two joins that multiply rows', async () => {
    const joins = 'LEFT JOIN tags a ON v.place = a.place LEFT JOIN tags b ON kind = b.place';
    assert.match(await codeOf(`SELECT max(a.tag || b.tag) FROM visits v ${joins}`), /staged rows/);
  });

  it('drops the NULLs that a key filter lets through', async () => {
    await context.exec(`CREATE TABLE days AS SELECT value + 1024 AS day, value % 32 AS mark FROM range(1024);
      CREATE TABLE events AS SELECT CASE WHEN value % 2 = 0 THEN value % 1024 + 1024 END AS day FROM range(8192)`);
    // A NULL's stand-in of 0 is masked to the bit of the first day, which is set.
    for (const sql of [
      'SELECT count(*) FROM events JOIN days USING (day) WHERE mark = 0',
      'SELECT count(*) FROM events WHERE day IN (SELECT day FROM days WHERE mark = 0)',
    ]) {
      assert.match(await codeOf(sql), />>> 5\) & 31\]/);
      assert.deepEqual(await sortedRows(sql), ['[256]']);
    }
    await context.exec('DROP TABLE days; DROP TABLE events');
  });
});
