import { assertCount, assertSteps, planOf } from '../plans.js';

const selected = (value, type = '') =>
  planOf(`SELECT ${value} FROM sales ${type} JOIN regions ON day % 6 = regions.id`);

describe('computing on the build side', () => {
  it('works on a small table’s text once for each of its rows', async () => {
    assertSteps(
      await selected("name || '!' AS a, (name || '!') || note AS b"),
      'Project: id, name, name ||',
      'Scan regions',
    );
  });

  it('does not below a join that pads the table', async () => {
    assertCount(await selected("coalesce(name, 'none')", 'LEFT'), 'computed', 0);
  });

  it('does not for arithmetic, or for what can fail', async () => {
    assertCount(await selected('regions.id * 2'), 'computed', 0);
    assertCount(await selected('CASE WHEN units > 20 THEN name::int END'), 'computed', 0);
  });
});
