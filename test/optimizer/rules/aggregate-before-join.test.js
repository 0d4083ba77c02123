import { assertSteps, planOf } from '../plans.js';

const grouped = (aggregate, key, options) =>
  planOf(`SELECT ${key}, ${aggregate} FROM shops LEFT JOIN sales ON shop = shops.id GROUP BY ${key}`, options);

describe('aggregating before a join', () => {
  it('groups the many side by the join key', async () => {
    assertSteps(
      await grouped('count(note), sum(units)', 'shops.id'),
      'Aggregate: count(note), sum(units); by shop',
      'Scan sales',
    );
  });

  it('does not where the padded row counts', async () => {
    assertSteps(await grouped('count(*)', 'shops.id'), 'Aggregate', 'Left join');
    assertSteps(await grouped('sum(coalesce(units, 1))', 'shops.id'), 'Aggregate', 'Left join');
  });

  it('does not where a group may hold several rows of the other side', async () => {
    assertSteps(await grouped('sum(units)', 'size'), 'Aggregate', 'Left join');
    assertSteps(await grouped('sum(units)', 'shops.id', { trustFacts: false }), 'Aggregate', 'Left join');
  });
});
