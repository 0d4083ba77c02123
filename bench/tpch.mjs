// TPC-H beside native DuckDB. These are not official TPC-H results.
import { compareWithDuckDb } from './harness/compare.mjs';
import { command, comparisonOptions, positive } from './harness/options.mjs';
import { tpchData, tpchQueries } from './tpch/workload.mjs';

const options = {
  scale: { help: 'scale factor; the targets are for 1', parse: positive, default: '1' },
  shuffled: { help: 'shuffle the rows and scatter the keys over 2^40' },
  parquet: { help: 'take the tables from a folder of <table>.parquet files', parse: String },
  ...comparisonOptions,
};

await command(options, async (values) => {
  const { scale, shuffled, parquet } = values;
  const title = `TPC-H, ${parquet ?? `scale ${scale}`}${shuffled ? ', shuffled rows and sparse keys' : ''}`;
  const targets = shuffled ? { warm: 0.45, worst: 1.2 } : { warm: 0.5, worst: 1.2, first: 2.5, memory: 2 };
  await compareWithDuckDb([{ title, data: await tpchData(values), queries: tpchQueries, targets }], values);
});
