import assert from 'node:assert/strict';
import { assertCount, context, planOf } from '../plans.js';

const groupingsOf = async (sql, count, options) => assertCount(await planOf(sql, options), 'Aggregate', count);

describe('dropping groupings', () => {
  it('does not make distinct rows distinct again', () =>
    groupingsOf('SELECT DISTINCT shop, note FROM sales EXCEPT SELECT id, name FROM regions', 1));

  it('takes the aggregates of a row that is alone in its group from that row', () =>
    groupingsOf('SELECT id, size + 1, count(*), min(referrer), max(size), sum(referrer) FROM shops GROUP BY 1, 2', 0));

  it('takes long texts for a key until one of them repeats', async () => {
    await context.exec("CREATE TABLE people AS SELECT 'person ' || value AS name FROM range(9000)");
    const sql = 'SELECT max(n) AS most FROM (SELECT name, count(*) AS n FROM people GROUP BY name)';
    await groupingsOf(sql, 1);
    const query = await context.prepare(sql);
    assert.deepEqual(await query.toArray(), [{ most: 1 }]);
    await context.exec("INSERT INTO people VALUES ('person 8999')");
    assert.deepEqual(await query.toArray(), [{ most: 2 }]);
    await context.exec("CREATE OR REPLACE TABLE people AS SELECT name || '' AS name FROM people");
    await groupingsOf(sql, 2);
    await context.exec('DROP TABLE people');
  });

  it('keeps one whose keys repeat, or are unique only in the present rows', async () => {
    await groupingsOf('SELECT region, size, count(*) FROM shops GROUP BY 1, 2', 1);
    await groupingsOf('SELECT id, count(*) FROM shops GROUP BY 1', 1, { trustFacts: false });
  });

  it('keeps one without keys, which gives a row for no rows', () =>
    groupingsOf('SELECT count(*) FROM (SELECT id FROM shops WHERE size > 9 LIMIT 1)', 1));

  it('keeps one with other aggregates, a filter or a float for a key', async () => {
    for (const value of ['count(referrer)', 'avg(size)', 'sum(size::int)', 'max(size) FILTER (WHERE size > 3)'])
      await groupingsOf(`SELECT id, ${value} FROM shops GROUP BY id`, 1);
    await groupingsOf('SELECT DISTINCT k, f FROM (SELECT DISTINCT size AS k, region::double AS f FROM shops)', 2);
  });
});
