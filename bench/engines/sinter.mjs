import { readFileSync } from 'node:fs';
import { Table, tableFromIPC } from 'apache-arrow';
import { SessionContext } from 'sinter-sql';
import { readBatches } from './arrow-result.mjs';

/** @typedef {import('../harness/measure.mjs').Engine} Engine */

/** On some virtual machines the first read of each page faults. That belongs to loading, which no engine is timed for. */
function loadResident(path) {
  const bytes = readFileSync(path);
  for (let at = 0; at < bytes.length; at += 4096) Atomics.load(bytes, at);
  return bytes;
}

/** @returns {Engine} */
function overTables({ data, threads }) {
  const stored = data.tables.map(({ name, arrow }) => ({ name, parts: arrow.map(loadResident) }));
  // New Arrow objects over the same bytes, so that nothing remembered about earlier ones applies.
  const wrap = () =>
    stored.map(({ name, parts }) => [name, new Table(parts.flatMap((part) => tableFromIPC(part).batches))]);
  let context;
  const start = (tables) => {
    context = new SessionContext({ threads });
    for (const [name, table] of tables) context.registerTable(name, table);
  };
  return {
    async fresh({ sql }) {
      await context?.close();
      context = undefined;
      globalThis.gc();
      const tables = wrap();
      return async () => {
        start(tables);
        return (await context.sql(sql)).collect();
      };
    },
    async prepare({ sql, unprepared }) {
      if (!context) start(wrap());
      if (unprepared) return async () => (await context.sql(sql)).collect();
      const query = await context.prepare(sql);
      return () => query.collect();
    },
    read: readBatches,
  };
}

/** Every run has a new context, so it keeps no footers, facts or plans from the one before. @returns {Engine} */
function overFiles({ data, threads, format }) {
  const register = (context, { name, parquet, csv }) => {
    if (format === 'parquet') return context.registerParquet(name, parquet);
    return context.sql(`CREATE EXTERNAL TABLE ${name} (${csv.columns.map((column) => column.join(' ')).join(', ')})
      STORED AS CSV LOCATION '${csv.path.replaceAll("'", "''")}' OPTIONS ('format.has_header' 'true')`);
  };
  async function answer({ sql, output }) {
    const context = new SessionContext({ threads });
    for (const table of data.tables) if (new RegExp(`\\b${table.name}\\b`).test(sql)) await register(context, table);
    const frame = await context.sql(sql);
    return output ? frame.writeParquet(output) : frame.collect();
  }
  const prepare = async (query) => () => answer(query);
  return { prepare, fresh: prepare, read: readBatches };
}

/** @param {import('../harness/measure.mjs').Job} job */
export const open = async (job) => (job.format ? overFiles(job) : overTables(job));
