// Holds each conformance group at the level that it has reached. Raise a floor when its group improves.

import { readFileSync } from 'node:fs';

/** The share of scored records that must pass, in percent. */
const FLOORS = {
  'sqlite/select': 100,
  'sqlite/random': 100,
  'datafusion/core': 98.9,
  'datafusion/nested': 99.3,
  'datafusion/files': 98.7,
};

const { groups } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
let failed = 0;
for (const [group, floor] of Object.entries(FLOORS)) {
  const { score } = groups[group];
  const percent = (100 * score.passed) / (score.passed + score.failed);
  if (percent < floor) failed++;
  console.log(`${percent < floor ? 'FAIL ' : ''}${group}: ${percent.toFixed(2)}%, floor ${floor}%`);
}
console.log(`floors: ${Object.keys(FLOORS).length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
