import assert from 'node:assert/strict';
import { runDifferential } from './differential.js';
import { ORACLES } from './oracles.js';

const names = Object.keys(ORACLES);
const IN_MEMORY = names.filter((name) => !ORACLES[name].readsFiles && name !== 'production');
const OVER_FILES = names.filter((name) => ORACLES[name].readsFiles);

const datasets = (scale, queries, seeds) => seeds.map((seed) => ({ seed, scale, queries }));

async function countsOf(schedule, oracles) {
  let totals;
  for await (const { counts, failure } of runDifferential(schedule, { oracles })) {
    assert.ok(!failure, failure);
    totals = counts;
  }
  for (const [oracle, { withRows }] of Object.entries(totals)) {
    assert.ok(withRows >= 3, `Only ${withRows} queries with rows were compared with ${oracle}`);
  }
  return totals;
}

describe('generated queries', function () {
  this.timeout(600_000);

  it('give the same rows in DuckDB and in every way that Sinter can run them', async () => {
    const schedule = [...datasets('small', 150, [1, 2, 3, 4, 5]), ...datasets('medium', 50, [6])];
    const counts = await countsOf(schedule, IN_MEMORY);
    assert.ok(counts.threads.usedThreads >= 10, 'The threads oracle stays on one thread');
    assert.ok(counts.memory.spilled >= 3, 'The memory oracle does not spill');
  });

  it('give the same rows from files as from memory', async () => {
    const counts = await countsOf(
      [...datasets('small', 60, [11, 12, 13]), ...datasets('medium', 25, [14])],
      OVER_FILES,
    );
    assert.ok(counts['file-threads'].usedThreads >= 1, 'No file was read by two threads');
  });
});
