// How time and memory grow when the log of web traffic has ten times the rows, beside native DuckDB.
import { measure, measureAgainst } from './harness/measure.mjs';
import { command, count, queryOptions, selectQueries } from './harness/options.mjs';
import { figure, geometricMean, machine, printFigure, printTable, reportFailures, title } from './harness/report.mjs';
import { trafficData, trafficQueries } from './traffic/workload.mjs';

const options = {
  rows: { help: 'rows in the smaller log', parse: count, default: '1e6' },
  threads: { help: 'threads for each engine', parse: count, default: '2' },
  ...queryOptions,
  queries: { ...queryOptions.queries, default: '3,7,8,12,13,16,17,20,21,24,26' },
  runs: { ...queryOptions.runs, default: '3' },
};

const FACTOR = 10;
/** A sort has a logarithm more to do, and a larger hash table misses the cache more often. */
const MOST_TIME_GROWTH = 1.5 * FACTOR;

async function runBoth(rows, queries, { threads, runs, warmups, timeout }) {
  const job = { data: await trafficData(rows), queries, threads, runs, warmups, timeout };
  const duckdb = await measure({ ...job, engine: 'duckdb' });
  const sinter = await measureAgainst({ ...job, engine: 'sinter' }, duckdb);
  reportFailures(`DuckDB, ${rows} rows`, queries, duckdb);
  reportFailures(`Sinter, ${rows} rows`, queries, sinter);
  return { duckdb, sinter };
}

await command(options, async (values) => {
  const queries = selectQueries(trafficQueries, values.queries);
  console.log(`${machine()}. ${values.rows} rows and ${FACTOR} times as many, ${values.threads} threads, warm.`);
  const [small, large] = [
    await runBoth(values.rows, queries, values),
    await runBoth(FACTOR * values.rows, queries, values),
  ];
  const growths = (engine) => queries.map((_, index) => large[engine][index].time / small[engine][index].time);
  const peak = (outcomes) => Math.max(...outcomes.map(({ peakBytes }) => peakBytes));
  const memoryGrowth = (engine) => peak(large[engine]) / peak(small[engine]);
  const cells = (engine, index) => [small[engine][index].time, large[engine][index].time, growths(engine)[index]];
  printTable(
    ['Query', 'DuckDB ms', 'Larger', 'Growth', 'Sinter ms', 'Larger', 'Growth'],
    queries.map((query, index) => [
      title(query),
      ...[...cells('duckdb', index), ...cells('sinter', index)].map(figure),
    ]),
  );
  printFigure("Growth of DuckDB's time, geometric mean", geometricMean(growths('duckdb')));
  printFigure("Growth of Sinter's time, geometric mean", geometricMean(growths('sinter')), {
    atMost: MOST_TIME_GROWTH,
  });
  printFigure("Growth of DuckDB's peak memory", memoryGrowth('duckdb'));
  printFigure("Growth of Sinter's peak memory", memoryGrowth('sinter'), { atMost: FACTOR });
});
