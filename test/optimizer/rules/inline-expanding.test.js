import { assertCount, planOf } from '../plans.js';

const readTwice = (definition) =>
  planOf(`WITH pairs AS (${definition})
    SELECT name FROM regions WHERE id IN (SELECT x FROM pairs WHERE y = 3) AND id NOT IN (SELECT y FROM pairs WHERE x > 190)`);
const pairs = (condition) => `SELECT a.id AS x, b.id AS y FROM shops a JOIN shops b ON ${condition}`;

describe('inlining a common table that expands', () => {
  it('computes joins that multiply rows in each reader', async () => {
    assertCount(await readTwice(pairs('a.size = b.size')), 'Reference pairs', 0);
  });

  it('keeps one that does not multiply, or that may give other rows the next time', async () => {
    assertCount(await readTwice(pairs('a.id = b.referrer')), 'With pairs', 1);
    assertCount(await readTwice(pairs('a.size = b.size AND random() < 2')), 'With pairs', 1);
  });
});
