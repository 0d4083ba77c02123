import { assertCount, planOf } from '../plans.js';

const grouped = (aggregate = 'sum(units)', where = 'day < 99', key = 'shop') =>
  `SELECT ${key} AS k, ${aggregate} AS v FROM sales WHERE ${where} GROUP BY ${key}`;
const compared = (first, second) => planOf(`SELECT k, v FROM (${first}) WHERE v > (SELECT avg(v) FROM (${second}))`);

describe('sharing repeated groupings', () => {
  it('computes the same grouping once', async () => {
    assertCount(await compared(grouped(), grouped()), 'Scan sales', 1);
    const nested = `SELECT k % 9 AS k, max(v) AS v FROM (${grouped()}) GROUP BY 1`;
    assertCount(await compared(nested, nested), 'Scan sales', 1);
  });

  it('does not where anything differs', async () => {
    const others = ['max(units)', 'sum(day)', 'sum(DISTINCT units)', 'sum(units) FILTER (WHERE day > 5)'];
    for (const other of [
      ...others.map((call) => grouped(call)),
      grouped(undefined, 'day < 98'),
      grouped(undefined, undefined, 'day'),
    ]) {
      assertCount(await compared(grouped(), other), 'Scan sales', 2);
    }
  });

  it('does not where something is volatile or can fail', async () => {
    for (const where of ['random() < 2', '400 / (day + 1) > 2']) {
      assertCount(await compared(grouped(undefined, where), grouped(undefined, where)), 'Scan sales', 2);
    }
  });
});
