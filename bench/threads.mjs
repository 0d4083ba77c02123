// What more threads give Sinter and native DuckDB. Runs on one thread and on several take turns in one process.
import { measure, measureAgainst } from './harness/measure.mjs';
import { command, count, keysOf, queryOptions, selectQueries } from './harness/options.mjs';
import { figure, geometricMean, machine, printFigure, printTable, reportFailures, title } from './harness/report.mjs';
import { tpchData, tpchQueries } from './tpch/workload.mjs';
import { trafficData, trafficQueries } from './traffic/workload.mjs';

const WORKLOADS = {
  tpch: { name: 'TPC-H, scale 1', load: () => tpchData({ scale: 1 }), all: tpchQueries },
  traffic: { name: 'Web traffic, 3000000 rows', load: () => trafficData(3e6), all: trafficQueries },
};
const LEAST_GAIN_OF_TWO = 1.6;

const options = {
  only: { help: 'the workloads to run', parse: keysOf(WORKLOADS), default: Object.keys(WORKLOADS).join() },
  threads: { help: 'threads to compare with one', parse: count, default: '2' },
  ...queryOptions,
};

const gain = ({ aloneTime, time }) => aloneTime / time;

await command(options, async ({ only, threads, queries: numbers, runs, warmups, timeout }) => {
  console.log(`${machine()}. Medians of ${runs} runs after ${warmups}, in ms.`);
  for (const { name, load, all } of only.map((key) => WORKLOADS[key])) {
    console.log(`\n${name}`);
    const queries = selectQueries(all, numbers);
    const job = { data: await load(), queries, threads, runs, warmups, timeout, besideOneThread: true };
    const duckdb = await measure({ ...job, engine: 'duckdb' });
    const sinter = await measureAgainst({ ...job, engine: 'sinter' }, duckdb);
    const cells = (outcome) => [outcome.aloneTime, outcome.time, gain(outcome)].map(figure);
    printTable(
      ['Query', 'DuckDB on 1', `on ${threads}`, 'Speed-up', 'Sinter on 1', `on ${threads}`, 'Speed-up'],
      queries.map((query, index) => [title(query), ...cells(duckdb[index]), ...cells(sinter[index])]),
    );
    reportFailures('DuckDB', queries, duckdb);
    reportFailures('Sinter', queries, sinter);
    printFigure("DuckDB's speed-up, geometric mean", geometricMean(duckdb.map(gain)));
    printFigure("Sinter's speed-up, geometric mean", geometricMean(sinter.map(gain)), {
      atLeast: threads === 2 ? LEAST_GAIN_OF_TWO : undefined,
    });
  }
});
