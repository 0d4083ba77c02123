import assert from 'node:assert/strict';
import fc from 'fast-check';
import { assertCount, context, planOf, planOnly } from '../plans.js';

const ROWS = 6000;
const pageOf = (row) => (row * 7919) % 1800;

describe('grouping before computing', () => {
  before(() => {
    const rows = Array.from({ length: ROWS }, (_, row) => ({
      url:
        row % 50 === 0 ? null : `${pageOf(row) % 2 ? 'HTTP' : 'http'}://site-${pageOf(row) % 7}/é${pageOf(row) >> 1}`,
      own: `row ${row}`,
      few: `Kind ${row % 5}`,
      amount: row % 9 === 0 ? null : BigInt(row % 101),
    }));
    context.registerTable('requests', rows);
  });
  after(() => context.deregisterTable('requests'));

  it('gives the same groups for any keys over one repeated text', () => {
    const keys = [
      'lower(url)',
      "split_part(url, '/', 3)",
      'length(url)',
      "coalesce(url, '') = ''",
      "nullif(left(url, 4), 'http')",
    ];
    const totals = [
      'count(*)',
      'count(amount)',
      'sum(amount)',
      'avg(amount)',
      'min(own)',
      'max(url)',
      'sum(amount) FILTER (WHERE amount > 99)',
    ];
    const property = fc.asyncProperty(fc.subarray(keys, { minLength: 1 }), fc.subarray(totals), async (by, calls) => {
      assertCount(await planOf(`SELECT ${[...by, ...calls]} FROM requests GROUP BY ${by}`), 'Aggregate', 2);
    });
    return fc.assert(property, { numRuns: 30 });
  });

  it('does not where little is saved, or an aggregate has no parts', async () => {
    for (const query of [
      'lower(own), count(*) FROM requests',
      'lower(few), count(*) FROM requests',
      'url || few, count(*) FROM requests',
      'lower(url), median(amount) FROM requests',
      'lower(url), count(*) FROM requests WHERE amount = 3',
    ])
      assertCount(await planOnly(`SELECT ${query} GROUP BY 1`), 'Aggregate', 1);
  });

  it('does not for a plan that is to number no values', async () => {
    const plan = await planOnly('SELECT lower(url), count(*) FROM requests GROUP BY 1', { isFrugal: true });
    assert.doesNotMatch(plan, /by url/);
  });
});
