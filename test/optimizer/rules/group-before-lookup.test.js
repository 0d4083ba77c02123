import { assertCount, assertSteps, planOf } from '../plans.js';

const grouped = (aggregates, join, keys = 'name') =>
  planOf(`SELECT ${keys}, ${aggregates} FROM sales ${join} GROUP BY ${keys}`, { trustFacts: false });
const BY_REGION = 'JOIN regions ON day % 5 = regions.id';

describe('grouping before a lookup', () => {
  it('groups by the join key, and merges by the text', async () => {
    const plan = await grouped('count(*), avg(units), max(note)', BY_REGION);
    assertCount(plan, 'Aggregate', 2);
    assertSteps(plan, 'Aggregate', 'Scan sales');
  });

  it('counts a group once for each of its matches', async () => {
    assertCount(await grouped('count(*), sum(day)', 'JOIN shops ON units = size', 'region % 2'), 'Aggregate', 2);
  });

  it('does not where an argument can fail, or reads the table', async () => {
    assertCount(await grouped('sum(100 / (units + 1))', BY_REGION), 'Aggregate', 1);
    assertCount(await grouped('sum(units * regions.id)', BY_REGION), 'Aggregate', 1);
  });

  it('does not where there are about as many groups as rows', async () => {
    assertCount(await grouped('sum(units)', BY_REGION, 'name, sales.id'), 'Aggregate', 1);
  });

  it('does not for an outer join, or an aggregate that cannot be merged', async () => {
    assertCount(await grouped('count(*)', `LEFT ${BY_REGION}`), 'Aggregate', 1);
    assertCount(await grouped('median(units)', BY_REGION), 'Aggregate', 1);
  });
});
