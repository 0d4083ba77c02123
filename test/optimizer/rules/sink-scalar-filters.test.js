import assert from 'node:assert/strict';
import { assertCount, assertSteps, context, planOf } from '../plans.js';

const query = (test) => `SELECT count(*) FROM sales JOIN shops ON shop = shops.id WHERE ${test}`;
const sizeOf = (ids) => `(SELECT DISTINCT size FROM shops WHERE id IN (${ids}))`;

describe('sinking comparisons with scalar subqueries', () => {
  it('filters the table before it is joined', async () => {
    assertSteps(await planOf(query(`region = ${sizeOf('2, 9')}`)), 'Inner join: CASE', 'Scan shops');
    assertCount(await planOf(query(`region BETWEEN ${sizeOf('1, 8')} AND ${sizeOf('3, 10')}`)), 'join: CASE', 2);
  });

  it('compares with NULL where there is no row', async () => {
    await planOf(query(`region = ${sizeOf('-1, -2')}`));
    await planOf(query(`nullif(region, 1) IS NOT DISTINCT FROM ${sizeOf('-1, -2')}`));
  });

  it('fails for a second row just when a joined row meets it', async () => {
    const frame = await context.sql(query(`region + 100 = ${sizeOf('1, 2')}`));
    await assert.rejects(frame.toArray(), /more than one row/);
    await planOf(query(`shops.id > 170 AND region = ${sizeOf('1, 2')}`));
  });

  it('leaves a comparison that can fail, or that reads both tables', async () => {
    assertCount(await planOf(query(`10 / (region + 1) = ${sizeOf('2, 9')}`)), 'CASE', 0);
    assertCount(await planOf(query(`region + units = ${sizeOf('2, 9')}`)), 'CASE', 0);
  });
});
