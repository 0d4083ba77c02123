import assert from 'node:assert/strict';
import { planOf } from '../plans.js';

const grouped = (keys, options) =>
  planOf(`SELECT ${keys}, median(units) FROM sales JOIN shops ON shop = shops.id GROUP BY ${keys}`, options);
const GROUPS_BY_PRODUCT = /Aggregate: .*; by .*size \* 2/;

describe('deferring group keys', () => {
  it('computes a key that the others determine once for each group', async () => {
    assert.doesNotMatch(await grouped('shops.id, size * 2'), GROUPS_BY_PRODUCT);
    assert.doesNotMatch(await grouped('shop, size * 2 + referrer'), GROUPS_BY_PRODUCT);
    assert.doesNotMatch(await grouped('size, size * 2', { trustFacts: false }), GROUPS_BY_PRODUCT);
  });

  it('does not for a key that splits groups, or may on other data', async () => {
    assert.match(await grouped('region, size * 2'), GROUPS_BY_PRODUCT);
    assert.match(await grouped('shops.id, size * 2 + units'), GROUPS_BY_PRODUCT);
    assert.match(await grouped('shops.id, size * 2', { trustFacts: false }), GROUPS_BY_PRODUCT);
  });
});
