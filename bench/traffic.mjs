// A log of web traffic, from memory and from Parquet, beside native DuckDB.
import { compareWithDuckDb } from './harness/compare.mjs';
import { command, comparisonOptions, count } from './harness/options.mjs';
import { trafficData, trafficQueries } from './traffic/workload.mjs';

const options = {
  rows: { help: 'rows in the log', parse: count, default: '3e6' },
  parquet: { help: 'read Parquet files in each run' },
  ...comparisonOptions,
};

await command(options, async (values) => {
  const format = values.parquet ? 'parquet' : undefined;
  const title = `Web traffic, ${values.rows} rows${format ? ' from Parquet' : ''}`;
  const targets = format ? { warm: 1.2, worst: 3 } : { warm: 0.8, worst: 2.5, first: 2.5 };
  await compareWithDuckDb(
    [{ title, data: await trafficData(values.rows), format, queries: trafficQueries, targets }],
    values,
  );
});
