import assert from 'node:assert/strict';
import { planOnly } from '../plans.js';

const lateral = (rest) =>
  `SELECT * FROM regions r LEFT JOIN LATERAL (SELECT size + 1 AS n FROM shops WHERE ${rest}) ON true`;
const isNearest = async (sql) => /Nearest join/.test(String(await planOnly(sql)));

describe('nearest joins', () => {
  for (const sql of [
    'SELECT * FROM regions r ASOF JOIN shops ON r.id >= size',
    lateral('size <= r.id ORDER BY size DESC LIMIT 1'),
    lateral('region = r.id AND size > r.id ORDER BY size, region LIMIT 1'),
    'SELECT (SELECT region FROM shops WHERE size < r.id ORDER BY size DESC LIMIT 1) FROM regions r',
  ]) {
    it(`serve ${sql}`, async () => assert.ok(await isNearest(sql)));
  }

  for (const rest of [
    'size <= r.id ORDER BY size DESC LIMIT 2',
    'size <= r.id ORDER BY size DESC LIMIT 1 OFFSET 1',
    'size <= r.id ORDER BY size LIMIT 1',
    'size <= r.id ORDER BY size DESC, region - r.id LIMIT 1',
    'size <= r.id AND random() < 0.5 ORDER BY size DESC LIMIT 1',
  ]) {
    it(`do not serve ${rest}`, async () => assert.ok(!(await isNearest(lateral(rest)))));
  }
});
