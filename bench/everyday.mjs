// JSON, PIVOT and date functions on 3 million rows, beside native DuckDB.
import { everydayData, everydayQueries } from './everyday/workload.mjs';
import { rowsOption } from './flights/workload.mjs';
import { compareWithDuckDb } from './harness/compare.mjs';
import { command, comparisonOptions } from './harness/options.mjs';

await command({ rows: rowsOption, ...comparisonOptions }, async (values) => {
  const [title, data] = [`JSON, PIVOT and dates, ${values.rows} rows`, await everydayData(values.rows)];
  await compareWithDuckDb([{ title, data, queries: everydayQueries, targets: { warm: 1 } }], values);
});
