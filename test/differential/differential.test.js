import assert from 'node:assert/strict';
import { formatFailure, runDifferential } from './differential.js';

describe('generated queries', () => {
  it('give the same rows in DuckDB and in every way that Sinter can run them', async function () {
    this.timeout(300_000);
    let totals;
    for await (const { counts, failure } of runDifferential({ seed: 1, datasets: 6, queries: 100 })) {
      assert.ok(!failure, failure && formatFailure(failure));
      totals = counts;
    }
    for (const [oracle, { withRows }] of Object.entries(totals)) {
      assert.ok(withRows >= 5, `Only ${withRows} queries with rows were compared with ${oracle}`);
    }
  });
});
