import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { context } from './plans.js';

const TABLES = {
  visits: 'SELECT value % 103 AS place, value % 7 AS kind, value % 1000 AS spent FROM range(24000)',
  // Its texts repeat, and hold NULLs and empty strings.
  places: `SELECT value AS id, CASE WHEN value % 9 > 0 THEN repeat('é', value % 5) END AS town,
    CASE WHEN value % 4 > 0 THEN 'street ' || (value % 3) END AS street FROM range(100)`,
  // By its footer `id` numbers the rows, but 3 comes three times.
  kinds: "SELECT CASE WHEN value IN (2, 4) THEN 3 ELSE value END AS id, 'kind ' || value AS name FROM range(7)",
  tags: "SELECT value % 50 AS place, 'tag ' || value AS tag FROM range(100)",
};

/** Gives the suite that calls it a star of Parquet files in `context`, and the same rows as `memory_` tables. */
export function useStarFiles() {
  let folder;
  before(async () => {
    folder = mkdtempSync(join(tmpdir(), 'sinter-star-'));
    for (const [name, sql] of Object.entries(TABLES)) {
      const path = join(folder, `${name}.parquet`);
      await context.exec(`CREATE TABLE memory_${name} AS ${sql}`);
      await (await context.sql(`SELECT * FROM memory_${name}`)).writeParquet(path);
      await context.registerParquet(name, path);
    }
  });
  after(async () => {
    for (const name of Object.keys(TABLES)) await context.exec(`DROP TABLE ${name}; DROP TABLE memory_${name}`);
    rmSync(folder, { recursive: true });
  });
}

export const inMemory = (sql) => sql.replaceAll(/(?<=(?:FROM|JOIN) )(visits|places|kinds|tags)\b/g, 'memory_$1');

export async function sortedRows(sql) {
  return (await (await context.sql(sql)).toArray()).map((row) => JSON.stringify(Object.values(row))).sort();
}
