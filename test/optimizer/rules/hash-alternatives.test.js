import { assertCount, planOf } from '../plans.js';

const joined = (type, condition) =>
  planOf(`SELECT a.id, b.id AS other FROM shops a ${type} JOIN shops b ON ${condition}`);

describe('hashing the alternatives of a join', () => {
  it('repeats the side whose key varies, and gives each pair once', async () => {
    for (const type of ['', 'LEFT']) {
      assertCount(await joined(type, 'a.referrer = b.size OR a.referrer = b.region'), 'Cross join', 1);
    }
    assertCount(await joined('', 'a.id IN (b.referrer, b.size, b.region) AND a.size <> b.size'), 'Cross join', 1);
  });

  it('repeats both sides of an inner join', async () => {
    assertCount(await joined('', 'a.id = b.referrer OR (a.referrer = b.id AND a.size > b.region)'), 'Cross join', 2);
  });

  it('serves an anti join', async () => {
    const absent = 'NOT EXISTS (SELECT 1 FROM shops b WHERE a.id = b.referrer OR a.id = b.size)';
    assertCount(await planOf(`SELECT id FROM shops a WHERE ${absent}`), 'Cross join', 1);
  });

  it('does not repeat rows that the join keeps', async () => {
    assertCount(await joined('LEFT', 'a.size = b.id OR a.region = b.id'), 'Cross join', 0);
    assertCount(await joined('FULL', 'a.id = b.size OR a.id = b.region'), 'Cross join', 0);
  });

  it('does not where an alternative has no key, or can fail', async () => {
    assertCount(await joined('', 'a.id = b.size OR a.id > b.id + 190'), 'Cross join', 0);
    assertCount(await joined('LEFT', 'a.id = b.size OR a.id = 100 / (b.size + 1)'), 'Cross join', 0);
  });
});
