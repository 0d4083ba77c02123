// Whether memory stays level, and no handle stays open, over very many runs. Each load runs twice: the second time
// must add nothing to what the first left.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { SessionContext } from 'sinter-sql';
import { figure, machine, printFigure, printTable } from './harness/report.mjs';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

const folder = mkdtempSync(join(tmpdir(), 'sinter-endurance-'));
const context = new SessionContext();
const column = (length, value) => Int32Array.from({ length }, (_, row) => value(row));
context.registerTable('small', { key: column(1000, (row) => row % 10), amount: column(1000, (row) => row) });
context.registerTable('large', { key: column(400_000, (row) => row % 5000), amount: column(400_000, (row) => row) });
await context.table('large').writeParquet(join(folder, 'large.parquet'));
await context.registerParquet('file', join(folder, 'large.parquet'));
const totals = (table, least) =>
  `SELECT key, sum(amount) FROM ${table} WHERE amount > ${least} GROUP BY key ORDER BY 2`;
const answer = async (sql) => (await context.sql(sql)).toArray();
const prepared = await context.prepare(totals('small', '$1'));

let serial = 0;
const LOADS = {
  '100,000 prepared runs': () => {
    for (let run = 0; run < 100_000; run++) prepared.run([run % 1000]);
  },
  '10,000 distinct queries': async () => {
    for (let query = 0; query < 10_000; query++) await answer(totals('small', -serial++));
  },
  '100 queries at once': () =>
    Promise.all(Array.from({ length: 100 }, (_, query) => answer(totals(query % 2 ? 'large' : 'file', query)))),
};

async function settled() {
  // Idle buffers are dropped within ten seconds. V8 keeps compiled source for a few collections.
  await sleep(10_500);
  for (let round = 0; round < 8; round++) collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return { megabytes: (heapUsed + arrayBuffers) / 1e6, files: readdirSync('/dev/fd').length };
}

console.log(`${machine()}. Heap and array buffers after garbage collection.`);
const rows = [];
for (const [name, load] of Object.entries(LOADS)) {
  await load();
  const first = await settled();
  await load();
  rows.push({ name, first, second: await settled() });
}
rmSync(folder, { recursive: true });
printTable(
  ['Load', 'MB after once', 'MB after twice', 'Open files after once', 'Open files after twice'],
  rows.map(({ name, first, second }) => [
    name,
    figure(first.megabytes),
    figure(second.megabytes),
    `${first.files}`,
    `${second.files}`,
  ]),
);
printFigure('Most growth, MB', Math.max(...rows.map(({ first, second }) => second.megabytes - first.megabytes)), {
  atMost: 5,
});
printFigure('Most files left open', Math.max(...rows.map(({ first, second }) => second.files - first.files)), {
  atMost: 0,
});
