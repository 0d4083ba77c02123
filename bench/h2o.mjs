// Group-bys and joins in the manner of the H2O db-benchmark, beside native DuckDB.
import { h2oData, h2oQueries } from './h2o/workload.mjs';
import { compareWithDuckDb } from './harness/compare.mjs';
import { command, comparisonOptions, count } from './harness/options.mjs';

const options = { rows: { help: 'rows in the large tables', parse: count, default: '1e7' }, ...comparisonOptions };

await command(options, async (values) => {
  const [title, data] = [`Group-bys and joins, ${values.rows} rows`, await h2oData(values.rows)];
  await compareWithDuckDb([{ title, data, queries: h2oQueries, targets: { warm: 0.6, worst: 1.5 } }], values);
});
