import { assertCount, planOf } from '../plans.js';

const walk = (step, seed = 'SELECT 140, 0') =>
  planOf(`WITH RECURSIVE r(at, hops) AS (${seed} UNION ALL ${step} AND hops < 9) SELECT * FROM r`);

describe('keeping a build side across rounds', () => {
  it('builds a table once, on whichever side it stands', async () => {
    assertCount(await walk('SELECT day, hops + 1 FROM sales JOIN r ON sales.id = at * 7 WHERE true'), 'once', 1);
    assertCount(await walk('SELECT day, hops + 1 FROM r JOIN sales ON sales.id = at + 1 WHERE true'), 'once', 1);
  });

  it('keeps outer and semi joins, and joins that the first round does not reach', async () => {
    assertCount(await walk('SELECT referrer, hops + 1 FROM r LEFT JOIN shops ON at = id WHERE true'), 'once', 1);
    assertCount(await walk('SELECT at - 1, hops + 1 FROM r WHERE at IN (SELECT shop FROM sales)'), 'once', 1);
    await walk(`SELECT coalesce(next, at - 1), hops + 1 FROM r LEFT JOIN
      (SELECT a.id, b.size + 100 AS next FROM shops a JOIN shops b ON a.referrer = b.id) ON at = id WHERE true`);
  });

  it('does not thin a kept side by the keys of one round', async () => {
    await walk(
      `SELECT a.id - 1, hops + 1 FROM r JOIN shops a ON at = a.id JOIN sales b ON b.id = a.id
      WHERE b.id + 0 < 150`,
      'VALUES (140, 0), (30, 2)',
    );
  });

  it('builds again for each round of an enclosing recursion', async () => {
    await walk(`SELECT last, hops + 1 FROM r, (WITH RECURSIVE s(n) AS (SELECT 8 UNION SELECT referrer FROM s JOIN shops ON n = id)
      SELECT min(n) AS last FROM s) WHERE true`);
  });

  it('does not keep a volatile side', async () => {
    const volatile = '(SELECT * FROM shops WHERE random() < 2)';
    assertCount(await walk(`SELECT referrer, hops + 1 FROM r JOIN ${volatile} ON at = id WHERE true`), 'once', 0);
  });
});
