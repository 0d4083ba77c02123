import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { dataset } from '../data/dataset.mjs';

/** What gives DuckDB this dialect's division and order of NULLs. */
export const DUCKDB_SETTINGS = { integer_division: 'true', default_null_order: 'nulls_last_on_asc_first_on_desc' };

/**
 * The files `queries/<number>[letter].sql` of a folder.
 * @param {string} folder @returns {import('../harness/measure.mjs').Query[]}
 */
export function tpcdsQueries(folder) {
  return readdirSync(join(folder, 'queries'))
    .filter((file) => file.endsWith('.sql'))
    .map((file) => ({
      number: Number.parseInt(file, 10),
      name: `Q${file.slice(0, -'.sql'.length)}`,
      // DuckDB takes this word as an alias only in quotes.
      sql: readFileSync(join(folder, 'queries', file), 'utf8').replaceAll(/\breturns\b/g, '"returns"'),
      fewRows: true,
    }))
    .sort((a, b) => a.number - b.number || a.name.localeCompare(b.name));
}

/** The tables at scale 1, from the DuckDB queries that the folder's `tables.mjs` exports. @param {string} folder */
export async function tpcdsData(folder) {
  const { tables } = await import(pathToFileURL(resolve(folder, 'tables.mjs')));
  return dataset('tpcds-1', () => tables);
}
