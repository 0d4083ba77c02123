// TPC-H Q6 over HTTP with a delay on each request, beside the same file read locally.
// The server has a process of its own, and each run starts from a new context.

import { deepStrictEqual } from 'node:assert';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { SessionContext } from 'sinter-sql';
import { command, count, positive } from './harness/options.mjs';
import { figure, machine, median, printFigure, printTable } from './harness/report.mjs';
import { tpchData, tpchQueries } from './tpch/workload.mjs';

const options = {
  scale: { help: 'TPC-H scale factor', parse: positive, default: '1' },
  delay: { help: 'milliseconds added to each request', parse: count, default: '50' },
  runs: { help: 'runs after the first', parse: count, default: '5' },
  threads: { help: 'threads (default: one for each core)', parse: count },
};

async function timed(source, settings) {
  const started = performance.now();
  const context = new SessionContext(settings);
  await context.registerParquet('lineitem', source);
  const rows = await context.query(tpchQueries[5].sql, [], { decimal: 'string' });
  return { rows, time: performance.now() - started };
}

await command(options, async ({ scale, delay, runs, threads }) => {
  const { parquet } = (await tpchData({ scale })).tables.find(({ name }) => name === 'lineitem');
  const server = fork(new URL('remote/server.mjs', import.meta.url), [parquet, String(delay)]);
  const [local, remote] = [[], []];
  let traffic;
  try {
    const [url] = await once(server, 'message');
    for (let run = 0; run <= runs; run++) {
      const [near, far] = [await timed(parquet, { threads }), await timed(url, { threads, allowUrls: [url] })];
      deepStrictEqual(far.rows, near.rows);
      local.push(near.time);
      remote.push(far.time);
      server.send('count');
      [traffic] = await once(server, 'message');
    }
  } finally {
    server.kill();
  }
  console.log(`${machine()}. ${figure(statSync(parquet).size / 1e6)} MB of Parquet, ${delay} ms of delay.`);
  const row = (name, [first, ...later]) => [name, figure(first), figure(median(later))];
  printTable(['Q6', 'First run, ms', 'Median of the rest, ms'], [row('Local', local), row('Over HTTP', remote)]);
  console.log(`Each run makes ${traffic.requests} requests, for ${figure(traffic.bytes / 1e6)} MB.`);
  const atMost = (time) => ({ atMost: Math.round(2 * time + 500) });
  printFigure('Q6 over HTTP, first run, ms', remote[0], atMost(local[0]));
  printFigure('Q6 over HTTP, median, ms', median(remote.slice(1)), atMost(median(local.slice(1))));
});
