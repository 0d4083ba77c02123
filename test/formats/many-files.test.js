import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import { scratchFolder } from '../support/scratch-folder.js';

const FILES = 70;

describe('a table of many Parquet files', () => {
  const path = scratchFolder();
  const context = new SessionContext();
  const bytesOf = async (columns, rows = 3) =>
    (await context.sql(`SELECT ${columns} FROM range(${rows})`)).toBytes('parquet');
  const USUAL = "CAST(value AS INT) AS n, arrow_cast(value, 'Int64') AS d";
  let tables = 0;

  async function tableWith(odd, place) {
    const folder = path(`table-${tables++}`);
    const usual = await bytesOf(USUAL);
    mkdirSync(folder);
    for (let file = 0; file < FILES; file++) writeFileSync(`${folder}/${file}.parquet`, file === place ? odd : usual);
    return context.readParquet(folder);
  }
  const check = (predicate) => fc.assert(fc.asyncProperty(fc.nat(FILES - 1), predicate), { numRuns: 6 });

  it('has a column that only one of them has', () =>
    check(async (place) => {
      const rows = await (await tableWith(await bytesOf(`${USUAL}, 7 AS extra`), place)).toArray();
      assert.equal(rows.filter(({ extra }) => extra === 7).length, 3);
    }));

  it('has the wider type of one of them', () =>
    check(async (place) => {
      const rows = await (await tableWith(await bytesOf('value + 0.5 AS n, value AS d'), place)).toArray();
      assert.equal(rows.filter(({ n }) => n === 2.5).length, 1);
    }));

  it('sees a type that only the note for Arrow tells apart', () =>
    check(async (place) => {
      const odd = await bytesOf(USUAL.replace('Int64', 'Duration(Second)'));
      await assert.rejects(tableWith(odd, place), { message: new RegExp(`/${place}\\.parquet`) });
    }));

  it('names one that is cut short', () =>
    check(async (place) => {
      const odd = (await bytesOf(USUAL)).subarray(0, -3);
      await assert.rejects(tableWith(odd, place), { code: 'FORMAT', message: new RegExp(`/${place}\\.parquet`) });
    }));
});
