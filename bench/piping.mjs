// The peak memory of the command while a long text is piped through it. The text is made as it is sent.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { command, count, positive } from './harness/options.mjs';
import { figure, machine, printFigure, printTable, reportFailure } from './harness/report.mjs';

const COMMAND = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const REPORT_PEAK = "process.on('exit', () => console.error(process.resourceUsage().maxRSS))";
const BLOCK_ROWS = 100_000;

const visit = (id) => ({
  id,
  day: `2024-03-${10 + (id % 20)}`,
  status: 200 + (id % 7),
  path: `/items/${(id * 7919) % 1e6}/details?ref=${id}`,
});
const asCsv = (row) => Object.values(row).join();

/** Each prints one line for each of `lines(rows)`. */
const TASKS = [
  {
    name: 'CSV, grouped',
    head: 'id,day,status,path\n',
    line: asCsv,
    sql: "SELECT status, count(*), max(path) FROM '-' GROUP BY status",
    lines: () => 7,
  },
  { name: 'CSV, every row as JSON', head: 'id,day,status,path\n', line: asCsv, sql: "FROM '-'", lines: (rows) => rows },
  {
    name: 'JSON, filtered',
    head: '',
    line: JSON.stringify,
    sql: "FROM '-' WHERE id % 10 = 0",
    lines: (rows) => rows / 10,
  },
];

async function countLines(stream) {
  let lines = 0;
  for await (const bytes of stream) for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) lines++;
  return lines;
}

async function runTask({ name, head, line, sql, lines }, bytes) {
  const block = Buffer.from(Array.from({ length: BLOCK_ROWS }, (_, id) => `${line(visit(id))}\n`).join(''));
  const blocks = Math.ceil(bytes / block.length);
  const started = performance.now();
  const flags = ['--import', `data:text/javascript,${encodeURIComponent(REPORT_PEAK)}`];
  const child = spawn(process.execPath, [...flags, COMMAND, '--format', 'ndjson', '-c', sql]);
  const sending = pipeline(Readable.from([head, ...new Array(blocks).fill(block)]), child.stdin).catch(() => {});
  const [printed, stderr, [status]] = await Promise.all([
    countLines(child.stdout),
    text(child.stderr),
    once(child, 'exit'),
    sending,
  ]);
  const expected = lines(blocks * BLOCK_ROWS);
  if (status !== 0 || printed !== expected) reportFailure(name, `${printed} of ${expected} lines. ${stderr}`);
  return { name, seconds: (performance.now() - started) / 1000, peak: (Number(stderr) * 1024) / 1e6 };
}

const options = {
  size: { help: 'gigabytes to pipe in', parse: positive, default: '2' },
  task: { help: 'the one task to run, by number', parse: count },
};

await command(options, async ({ size, task: only }) => {
  console.log(`${machine()}. ${figure(size)} GB on standard input.`);
  const results = [];
  for (const task of only ? TASKS.slice(only - 1, only) : TASKS) results.push(await runTask(task, size * 1e9));
  printTable(
    ['Task', 's', 'Peak MB'],
    results.map(({ name, seconds, peak }) => [name, figure(seconds), figure(peak)]),
  );
  for (const { name, peak } of results) printFigure(`Peak MB, ${name}`, peak, { atMost: 300 });
});
