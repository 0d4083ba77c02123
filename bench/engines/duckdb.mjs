import { DuckDBInstance, DuckDBTypeId } from '@duckdb/node-api';
import { quote } from '../data/duckdb.mjs';
import { exactNumber, plainValue } from '../harness/values.mjs';

const CONVERSIONS = {
  [DuckDBTypeId.DECIMAL]: ({ value, scale }) => exactNumber(value, scale),
  [DuckDBTypeId.DATE]: ({ days }) => days * 86400000,
  [DuckDBTypeId.TIMESTAMP]: ({ micros }) => Number(micros) / 1000,
  [DuckDBTypeId.TIMESTAMP_NS]: ({ nanos }) => Number(nanos / 1000000n) + Number(nanos % 1000000n) / 1e6,
};

function* chunksOf(result, types) {
  for (let index = 0, count = result.chunkCount; index < count; index++) {
    const chunk = result.getChunk(index);
    const columns = types.map((type, column) => {
      const [values, convert] = [chunk.getColumnValues(column), CONVERSIONS[type] ?? plainValue];
      return (row) => (values[row] === null ? null : convert(values[row]));
    });
    yield { length: chunk.rowCount, columns };
  }
}

/** @returns {import('../harness/values.mjs').Result} */
function read(result) {
  const types = result.columnTypes().map(({ typeId }) => typeId);
  const floats = types.map((type) => type === DuckDBTypeId.DOUBLE || type === DuckDBTypeId.FLOAT);
  return { floats, chunks: chunksOf(result, types) };
}

function scan({ parquet, csv }, format) {
  if (format !== 'csv') return `read_parquet(${quote(parquet)})`;
  const columns = csv.columns.map(([name, type]) => `${name}: ${quote(type)}`);
  return `read_csv(${quote(csv.path)}, header = true, auto_detect = false, columns = {${columns}})`;
}

/**
 * Native DuckDB. A run ends when the whole result is in DuckDB's own columnar chunks: making JavaScript values of them
 * is not timed.
 * @param {import('../harness/measure.mjs').Job} job @returns {Promise<import('../harness/measure.mjs').Engine>}
 */
export async function open({ data, threads, format, settings = {} }) {
  const instance = await DuckDBInstance.create(':memory:', { enable_external_file_cache: 'false' });
  const connection = await instance.connect();
  for (const [name, value] of Object.entries(settings)) await connection.run(`SET ${name} = ${quote(value)}`);
  if (format) await connection.run(`SET threads = ${threads}`);
  for (const table of data.tables) {
    await connection.run(`CREATE ${format ? 'VIEW' : 'TABLE'} ${table.name} AS FROM ${scan(table, format)}`);
  }
  await connection.run(`SET threads = ${threads}`);
  async function fresh({ sql, output }) {
    return () => connection.run(output ? `COPY (${sql}) TO ${quote(output)}` : sql);
  }
  async function prepare({ sql, unprepared }) {
    if (unprepared) return fresh({ sql });
    const statement = await connection.prepare(sql);
    return () => statement.run();
  }
  return { fresh, prepare: format ? fresh : prepare, read };
}
