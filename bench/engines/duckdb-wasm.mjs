import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { readBatches } from './arrow-result.mjs';

/** A connection to DuckDB-Wasm's blocking build, which has one thread and no messages to pass. */
export async function connectWasm() {
  const require = createRequire(import.meta.url);
  const duckdb = require('@duckdb/duckdb-wasm/dist/duckdb-node-blocking.cjs');
  const bundle = (name) => ({ mainModule: require.resolve(`@duckdb/duckdb-wasm/dist/duckdb-${name}.wasm`) });
  const bundles = { mvp: bundle('mvp'), eh: bundle('eh') };
  const database = await duckdb.createDuckDB(bundles, new duckdb.VoidLogger(), duckdb.NODE_RUNTIME);
  await database.instantiate();
  const connection = database.connect();
  connection.query('SET autoinstall_known_extensions = false; SET autoload_known_extensions = false');
  return connection;
}

/** @param {import('../harness/measure.mjs').Job} job @returns {Promise<import('../harness/measure.mjs').Engine>} */
export async function open({ data }) {
  const connection = await connectWasm();
  for (const { name, arrow } of data.tables) {
    for (const [part, path] of arrow.entries()) {
      connection.insertArrowFromIPCStream(readFileSync(path), { name, create: part === 0 });
    }
  }
  async function prepare({ sql }) {
    const statement = connection.prepare(sql);
    return () => statement.query().batches;
  }
  return { prepare, read: readBatches };
}
