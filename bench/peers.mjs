// Sinter beside the other engines that run in a browser, on one thread. Native DuckDB checks every result.
import { arqueroQueries } from './flights/arquero.mjs';
import { flightsData, flightsQueries, rowsOption } from './flights/workload.mjs';
import { measure, measureAgainst } from './harness/measure.mjs';
import { command, queryOptions, selectQueries } from './harness/options.mjs';
import { figure, geometricMean, machine, printFigure, printTable, reportFailures, title } from './harness/report.mjs';

const ENGINES = { Sinter: 'sinter', 'DuckDB-Wasm': 'duckdb-wasm', Arquero: 'arquero' };

await command({ rows: rowsOption, ...queryOptions }, async ({ rows, runs, warmups, timeout, queries: numbers }) => {
  const shared = flightsQueries.filter(({ name }) => name in arqueroQueries);
  const queries = selectQueries(shared, numbers);
  const job = { data: await flightsData(rows), queries, threads: 1, runs, warmups, timeout };
  console.log(`${machine()}. ${rows} flights, one thread, medians of ${runs} runs after ${warmups}.`);
  const outcomes = { DuckDB: await measure({ ...job, engine: 'duckdb' }) };
  for (const [name, engine] of Object.entries(ENGINES)) {
    outcomes[name] = await measureAgainst({ ...job, engine }, outcomes.DuckDB);
  }
  const names = [...Object.keys(ENGINES), 'DuckDB'];
  printTable(
    ['Query', ...names.map((name) => `${name} ms`)],
    queries.map((query, index) => [title(query), ...names.map((name) => figure(outcomes[name][index].time))]),
  );
  for (const name of names) reportFailures(name, queries, outcomes[name]);
  for (const name of names.slice(1)) {
    const ratios = outcomes[name].map(({ time }, index) => time / outcomes.Sinter[index].time);
    printFigure(`${name}'s time over Sinter's, geometric mean`, geometricMean(ratios));
  }
});
