import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { estimateRows } from '../../../dist/internals.js';
import { optimizedPlan } from '../plans.js';

const estimate = async (sql, options) => estimateRows(await optimizedPlan(sql, options));
const assertNear = (actual, expected) =>
  assert.ok(actual > expected / 1.5 && actual < expected * 1.5, `${actual} is not near ${expected}`);

describe('sampling tables', () => {
  it('tries any expression that cannot fail', async () => {
    assertNear(await estimate("SELECT id FROM sales WHERE units + day > 10 AND coalesce(note, 'n') LIKE 'n%'"), 3940);
  });

  it('tries a small table whole', async () => {
    const sql = 'SELECT units FROM sales JOIN shops ON shop = shops.id WHERE size * region = 24';
    assertNear(await estimate(sql), 107);
  });

  it('does not count again what alternatives have told each of their tables', async () => {
    const either = '(units = 1 AND size = 1) OR (units = 2 AND size = 2)';
    assertNear(await estimate(`SELECT day FROM sales JOIN shops ON shop = shops.id WHERE ${either}`), 106);
  });

  it('guesses at one that can fail', async () => {
    const sql = 'SELECT id FROM sales WHERE 10 / units > 0';
    assert.equal(await estimate(sql), await estimate(sql, { sample: undefined }));
  });

  it('judges two bounds on a column together without a sample', async () => {
    assertNear(await estimate('SELECT id FROM sales WHERE day BETWEEN 180 AND 189', { sample: undefined }), 110);
  });

  it('takes the days that a filter leaves of a long calendar to have facts', async () => {
    const context = new SessionContext();
    await context.sql('CREATE TABLE facts AS SELECT 2000 + value % 200 AS day FROM range(4000)');
    await context.sql(
      'CREATE TABLE days AS SELECT value AS day, value / 100 AS term, value % 7 AS dow FROM range(9000)',
    );
    const joined = async (where) => {
      const frame = await context.sql(`EXPLAIN ANALYZE SELECT 1 FROM facts JOIN days USING (day) WHERE ${where}`);
      const { plan } = (await frame.toArray()).find((row) => row.plan_type === 'logical_plan');
      return Number(/join.*estimated ([\d,]+)/.exec(plan)[1].replaceAll(',', ''));
    };
    assertNear(await joined('term = 20'), 2000);
    assertNear(await joined('dow = 1'), 571);
  });
});
