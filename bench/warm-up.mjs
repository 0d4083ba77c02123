// What `prepare(text, { warmUp: true })` gains on the first real run. Each trial has a process of its own.
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { SessionContext } from 'sinter-sql';
import { figure, machine, printTable } from './harness/report.mjs';

const ROWS = 100_000;
const TRIALS = 7;
const QUERY = 'SELECT shop, sum(amount) AS total FROM sales WHERE amount >= $1 GROUP BY shop ORDER BY total DESC';

async function trial(warmUp) {
  const context = new SessionContext({ threads: 1 });
  const column = (bound) => Int32Array.from({ length: ROWS }, () => Math.random() * bound);
  context.registerTable('sales', { shop: column(50), amount: column(1000) });
  const start = performance.now();
  const query = await context.prepare(QUERY, { warmUp });
  const preparing = performance.now() - start;
  // A server prepares at start-up, and its first request comes later.
  await sleep(100);
  const first = performance.now();
  query.run([100]);
  return [preparing, performance.now() - first];
}

const [mode] = process.argv.slice(2);
if (mode) {
  console.log(JSON.stringify(await trial(mode === 'with')));
} else {
  const median = (values) => values.sort((a, b) => a - b)[TRIALS >> 1];
  const rows = ['without', 'with'].map((name) => {
    const run = () => JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), name]));
    const trials = Array.from({ length: TRIALS }, run);
    return [name, ...[0, 1].map((part) => figure(median(trials.map((times) => times[part]))))];
  });
  console.log(`${machine()}. Filter, group and sort over ${ROWS} rows, medians of ${TRIALS} processes.`);
  printTable(['Warm-up', 'Prepare ms', 'First run ms'], rows);
}
