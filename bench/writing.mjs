// Writing a table in memory to files, beside native DuckDB. DuckDB then reads both engines' files, and compares them.
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { SessionContext } from 'sinter-sql';
import { command, count } from './harness/options.mjs';
import { figure, machine, median, printFigure, printTable, reportFailure } from './harness/report.mjs';

const options = {
  rows: { help: 'rows in the table', parse: count, default: '2e6' },
  runs: { help: 'timed writes of each kind, after one that is not', parse: count, default: '3' },
  threads: { help: 'threads for each engine', parse: count, default: '2' },
  only: { help: 'the writes whose names match this pattern', parse: (text) => new RegExp(text, 'i'), default: '.' },
};

const TABLE = (rows) => `CREATE TABLE orders AS SELECT id, CAST((id * 7919) % 500 AS INT) AS shop,
  (id * 48271) % 2147483647 AS customer, 'region ' || CAST((id * 31) % 12 AS VARCHAR) AS region,
  CAST((id * 104729) % 4000000 AS DOUBLE) / 100 AS amount, CAST((id * 613) % 100003 AS DOUBLE) / 100003 AS score,
  DATE '2020-01-01' + CAST((id * 17) % 1461 AS INT) AS day,
  CASE WHEN id % 10 > 0 THEN 'note ' || CAST(id * 2654435761 AS VARCHAR) END AS note FROM range(${rows}) AS t(id)`;
const DIGEST = `count(*), sum(hash(id::BIGINT, shop::INT, customer::BIGINT, region, amount::DOUBLE, score::DOUBLE,
  day::DATE, note))`;

const target = { atMost: 1.5 };
const WRITES = [
  ['Parquet', 'orders.parquet', 'FORMAT parquet', target],
  ['CSV', 'orders.csv', 'FORMAT csv', target],
  ['JSON', 'orders.json', 'FORMAT json', target],
  ['500 partitions', 'orders', 'FORMAT parquet, PARTITION_BY (shop)', target],
  ['Parquet with Zstandard', 'orders.parquet', "FORMAT parquet, COMPRESSION 'zstd'"],
  ['CSV with gzip', 'orders.csv.gz', 'FORMAT csv'],
];

function megabytesIn(folder) {
  const files = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)));
  return files.reduce((total, file) => total + (file.isFile() ? file.size : 0), 0) / 1e6;
}

await command(options, async ({ rows, runs, threads, only }) => {
  console.log(`${machine()}. ${rows} rows, ${threads} threads, medians in ms.`);
  const context = new SessionContext({ threads });
  const duck = await (await DuckDBInstance.create(':memory:', { threads: String(threads) })).connect();
  const engines = [(sql) => context.exec(sql), (sql) => duck.run(sql)];
  for (const run of engines) await run(TABLE(rows));
  const digestOf = async (from) => String((await duck.runAndReadAll(`SELECT ${DIGEST} FROM ${from}`)).getRows());
  const expected = await digestOf('orders');

  async function measure(run, name, file, clause) {
    const [times, processor] = [[], []];
    let megabytes;
    for (let round = 0; round <= runs; round++) {
      const folder = mkdtempSync(join(tmpdir(), 'sinter-writing-'));
      try {
        const [started, used] = [performance.now(), process.cpuUsage()];
        await run(`COPY orders TO '${join(folder, file)}' (${clause})`);
        times.push(performance.now() - started);
        const { user, system } = process.cpuUsage(used);
        processor.push((user + system) / 1000);
        if (round < runs) continue;
        megabytes = megabytesIn(folder);
        const written = join(folder, file.includes('.') ? file : `${file}/*/*.parquet`);
        if ((await digestOf(`'${written}'`)) !== expected) reportFailure(name, 'the written rows differ');
      } finally {
        rmSync(folder, { recursive: true });
      }
    }
    return [median(times.slice(1)), median(processor.slice(1)), times[0], megabytes];
  }

  const results = [];
  for (const [name, file, clause, target] of WRITES.filter(([name]) => only.test(name))) {
    const figures = [];
    for (const run of engines) figures.push(...(await measure(run, name, file, clause)));
    results.push({ name, figures, target });
  }
  printTable(
    ['', ...['Sinter', 'DuckDB'].flatMap((engine) => [engine, 'CPU', 'first', 'MB'])],
    results.map(({ name, figures }) => [name, ...figures.map(figure)]),
  );
  for (const { name, figures, target } of results)
    printFigure(`${name}: over DuckDB's time`, figures[0] / figures[4], target);
});
