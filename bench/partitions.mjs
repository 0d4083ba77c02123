// Reading a table of many partition folders, and a sorted file through a join, beside native DuckDB.
// Every run of either engine lists the folders and reads the footers anew.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { SessionContext } from 'sinter-sql';
import { quote } from './data/duckdb.mjs';
import { command, count, queryOptions } from './harness/options.mjs';
import { figure, machine, printFigure, printTable } from './harness/report.mjs';

const options = {
  rows: {
    help: 'rows in the partitioned table; the sorted file has three times as many',
    parse: count,
    default: '2e6',
  },
  folders: { help: 'partition folders', parse: count, default: '500' },
  threads: { help: 'threads for each engine', parse: count, default: '2' },
  runs: queryOptions.runs,
  warmups: queryOptions.warmups,
};

const TOTALS = 'SELECT count(*) AS n, CAST(sum(amount) AS BIGINT) AS total';
const QUERIES = [
  { name: 'one folder', target: 1.5, sql: `${TOTALS} FROM parts WHERE shop = '7'` },
  {
    name: 'one folder, without merging schemas',
    reading: { unionByName: false },
    sql: `${TOTALS} FROM parts WHERE shop = '7'`,
  },
  {
    name: 'one folder, where DuckDB merges schemas too',
    sql: `${TOTALS} FROM parts WHERE shop = '7'`,
    theirs: `${TOTALS} FROM merged WHERE shop = '7'`,
  },
  { name: 'all folders', target: 1.5, sql: `${TOTALS} FROM parts WHERE id % 3 = 0` },
  { name: 'a month by bounds', sql: `${TOTALS} FROM facts WHERE day BETWEEN 420 AND 449` },
  { name: 'a month by a join', sql: `${TOTALS} FROM facts JOIN calendar USING (day) WHERE month = 14` },
];

async function median(run, { runs, warmups }) {
  const times = [];
  let result;
  for (let turn = -warmups; turn < runs; turn++) {
    const start = performance.now();
    result = await run();
    if (turn >= 0) times.push(performance.now() - start);
  }
  return { time: times.sort((a, b) => a - b)[runs >> 1], result: result.map(Number) };
}

async function compare(folder, values) {
  const { rows, folders, threads } = values;
  const settings = { threads: String(threads), enable_external_file_cache: 'false' };
  const duckdb = await (await DuckDBInstance.create(':memory:', settings)).connect();
  const paths = { parts: join(folder, 'parts'), facts: join(folder, 'f.parquet'), calendar: join(folder, 'c.parquet') };
  const columns = "i AS id, (hash(i, 'amount') % 10000)::INT AS amount, 'note ' || hash(i) % 1000 AS note";
  await duckdb.run(`
    COPY (SELECT ${columns}, i * ${folders} // ${rows} AS shop FROM range(${rows}) AS r(i)) TO ${quote(paths.parts)}
      (FORMAT parquet, PARTITION_BY shop);
    COPY (SELECT ${columns}, (i * 1080 // ${3 * rows})::INT AS day FROM range(${3 * rows}) AS r(i)) TO ${quote(paths.facts)};
    COPY (SELECT i::INT AS day, i // 30 AS month FROM range(1080) AS r(i)) TO ${quote(paths.calendar)};
    CREATE VIEW parts AS FROM ${quote(join(paths.parts, '*/*.parquet'))};
    CREATE VIEW merged AS FROM read_parquet(${quote(join(paths.parts, '*/*.parquet'))}, union_by_name = true);
    CREATE VIEW facts AS FROM ${quote(paths.facts)};
    CREATE VIEW calendar AS FROM ${quote(paths.calendar)}`);
  const measured = [];
  for (const query of QUERIES) {
    const { sql } = query;
    const theirs = await median(async () => (await duckdb.runAndReadAll(query.theirs ?? sql)).getRows()[0], values);
    const ours = await median(async () => {
      const context = new SessionContext({ threads });
      for (const [name, path] of Object.entries(paths))
        if (sql.includes(name)) await context.registerParquet(name, path, query.reading);
      return Object.values((await (await context.sql(sql)).toArray())[0]);
    }, values);
    assert.deepEqual(ours.result, theirs.result, query.name);
    measured.push({ ...query, times: [theirs.time, ours.time, ours.time / theirs.time] });
  }
  console.log(`${machine()}. ${rows} rows in ${folders} folders, ${threads} threads. Medians of ${values.runs} runs.`);
  printTable(
    ['Query', 'DuckDB ms', 'Sinter ms', 'Ratio'],
    measured.map(({ name, times }) => [name, ...times.map((time) => figure(time))]),
  );
  for (const { name, times, target } of measured)
    if (target) printFigure(`Ratio, ${name}`, times[2], { atMost: target });
}

await command(options, async (values) => {
  const folder = mkdtempSync(join(tmpdir(), 'sinter-partitions-'));
  try {
    await compare(folder, values);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
