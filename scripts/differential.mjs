// The long run of the differential tests. docs/testing.md explains it.

import { parseArgs } from 'node:util';
import { runDifferential, scheduleFrom } from '../test/differential/differential.js';
import { ORACLES } from '../test/differential/oracles.js';

const { values } = parseArgs({
  options: {
    queries: { type: 'string', default: '300000' },
    'per-dataset': { type: 'string' },
    seed: { type: 'string', default: '1' },
    scale: { type: 'string' },
    oracles: { type: 'string' },
    'max-failures': { type: 'string', default: '5' },
    'no-shrink': { type: 'boolean', default: false },
  },
});

const started = Date.now();
let [failures, totals] = [0, {}];
let isStopped = false;
process.once('SIGINT', () => {
  isStopped = true;
});

const done = (isCounted = () => true) =>
  Object.entries(totals).reduce(
    (sum, [name, { same, skipped, different }]) => sum + (isCounted(ORACLES[name]) ? same + skipped + different : 0),
    0,
  );

const queries = values['per-dataset'] && Number(values['per-dataset']);
const schedule = scheduleFrom(Number(values.seed), { scale: values.scale, queries });
const options = { oracles: values.oracles?.split(','), shrinks: !values['no-shrink'] };
for await (const { counts, failure } of runDifferential(schedule, options)) {
  totals = counts;
  process.stderr.write(`${done()} queries${process.stderr.isTTY ? '\r' : '\n'}`);
  if (failure) console.log(`${failure}\n`);
  if (failure && ++failures >= Number(values['max-failures'])) break;
  if (isStopped || done() >= Number(values.queries)) break;
}

console.table(totals);
const seconds = Math.round((Date.now() - started) / 1000);
const throughFiles = done((oracle) => oracle?.readsFiles);
console.log(`${done()} queries, ${throughFiles} of them through files, in ${seconds} s: ${failures} differences`);
process.exitCode = failures > 0 ? 1 : 0;
