import assert from 'node:assert/strict';
import { assertSteps, planOf } from '../plans.js';

const NOTHING = '(SELECT * FROM sales WHERE 1 = 2) AS s';

describe('propagating empty inputs', () => {
  it('empties what needs their rows', async () => {
    assert.equal(
      await planOf(`SELECT size, count(*) FROM shops JOIN ${NOTHING} ON shop = shops.id GROUP BY size`),
      'Empty',
    );
    assert.equal(await planOf('SELECT id FROM shops LIMIT 0'), 'Empty');
  });

  it('keeps the other side of outer joins and unions', async () => {
    for (const sql of [
      `SELECT size, day FROM shops LEFT JOIN ${NOTHING} ON shop = shops.id`,
      `SELECT size, day FROM ${NOTHING} FULL JOIN shops ON shop = shops.id`,
      `SELECT day FROM ${NOTHING} UNION ALL SELECT size FROM shops`,
    ]) {
      assert.match(await planOf(sql), /^Project.*\n\s*Scan shops.*$/);
    }
  });

  it('keeps an aggregate without keys, and a full join that matches nothing', async () => {
    assertSteps(await planOf(`SELECT count(*) FROM ${NOTHING}`), 'Aggregate', 'Empty');
    assertSteps(await planOf('SELECT * FROM regions a FULL JOIN regions b ON false'), 'Full join');
  });
});
