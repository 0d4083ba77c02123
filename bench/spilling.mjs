// A sort, a group-by, a join and a window over a file of about ten times their memoryLimit. Each has a process of its own.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachedFolder } from './data/cache.mjs';
import { command, count } from './harness/options.mjs';
import { figure, machine, printFigure, printTable, reportFailure } from './harness/report.mjs';

const MEGABYTE = 1e6;
const ALLOWANCE = 200;

/** Each gives a column `amount`. Weighting it by place makes the checksum of the sort depend on its order. */
const TASKS = {
  sort: { sql: 'SELECT id, amount, label FROM t ORDER BY key, id', check: 'sum((row_number % 1000) * amount)' },
  'group-by': { sql: 'SELECT key, sum(amount) AS amount, max(label) FROM t GROUP BY key', check: 'sum(amount)' },
  join: {
    sql: 'SELECT a.id, a.amount + b.amount AS amount, a.label, b.label AS other FROM t a JOIN t b ON a.key = b.id',
    check: 'sum(amount)',
  },
  window: {
    sql: 'SELECT id, label, sum(amount) OVER (PARTITION BY key ORDER BY id) AS amount FROM t',
    check: 'sum(amount)',
  },
};

/** Runs in the child. A limit of 0 measures what the query takes without one. */
async function runTask(name, path, limit) {
  const { SessionContext } = await import('sinter-sql');
  const context = new SessionContext({ threads: 2, ...(limit > 0 && { memoryLimit: limit * MEGABYTE }) });
  await context.registerParquet('t', path);
  const start = performance.now();
  let [rows, checksum] = [0, 0];
  for await (const batch of (await context.sql(TASKS[name].sql)).executeStream()) {
    for (const amount of batch.getChild('amount').toArray()) {
      rows++;
      checksum += (name === 'sort' ? rows % 1000 : 1) * Number(amount);
    }
  }
  const peak = (process.resourceUsage().maxRSS * 1024) / MEGABYTE;
  console.log(JSON.stringify({ rows, checksum, peak, seconds: (performance.now() - start) / 1000 }));
}

async function compare({ rows, limit }) {
  const { askDuckDb, quote } = await import('./data/duckdb.mjs');
  const table = `SELECT i AS id, (hash(i) % ${2 * rows})::BIGINT AS key, (hash(i, 1) % 1000)::INT AS amount,
    'label ' || hash(i, 2) AS label FROM range(${rows}) AS r(i)`;
  const folder = await cachedFolder(`spilling-${rows}`, (draft) =>
    askDuckDb(`COPY (${table}) TO ${quote(join(draft, 't.parquet'))}`),
  );
  const path = join(folder, 't.parquet');
  const child = (...args) =>
    JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), 'child', ...args]));
  console.log(`${machine()}. ${rows} rows, memoryLimit ${limit} MB.`);

  const results = [];
  for (const [name, { sql, check }] of Object.entries(TASKS)) {
    const [free, limited] = [child(name, path, 0), child(name, path, limit)];
    const expected = await askDuckDb(`WITH t AS (FROM ${quote(path)})
      SELECT count(*), ${check} FROM (SELECT *, row_number() OVER () AS row_number FROM (${sql}))`);
    if (String(expected) !== String([limited.rows, limited.checksum])) {
      reportFailure(name, `rows and checksum are ${[limited.rows, limited.checksum]}, expected ${expected}`);
    }
    results.push({ name, free, limited });
  }
  printTable(
    ['Task', 'Unlimited s', 'Unlimited peak MB', 'Limited s', 'Limited peak MB'],
    results.map(({ name, free, limited }) => [
      name,
      ...[free.seconds, free.peak, limited.seconds, limited.peak].map(figure),
    ]),
  );
  for (const { name, free, limited } of results) {
    printFigure(`Peak MB, ${name}`, limited.peak, { atMost: limit + ALLOWANCE });
    printFigure(`Time over the unlimited, ${name}`, limited.seconds / free.seconds, { atMost: 2 });
  }
}

const [mode, name, path, limit] = process.argv.slice(2);
const options = {
  rows: { help: 'rows in the file', parse: count, default: '8000000' },
  limit: { help: 'memoryLimit in MB', parse: count, default: '40' },
};
await (mode === 'child' ? runTask(name, path, Number(limit)) : command(options, compare));
