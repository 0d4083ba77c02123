import assert from 'node:assert/strict';
import { assertCount, planOf, planOnly } from '../plans.js';

const filterOf = async (predicate) =>
  (await planOf(`SELECT id FROM sales WHERE ${predicate}`)).match(/Filter: (.*)/)[1];

describe('simplifying expressions', () => {
  const CASES = {
    'NOT (5 >= units) AND true': 'units > 5',
    'NOT (units = 1 OR note IS NULL)': 'units <> 1 AND note IS NOT NULL',
    'units = 1 OR day > 300 OR units = 2 OR units IN (3, 4)': 'units IN (1, 2, 3, 4) OR day > 300',
    '(shop = day AND units = 1) OR (units = 2 AND shop = day)': 'shop = day AND units IN (1, 2)',
    'units > 1 OR (units > 1 AND day = 2)': 'units > 1',
    '(units > 1) = false': 'units <= 1',
    'CASE WHEN 1 > 2 THEN day ELSE units END = coalesce(NULL, 3, day)': 'units = 3',
    'TRY_CAST(units AS INT) < 2.5': 'TRY_CAST(units AS Int32) <= 2',
    'TRY_CAST(units AS DECIMAL(6, 2)) >= 1.255': 'TRY_CAST(units AS Decimal128(6, 2)) > 1.25',
    'TRY_CAST(units AS INT) IN (1, 2)': 'TRY_CAST(units AS Int32) IN (1, 2)',
  };
  for (const [predicate, simple] of Object.entries(CASES)) {
    it(`turns ${predicate} into ${simple}`, async () => assert.equal(await filterOf(predicate), simple));
  }

  it('keeps a cast when the literal does not fit the column', async () => {
    assert.match(await filterOf('TRY_CAST(units AS INT) < 5000000000'), /^CAST\(TRY_CAST/);
  });

  it('keeps a cast that loses something', async () => {
    assert.match(await filterOf('CAST(units AS TINYINT) = 1'), /^CAST\(units AS Int8\)/);
  });

  it('does not move a factor that can fail ahead of its guards', async () => {
    const predicate = '(units > 0 AND day / units = 1) OR (units < 0 AND day / units = 1)';
    assertCount(await filterOf(predicate), 'day / units', 2);
  });

  it('does not merge volatile operands', async () => {
    assertCount(await planOnly('SELECT id FROM sales WHERE random() < 0.5 AND random() < 0.5'), 'random()', 2);
  });
});
