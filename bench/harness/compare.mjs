// Runs workloads on Sinter beside native DuckDB, and reports the ratios.
import { readFileSync, writeFileSync } from 'node:fs';
import { measure, measureAgainst } from './measure.mjs';
import { selectQueries } from './options.mjs';
import { figure, geometricMean, machine, printFigure, printTable, reportFailures, title } from './report.mjs';

/**
 * @typedef {object} Workload
 * @property {string} title
 * @property {import('../data/dataset.mjs').Dataset} data
 * @property {import('./measure.mjs').Query[]} queries
 * @property {'csv' | 'parquet'} [format] read files in each run; there is then no separate first run
 * @property {Record<string, string>} [settings] DuckDB's
 * @property {{ warm?: number, worst?: number, first?: number, memory?: number }} targets
 */

const peakBytes = (outcomes) => Math.max(...outcomes.map((outcome) => outcome.peakBytes).filter(Boolean));
const ratios = (outcomes, reference) => outcomes.map(({ time }, index) => time / reference[index].time);
const meanRatio = (outcomes, reference) => geometricMean(ratios(outcomes, reference).filter(Number.isFinite));

function fromBaseline(path, { data, format, threads, queries }) {
  const { runs } = JSON.parse(readFileSync(path, 'utf8'));
  const run = runs.find((run) => run.data === data.name && run.format === format && run.threads === threads);
  return queries.map(({ name, sql }) => {
    const outcome = run?.duckdb[run.queries.findIndex((query) => query.sql === sql)];
    if (!outcome) throw new Error(`${path} has no ${name} for ${data.name} with --threads ${threads}.`);
    return outcome;
  });
}

async function runBoth({ data, queries: all, format, settings }, threads, options) {
  const { runs, warmups, timeout, baseline, queries: numbers } = options;
  const queries = selectQueries(all, numbers);
  const job = { data, format, settings, threads, runs, warmups, timeout, queries };
  const duckdb = baseline ? fromBaseline(baseline, job) : await measure({ ...job, engine: 'duckdb' });
  const first = format ? [] : await measureAgainst({ ...job, engine: 'sinter', first: true }, duckdb);
  const warm = await measureAgainst({ ...job, engine: 'sinter' }, duckdb);
  return { data: data.name, arrowBytes: data.arrowBytes, format, threads, queries, duckdb, warm, first };
}

function printQueries({ queries, duckdb, warm, first }) {
  const cells = (outcome, { time }) => [outcome.error ? 'failed' : figure(outcome.time), figure(outcome.time / time)];
  const rows = queries.map((query, index) => [
    title(query),
    String(duckdb[index].digest?.rowCount ?? '-'),
    figure(duckdb[index].time),
    ...cells(warm[index], duckdb[index]),
    ...(first.length ? cells(first[index], duckdb[index]) : []),
  ]);
  const head = ['Query', 'Rows', 'DuckDB ms', 'Sinter ms', 'Ratio'];
  printTable(first.length ? [...head, 'First run ms', 'Ratio'] : head, rows);
  reportFailures('DuckDB', queries, duckdb);
  reportFailures('Sinter', queries, warm);
  const onlyFirst = first.map((outcome, index) => (outcome.error === warm[index].error ? {} : outcome));
  reportFailures("Sinter's first run", queries, onlyFirst);
}

function printSummary({ queries, duckdb, warm, first, arrowBytes }, targets) {
  const warmRatios = ratios(warm, duckdb);
  const counted = warmRatios.filter(Number.isFinite);
  const worst = Math.max(...counted);
  const peak = peakBytes([...warm, ...first]);
  // A mean that leaves out failed queries meets no target.
  const judge = (outcomes, atMost) => (outcomes.some(({ error }) => error) ? {} : { atMost });
  const label = `Geometric mean, warm (${counted.length} of ${queries.length} queries)`;
  printFigure(label, geometricMean(counted), judge(warm, targets.warm));
  printFigure(`Worst ratio (${queries[warmRatios.indexOf(worst)]?.name ?? 'none'})`, worst, judge(warm, targets.worst));
  if (first.length) printFigure('Geometric mean, first run', meanRatio(first, duckdb), judge(first, targets.first));
  printFigure("DuckDB's peak memory, MB", peakBytes(duckdb) / 1e6);
  printFigure("Sinter's peak memory, MB", peak / 1e6);
  if (!first.length) return;
  printFigure('Arrow size of the tables, MB', arrowBytes / 1e6);
  printFigure("Sinter's peak memory over the Arrow size", peak / arrowBytes, judge(warm, targets.memory));
}

/** @param {Workload[]} workloads @param {object} options the values of `comparisonOptions` */
export async function compareWithDuckDb(workloads, options) {
  const runs = [];
  console.log(
    `${machine()}. Medians of ${options.runs} runs after ${options.warmups}; a ratio is Sinter's time over DuckDB's warm time.`,
  );
  for (const workload of workloads) {
    for (const threads of options.threads) {
      console.log(`\n${workload.title}, ${threads} ${threads === 1 ? 'thread' : 'threads'}`);
      if (options.baseline) console.log(`BASELINE: DuckDB's figures are from ${options.baseline}. For tuning only.`);
      const run = await runBoth(workload, threads, options);
      printQueries(run);
      printSummary(run, workload.targets);
      runs.push(run);
    }
  }
  if (options.json) writeFileSync(options.json, JSON.stringify({ machine: machine(), options, runs }));
}
