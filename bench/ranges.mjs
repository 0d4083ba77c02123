// Joins on ranges and as-of joins, beside native DuckDB.
import { compareWithDuckDb } from './harness/compare.mjs';
import { command, comparisonOptions, count } from './harness/options.mjs';
import { rangeData, rangeQueries } from './ranges/workload.mjs';

const options = {
  rows: { help: 'rows in the largest tables', parse: count, default: '1e6' },
  ...comparisonOptions,
};

await command(options, async (values) => {
  const title = `Range and as-of joins, ${values.rows} rows`;
  const targets = { warm: 1, worst: 2 };
  await compareWithDuckDb([{ title, data: await rangeData(values.rows), queries: rangeQueries, targets }], values);
});
