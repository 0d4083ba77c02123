import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { QueryError, SessionContext } from 'sinter-sql';

const page = readFileSync(new URL('../../docs/duckdb.md', import.meta.url), 'utf8');
const rows = page
  .split('\n')
  .filter((line) => line.startsWith('| `'))
  .map((line) =>
    line
      .slice(1, -1)
      .split(' | ')
      .map((cell) => cell.trim().replaceAll('`', '').replaceAll('\\|', '|')),
  );

async function sinter(expression) {
  const [{ shown }] = await (await new SessionContext().sql(`SELECT (${expression})::VARCHAR AS shown`)).toArray();
  return shown.replace('T', ' ');
}

describe('the table in "Coming from DuckDB"', () => {
  it('has the answers of both engines, and ways to get those of DuckDB', async () => {
    assert.ok(rows.length > 0);
    const duckdb = await (await DuckDBInstance.create()).connect();
    for (const [expression, theirs, ours, way] of rows) {
      assert.deepEqual((await duckdb.runAndReadAll(`SELECT (${expression})::VARCHAR`)).getRows(), [[theirs]]);
      if (ours === 'an error') await assert.rejects(sinter(expression), QueryError);
      else assert.equal(await sinter(expression), ours);
      assert.equal(Number(await sinter(way)) || (await sinter(way)), Number(theirs) || theirs);
    }
    duckdb.closeSync();
  });
});
