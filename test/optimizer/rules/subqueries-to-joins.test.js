import assert from 'node:assert/strict';
import { assertCount, assertSteps, planOf } from '../plans.js';

describe('turning subqueries into joins', () => {
  const NOT_IN = (outer, inner) =>
    `SELECT id FROM shops WHERE ${outer} NOT IN (SELECT ${inner} FROM shops WHERE size = 1)`;

  it('needs one join for IN in a filter, whatever is NULL', async () => {
    const plan = await planOf('SELECT id FROM shops WHERE referrer IN (SELECT referrer FROM shops WHERE size = 1)');
    assertCount(plan, ' join', 1);
    assertSteps(plan, 'Semi join');
  });

  it('needs one anti join for NOT IN where no NULL is stored', async () => {
    const plan = await planOf(NOT_IN('region', 'id'));
    assertCount(plan, ' join', 1);
    assertSteps(plan, 'Anti join');
  });

  it('asks about NULLs apart, beside a hash join', async () => {
    assertCount(await planOf(NOT_IN('region', 'referrer')), ' join', 2);
    assertCount(await planOf(NOT_IN('referrer', 'id')), ' join', 2);
    const plan = await planOf(NOT_IN('referrer', 'referrer'));
    assertCount(plan, ' join', 3);
    assertSteps(plan, 'Anti join: referrer = referrer');
  });

  it('does not rely on the stored rows when other data may come', async () => {
    assertCount(await planOf(NOT_IN('region', 'id'), { trustFacts: false }), ' join', 3);
  });

  it('computes a costly subquery once for all its marks', async () => {
    const plan = await planOf('SELECT referrer IN (SELECT max(referrer) FROM shops GROUP BY size) FROM shops');
    assertCount(plan, 'Aggregate', 1);
    assertCount(plan, 'Reference', 3);
  });

  it('ignores what cannot change EXISTS', async () => {
    const plan = await planOf(
      'SELECT id FROM shops WHERE EXISTS (SELECT DISTINCT day FROM sales WHERE shop = shops.id ORDER BY day LIMIT 1)',
    );
    assert.doesNotMatch(plan, /Aggregate|Sort|Window|Limit/);
  });
});
