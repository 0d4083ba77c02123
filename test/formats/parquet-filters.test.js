import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { SessionContext } from 'sinter-sql';
import { scratchFolder } from '../support/scratch-folder.js';

const ROWS = 60000;
const priceOf = (row) => (row * 7919) % 18000;

/** Shared arrays grow with what a process has read, so only its first query meets them at their smallest. */
function firstQueryOfProcess(sql) {
  const program = `import { SessionContext } from 'sinter-sql';
    console.log(JSON.stringify(await (await new SessionContext().sql(process.argv[1])).toArray()));`;
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', program, sql]));
}

describe('filters within a Parquet row group', () => {
  const path = scratchFolder();

  it('keep the right rows of plain text when a later column has a dictionary larger than a batch', async () => {
    await new SessionContext().sql(`COPY (
      SELECT 'order' || value AS ref, CASE value % 3 WHEN 0 THEN 'Oslo' WHEN 1 THEN 'Lima' ELSE 'Kyiv' END AS city,
             CAST(value * 7919 % 18000 AS DOUBLE) AS price
      FROM range(${ROWS})) TO '${path('t.parquet')}'
      OPTIONS ('dictionary_enabled::ref' false, data_pagesize_limit 100000000)`);
    const expected = Array.from({ length: ROWS }, (_, row) => row)
      .filter((row) => row % 3 !== 1 && priceOf(row) > 17000)
      .map((row) => ({ ref: `order${row}`, price: priceOf(row) }));
    const filter = "ref IS NOT NULL AND city <> 'Lima' AND price > 17000";
    assert.deepEqual(firstQueryOfProcess(`SELECT ref, price FROM '${path('t.parquet')}' WHERE ${filter}`), expected);
  });
});
