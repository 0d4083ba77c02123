import assert from 'node:assert/strict';
import { LARGE_QUERIES, largeQueryContext, lastValueOf } from '../support/large-queries.js';

describe('a large query', () => {
  const context = largeQueryContext();
  for (const { name, build, last } of LARGE_QUERIES) {
    it(`runs with ${name}`, async () => assert.equal(await lastValueOf(await build(context)), last));
  }
});
