import { assertCount, assertSteps, planOf, planOnly } from '../plans.js';

describe('pushing limits down', () => {
  it('makes a top-k of a sort, with room for the offset', async () => {
    assertSteps(await planOf('SELECT day FROM sales ORDER BY id DESC LIMIT 10'), 'Sort: id DESC; top 10');
    assertSteps(
      await planOf('SELECT day FROM sales ORDER BY id LIMIT 10 OFFSET 5'),
      'Limit: skip 5; fetch 10',
      'Sort: id; top 15',
    );
    assertSteps(await planOnly('SELECT day FROM sales ORDER BY id LIMIT $n'), 'Sort: id; top $n');
  });

  it('does not pass a filter', async () => {
    const plan = await planOf(
      'SELECT * FROM (SELECT id FROM sales ORDER BY id) WHERE id % 2 = 0 AND random() < 2 LIMIT 3',
    );
    assertCount(plan, 'top', 0);
  });
});
