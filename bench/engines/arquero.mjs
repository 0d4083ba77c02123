import { readFileSync } from 'node:fs';
import { Table, tableFromIPC } from 'apache-arrow';
import { table } from 'arquero';
import { arqueroQueries } from '../flights/arquero.mjs';
import { plainValue } from '../harness/values.mjs';

/** Plain arrays, decoded before any timing, so that Arquero pays nothing for Arrow. */
function load(paths) {
  const arrow = new Table(paths.flatMap((path) => tableFromIPC(readFileSync(path)).batches));
  return table(Object.fromEntries(arrow.schema.names.map((name) => [name, Array.from(arrow.getChild(name))])));
}

/** @returns {import('../harness/values.mjs').Result} */
function read(result) {
  const columns = result.columnNames().map((name) => result.array(name));
  const readers = columns.map((values) => (row) => plainValue(values[row]));
  return { floats: columns.map(() => false), chunks: [{ length: result.numRows(), columns: readers }] };
}

/** @param {import('../harness/measure.mjs').Job} job @returns {Promise<import('../harness/measure.mjs').Engine>} */
export async function open({ data }) {
  const tables = Object.fromEntries(data.tables.map(({ name, arrow }) => [name, load(arrow)]));
  return { prepare: async (query) => () => arqueroQueries[query.name](tables).reify(), read };
}
