import assert from 'node:assert/strict';
import { assertCount, assertSteps, planOf } from '../plans.js';

describe('pruning columns', () => {
  it('scans only what is read, through unions and common tables', async () => {
    const plan = await planOf('SELECT day FROM (SELECT * FROM sales UNION ALL SELECT * FROM sales WHERE units = 1)');
    assert.deepEqual(plan.match(/Scan.*/g), ['Scan sales: day', 'Scan sales: units, day']);
  });

  it('drops windows and left joins that only add unread columns', async () => {
    assertCount(await planOf('SELECT id FROM (SELECT id, rank() OVER (ORDER BY size) FROM shops)'), 'Window', 0);
    assertCount(await planOf('SELECT size FROM shops LEFT JOIN regions ON region = regions.id'), 'join', 0);
  });

  it('keeps a left join that can repeat rows, and unread group keys', async () => {
    assertCount(await planOf('SELECT name FROM regions LEFT JOIN shops ON region = regions.id'), 'join', 1);
    assertSteps(await planOf('SELECT count(*) FROM shops GROUP BY size'), 'Aggregate: count(*); by size');
  });
});
