// Analytics on 3 million real flights, beside native DuckDB.
import { flightsData, flightsQueries, rowsOption } from './flights/workload.mjs';
import { compareWithDuckDb } from './harness/compare.mjs';
import { command, comparisonOptions } from './harness/options.mjs';

await command({ rows: rowsOption, ...comparisonOptions }, async (values) => {
  const [title, data] = [`Flights, ${values.rows} rows`, await flightsData(values.rows)];
  await compareWithDuckDb([{ title, data, queries: flightsQueries, targets: { warm: 0.7, worst: 2 } }], values);
});
