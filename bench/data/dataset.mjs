// A data set holds each table twice: as `<table>.parquet`, and as Arrow IPC streams `<table>.<part>.arrows`.
import { openAsBlob, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Table, tableToIPC } from 'apache-arrow';
import { cachedFolder } from './cache.mjs';
import { toBatches } from './columns.mjs';
import { askDuckDb, quote } from './duckdb.mjs';

/**
 * @typedef {object} StoredTable
 * @property {string} name
 * @property {string} parquet
 * @property {string[]} arrow
 * @property {{ path: string, columns: [name: string, type: string][] }} [csv]
 */
/** @typedef {{ name: string, tables: StoredTable[], arrowBytes: number }} Dataset */

const partPath = (folder, name, part) => join(folder, `${name}.${String(part).padStart(5, '0')}.arrows`);

/** @param {string} folder @returns {Dataset} */
function describe(folder) {
  const files = readdirSync(folder).sort();
  const names = files.filter((file) => file.endsWith('.parquet')).map((file) => basename(file, '.parquet'));
  const tables = names.map((name) => ({
    name,
    parquet: join(folder, `${name}.parquet`),
    arrow: files.filter((file) => file.startsWith(`${name}.`) && file.endsWith('.arrows')).map((f) => join(folder, f)),
  }));
  const arrowBytes = tables.flatMap((table) => table.arrow).reduce((sum, path) => sum + statSync(path).size, 0);
  return { name: basename(folder), tables, arrowBytes };
}

async function storeGenerated(folder, name, table) {
  const wasm = await import('parquet-wasm');
  const parts = [];
  for (const batch of toBatches(table)) {
    const bytes = tableToIPC(new Table(batch), 'stream');
    const path = partPath(folder, name, parts.length);
    writeFileSync(path, bytes);
    // DuckDB's Node client can't take Arrow, so each batch reaches it as a plain Parquet file.
    const plain = new wasm.WriterPropertiesBuilder()
      .setDictionaryEnabled(false)
      .setStatisticsEnabled(wasm.EnabledStatistics.None)
      .setMaxRowGroupSize(122880);
    writeFileSync(`${path}.plain`, wasm.writeParquet(wasm.Table.fromIPCStream(bytes), plain.build()));
    parts.push(`${path}.plain`);
  }
  await askDuckDb(`COPY (FROM read_parquet([${parts.map(quote)}])) TO ${quote(join(folder, `${name}.parquet`))}`);
  for (const part of parts) rmSync(part);
}

async function storeSelected(folder, name, sql) {
  const { ParquetFile } = await import('parquet-wasm');
  const path = join(folder, `${name}.parquet`);
  await askDuckDb(`COPY (${sql}) TO ${quote(path)}`);
  const file = await ParquetFile.fromFile(await openAsBlob(path));
  for (let group = 0; group < file.metadata().numRowGroups(); group++) {
    const table = await file.read({ rowGroups: [group], batchSize: 2 ** 20 });
    writeFileSync(partPath(folder, name, group), table.intoIPCStream());
  }
  file.free();
}

/**
 * The cached data set called `name`.
 * @param {string} name
 * @param {() => Record<string, import('./columns.mjs').GeneratedTable | string>} define
 *   its tables: each is generated, or is the result of a DuckDB query
 */
export async function dataset(name, define) {
  const fill = async (folder) => {
    for (const [table, source] of Object.entries(define())) {
      await (typeof source === 'string' ? storeSelected : storeGenerated)(folder, table, source);
    }
  };
  return describe(await cachedFolder(name, fill));
}
