// Checks the TPC-DS queries against DuckDB on the sample: in memory on one thread, and from Parquet files on two,
// with and without a memory limit.

import { readdirSync } from 'node:fs';
import path from 'node:path';
import { SessionContext } from 'sinter-sql';
import { readBatches } from '../bench/engines/arrow-result.mjs';
import { open } from '../bench/engines/duckdb.mjs';
import { difference, digest } from '../bench/harness/digest.mjs';
import { DUCKDB_SETTINGS, tpcdsQueries } from '../bench/tpcds/workload.mjs';

const [root] = process.argv.slice(2);
const tables = readdirSync(path.join(root, 'sample')).map((file) => ({
  name: path.basename(file, '.parquet'),
  parquet: path.join(root, 'sample', file),
}));

const duckdb = await open({ data: { tables }, threads: 1, settings: DUCKDB_SETTINGS });
const contexts = {
  'in memory': new SessionContext({ threads: 1 }),
  'from files': new SessionContext({ threads: 2 }),
  'within 40 MB': new SessionContext({ threads: 2, memoryLimit: 40e6 }),
};
for (const { name, parquet } of tables) {
  await contexts['from files'].registerParquet(name, parquet);
  await contexts['within 40 MB'].registerParquet(name, parquet);
  contexts['in memory'].registerTable(name, await (await contexts['in memory'].readParquet(parquet)).toArrow());
}

let [passed, failed] = [0, 0];
for (const query of tpcdsQueries(root)) {
  const expected = digest(duckdb.read(await (await duckdb.fresh(query))()), query);
  for (const [where, context] of Object.entries(contexts)) {
    try {
      const batches = await (await context.sql(query.sql)).collect();
      const differs = difference(expected, digest(readBatches(batches), { ...query, floats: expected.floats }));
      if (differs) throw new Error(differs);
      passed++;
    } catch (error) {
      failed++;
      console.log(`FAIL ${query.name}, ${where}: ${error.message}`);
    }
  }
}
for (const context of Object.values(contexts)) await context.close();
console.log(`tpcds: ${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
