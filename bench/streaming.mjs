// Peak memory while reading a large CSV file. Each task has a process of its own.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { cacheRoot } from './data/cache.mjs';
import { withCsv } from './data/csv.mjs';
import { askDuckDb, quote } from './data/duckdb.mjs';
import { measure, measureAgainst } from './harness/measure.mjs';
import { command, count, positive, queryOptions } from './harness/options.mjs';
import { figure, machine, printFigure, printTable, reportFailure } from './harness/report.mjs';
import { tpchData } from './tpch/workload.mjs';

const TASKS = [
  {
    name: 'filter and group',
    sql: `SELECT l_shipmode, l_returnflag, count(*) AS n, sum(l_extendedprice) AS total FROM lineitem
      WHERE l_quantity < 25 GROUP BY l_shipmode, l_returnflag`,
  },
  { name: 'filtered copy as Parquet', sql: 'SELECT * FROM lineitem WHERE l_quantity < 25', writes: true },
];

const options = {
  size: { help: 'gigabytes of CSV', parse: positive, default: '2' },
  threads: { help: 'threads for each engine', parse: count, default: '1' },
  timeout: { ...queryOptions.timeout, default: '900' },
};

/** An order-independent checksum of every column. @param {string} path */
const fileChecksum = (path) =>
  askDuckDb(`SELECT count(*), sum(hash(*COLUMNS(*))) FROM read_parquet(${quote(path)})`).then(String, String);

async function runTask(task, job, folder) {
  const output = (engine) => (task.writes ? join(folder, `${engine}.parquet`) : undefined);
  const jobFor = (engine) => ({ ...job, engine, queries: [{ ...task, output: output(engine) }] });
  const [duckdb] = await measure(jobFor('duckdb'));
  const [sinter] = await measureAgainst(jobFor('sinter'), [duckdb]);
  if (sinter.error || !task.writes) return { task, duckdb, sinter };
  const [expected, actual] = [await fileChecksum(output('duckdb')), await fileChecksum(output('sinter'))];
  const error = `the file's row count and checksum are ${actual}, expected ${expected}`;
  return { task, duckdb, sinter: actual === expected ? sinter : { error } };
}

await command(options, async ({ size, threads, timeout }) => {
  const data = await withCsv(await tpchData({ scale: size < 1 ? 0.01 : 0.1 }), ['lineitem'], Math.round(size * 1e9));
  console.log(`${machine()}. ${figure(statSync(data.tables[0].csv.path).size / 1e9)} GB of CSV, threads: ${threads}.`);
  const folder = mkdtempSync(join(cacheRoot(), 'written-'));
  const results = [];
  try {
    const job = { data, format: 'csv', first: true, threads, timeout };
    for (const task of TASKS) results.push(await runTask(task, job, folder));
  } finally {
    rmSync(folder, { recursive: true });
  }
  const cells = ({ time, peakBytes }) => [figure(time / 1000), figure(peakBytes / 1e6)];
  printTable(
    ['Task', 'DuckDB s', 'DuckDB peak MB', 'Sinter s', 'Sinter peak MB'],
    results.map(({ task, duckdb, sinter }) => [task.name, ...cells(duckdb), ...cells(sinter)]),
  );
  for (const { task, duckdb, sinter } of results) {
    if (duckdb.error) reportFailure(`DuckDB, ${task.name}`, duckdb.error);
    if (sinter.error) reportFailure(`Sinter, ${task.name}`, sinter.error);
    printFigure(`Sinter's peak MB, ${task.name}`, sinter.peakBytes / 1e6, { atMost: 300 });
  }
});
