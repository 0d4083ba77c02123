import { assertCount, planOf } from '../plans.js';

const totals = (...queries) => planOf(`SELECT ${queries.map((query, at) => `(SELECT ${query}) AS c${at}`)}`);
const JOINED = 'FROM sales JOIN shops ON shop = shops.id';

describe('merging totals', () => {
  it('computes totals of the same rows in one pass', async () => {
    const plan = await totals('count(*) FROM sales WHERE day < 9', 'max(note) FROM sales WHERE day < 9');
    assertCount(plan, 'Scan sales', 1);
    assertCount(plan, 'FILTER', 0);
  });

  it('gives each aggregate its own filter, also where that keeps all rows or none', async () => {
    const plan = await totals(
      `sum(units) ${JOINED} WHERE size = 1 AND day > 5`,
      `count(note) FILTER (WHERE units > 2) ${JOINED} WHERE referrer > 9 AND day > 5`,
      `count(*) ${JOINED} WHERE size = 77 AND day > 5`,
      `avg(day) ${JOINED} WHERE day > 5`,
    );
    assertCount(plan, 'Scan sales', 1);
  });

  it('does not where the joins differ, or the filters of two tables', async () => {
    assertCount(
      await totals(`count(*) ${JOINED}`, 'count(*) FROM sales JOIN shops ON day = shops.id'),
      'Scan sales',
      2,
    );
    assertCount(await totals(`count(*) ${JOINED} WHERE size = 1`, `count(*) ${JOINED} WHERE day = 1`), 'Scan sales', 2);
  });

  it('does not where something can fail', async () => {
    const plan = await totals(`sum(10 / size) ${JOINED} WHERE size > 0`, `count(*) ${JOINED} WHERE size = 0`);
    assertCount(plan, 'Scan sales', 2);
  });
});
