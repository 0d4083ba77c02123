import assert from 'node:assert/strict';
import { assertCount, planOnly } from '../plans.js';
import { inMemory, sortedRows, useStarFiles } from '../star-files.js';

async function assertRanks(sql, count) {
  assertCount(await planOnly(sql), 'dense_rank', count);
  assert.deepEqual(await sortedRows(sql), await sortedRows(inMemory(sql)));
}

const grouped = (keys, from) => `SELECT ${keys}, median(spent), count(*) ${from} GROUP BY ${keys}`;
const PLACES = 'FROM visits JOIN places p ON place = p.id';

describe('numbering keys', () => {
  useStarFiles();

  it('groups by one rank for the texts of each small file', async () => {
    await assertRanks(grouped('town, kind, street', PLACES), 1);
    await assertRanks(grouped('upper(town), name', `${PLACES} JOIN kinds k ON kind = k.id`), 2);
  });

  it('does not for a side that is padded', () =>
    assertRanks(grouped('town', 'FROM visits LEFT JOIN places p ON place = p.id'), 0));

  it('does not for few rows, or where their number is a guess', async () => {
    await assertRanks(grouped('town', `${PLACES} WHERE spent < 10`), 0);
    await assertRanks(grouped('town', `${PLACES} WHERE kind IN (SELECT place FROM tags)`), 0);
  });

  it('does not for tables in memory, or where the order of the rows shows', async () => {
    assertCount(await planOnly(inMemory(grouped('town', PLACES))), 'dense_rank', 0);
    assertCount(await planOnly(`SELECT town, array_agg(spent) ${PLACES} GROUP BY town`), 'dense_rank', 0);
  });
});
