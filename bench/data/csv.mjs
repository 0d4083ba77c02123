import { appendFileSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { cachedFolder } from './cache.mjs';
import { askDuckDb, quote } from './duckdb.mjs';

/** @typedef {import('./dataset.mjs').Dataset} Dataset */

function repeatRows(path, minimumBytes) {
  if (statSync(path).size >= minimumBytes) return;
  const bytes = readFileSync(path);
  const rows = bytes.subarray(bytes.indexOf('\n') + 1);
  for (let size = bytes.length; size < minimumBytes; size += rows.length) appendFileSync(path, rows);
}

/**
 * The named tables of a data set, each with a CSV file whose rows repeat until it has `minimumBytes`.
 * @param {Dataset} data @param {string[]} names @returns {Promise<Dataset>}
 */
export async function withCsv(data, names, minimumBytes = 0) {
  const tables = [];
  for (const table of data.tables.filter(({ name }) => names.includes(name))) {
    const file = `${table.name}.csv`;
    const source = `FROM read_parquet(${quote(table.parquet)})`;
    const folder = await cachedFolder(`${data.name}-${table.name}-csv-${minimumBytes}`, async (draft) => {
      await askDuckDb(`COPY (${source}) TO ${quote(join(draft, file))} (HEADER)`);
      repeatRows(join(draft, file), minimumBytes);
    });
    const columns = await askDuckDb(`SELECT column_name, column_type FROM (DESCRIBE ${source})`);
    tables.push({ ...table, csv: { path: join(folder, file), columns } });
  }
  return { ...data, tables };
}
