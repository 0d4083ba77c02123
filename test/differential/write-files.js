import { appendFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { tableToIPC } from 'apache-arrow';
import { isNested, isTime } from './column-types.js';
import { duckdbOptions } from './file-layouts.js';

const DUCKDB_TIMESTAMPS = { s: 'TIMESTAMP_S', ms: 'TIMESTAMP_MS', us: 'TIMESTAMP' };

/** A column in the type that a user of DuckDB would have it in. DuckDB has zones only with microseconds. */
function duckdbColumn({ name, kind, type }, format) {
  if (isNested(kind) && format === 'csv') return `to_json(${name})`;
  if (!isTime(kind)) return name;
  if (type.unit === 'ns') {
    const stamp = `make_timestamp_ns(CAST(${name} AS BIGINT))`;
    return type.zone && format !== 'parquet' ? `CAST(${stamp} AS VARCHAR) || 'Z'` : stamp;
  }
  const stamp = `as_timestamp(${name})`;
  return type.zone ? `timezone('UTC', ${stamp})` : `CAST(${stamp} AS ${DUCKDB_TIMESTAMPS[type.unit]})`;
}

const WRITERS = {
  duckdb({ duckdb }, { name, columns }, { format, shape }, { start, end, options }, target) {
    const list = columns.map((column) => `${duckdbColumn(column, format)} AS ${column.name}`).join(', ');
    const rows = `SELECT ${list} FROM ${name} WHERE rowid >= ${start} AND rowid < ${end}`;
    const partitions = shape === 'partitioned' ? ', partition_by (k)' : '';
    return duckdb.run(`COPY (${rows}) TO '${target}' (${duckdbOptions({ format, ...options })}${partitions})`);
  },
  sinter({ context }, { name }, { format, shape }, { start, end, options }, target) {
    const partitions = shape === 'partitioned' ? { partitionBy: 'k' } : {};
    return context
      .table(name)
      .limit(end - start, start)
      .write(target, { format, ...options, ...partitions });
  },
  arrow({ arrow }, { name }, _, { start, end, options }, target) {
    // apache-arrow cannot slice a table that has no batches.
    const rows = arrow[name].numRows > 0 ? arrow[name].slice(start, end) : arrow[name];
    writeFileSync(target, tableToIPC(rows, options.stream ? 'stream' : 'file'));
  },
};

/** Writes the table below the folder, and gives the path to read. */
export async function writeFiles(subject, table, layout, folder) {
  const { shape, extension, parts } = layout;
  const isOneFile = shape === 'file' || shape === 'appended';
  const location = path.join(folder, table.name + (isOneFile ? extension : ''));
  mkdirSync(shape === 'folder' ? location : folder, { recursive: true });
  for (const [index, part] of parts.entries()) {
    const partName = `part-${index}${extension}`;
    const target = { folder: path.join(location, partName), appended: path.join(folder, partName) }[shape] ?? location;
    await WRITERS[layout.writer](subject, table, layout, part, target);
    if (shape !== 'appended') continue;
    appendFileSync(location, readFileSync(target));
    rmSync(target);
  }
  return location;
}
