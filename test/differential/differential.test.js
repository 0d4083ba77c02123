import assert from 'node:assert/strict';
import { runDifferential } from './differential.js';

const datasets = (scale, queries, seeds) => seeds.map((seed) => ({ seed, scale, queries }));

async function countsOf(schedule, oracles) {
  let totals;
  for await (const { counts, failure } of runDifferential(schedule, { oracles })) {
    assert.ok(!failure, failure);
    totals = counts;
  }
  return totals;
}

describe('generated queries', function () {
  this.timeout(600_000);

  it('give the same rows in DuckDB and in every way that Sinter can run them', async () => {
    const schedule = [...datasets('small', 100, [1, 2, 3, 4, 5]), ...datasets('medium', 60, [6, 7])];
    const { production, ...counts } = await countsOf(schedule);
    for (const [oracle, { withRows }] of Object.entries(counts)) {
      assert.ok(withRows >= 3, `Only ${withRows} queries with rows were compared with ${oracle}`);
    }
    assert.ok(counts.threads.usedThreads >= 10, 'The threads oracle stays on one thread');
    assert.ok(counts.memory.spilled >= 3, 'The memory oracle does not spill');
  });
});
