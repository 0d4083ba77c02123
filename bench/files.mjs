// From file to answer, beside native DuckDB. Both engines are told the CSV's column types, so that money stays exact.
import { withCsv } from './data/csv.mjs';
import { compareWithDuckDb } from './harness/compare.mjs';
import { command, comparisonOptions, keysOf, positive, selectQueries } from './harness/options.mjs';
import { tpchData, tpchQueries } from './tpch/workload.mjs';

const TARGETS = { csv: { warm: 0.7 }, parquet: { warm: 1, worst: 2 } };

const options = {
  scale: { help: 'TPC-H scale factor', parse: positive, default: '1' },
  format: { help: 'the formats to read', parse: keysOf(TARGETS), default: 'csv,parquet' },
  ...comparisonOptions,
  runs: { ...comparisonOptions.runs, default: '3' },
};

await command(options, async (values) => {
  const tables = await tpchData(values);
  const workloads = [];
  for (const format of values.format) {
    const data = format === 'csv' ? await withCsv(tables, ['customer', 'orders', 'lineitem']) : tables;
    const queries = format === 'csv' ? selectQueries(tpchQueries, [1, 3, 6]) : tpchQueries;
    const title = `TPC-H from ${format} files, scale ${values.scale}`;
    workloads.push({ title, data, format, queries, targets: TARGETS[format] });
  }
  await compareWithDuckDb(workloads, values);
});
