// The long run of the differential tests. docs/testing.md explains it.

import { parseArgs } from 'node:util';
import { formatFailure, runDifferential } from '../test/differential/differential.js';

const { values } = parseArgs({
  options: {
    queries: { type: 'string', default: '200000' },
    'per-dataset': { type: 'string', default: '250' },
    seed: { type: 'string', default: '1' },
    oracles: { type: 'string' },
    'max-failures': { type: 'string', default: '5' },
    'no-shrink': { type: 'boolean', default: false },
  },
});

const queries = Number(values['per-dataset']);
const started = Date.now();
let [failures, done, totals] = [0, 0, {}];
let isStopped = false;
process.once('SIGINT', () => {
  isStopped = true;
});
for await (const { counts, failure } of runDifferential({
  seed: Number(values.seed),
  datasets: Math.ceil(Number(values.queries) / queries),
  queries,
  oracles: values.oracles?.split(','),
  shrink: !values['no-shrink'],
})) {
  totals = counts;
  done = Object.values(counts).reduce((sum, { same, skipped, different }) => sum + same + skipped + different, 0);
  process.stderr.write(`${done} queries${process.stderr.isTTY ? '\r' : '\n'}`);
  if (failure) console.log(`${formatFailure(failure)}\n`);
  if ((failure && ++failures >= Number(values['max-failures'])) || isStopped) break;
}

console.table(totals);
console.log(`${done} queries in ${Math.round((Date.now() - started) / 1000)} s, ${failures} differences`);
process.exitCode = failures > 0 ? 1 : 0;
