// TPC-DS beside native DuckDB, in memory and from Parquet. These are not official TPC-DS results.
import { compareWithDuckDb } from './harness/compare.mjs';
import { command, comparisonOptions, keysOf } from './harness/options.mjs';
import { DUCKDB_SETTINGS, tpcdsData, tpcdsQueries } from './tpcds/workload.mjs';

const SOURCES = {
  memory: { title: 'TPC-DS in memory', targets: { warm: 0.4, worst: 2 } },
  parquet: { title: 'TPC-DS from Parquet files', format: 'parquet', targets: { warm: 1.3, worst: 3 } },
};

const options = {
  folder: { help: 'the folder with queries/ and tables.mjs', parse: String, default: '../shared/tpcds' },
  from: { help: 'where the tables lie', parse: keysOf(SOURCES), default: 'memory,parquet' },
  ...comparisonOptions,
  threads: { ...comparisonOptions.threads, default: '2' },
};

await command(options, async (values) => {
  const [queries, data] = [tpcdsQueries(values.folder), await tpcdsData(values.folder)];
  const workloads = values.from.map((source) => ({ ...SOURCES[source], data, queries, settings: DUCKDB_SETTINGS }));
  await compareWithDuckDb(workloads, values);
});
