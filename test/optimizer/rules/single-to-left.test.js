import { assertSteps, planOf, planOnly } from '../plans.js';

const LOOKUP = 'SELECT (SELECT name FROM regions WHERE id = region) FROM shops';

describe('single joins', () => {
  it('become left joins on a unique key', async () => assertSteps(await planOf(LOOKUP), 'Left join'));

  it('become cross joins with exactly one row', async () => {
    assertSteps(await planOf('SELECT id, (SELECT max(size) FROM shops) FROM regions'), 'Cross join');
  });

  it('stay where the key is unique only in the stored rows, and other data may come', async () => {
    assertSteps(await planOf(LOOKUP, { trustFacts: false }), 'Single join');
  });

  it('stay where the key repeats', async () => {
    assertSteps(
      await planOnly('SELECT (SELECT size FROM shops WHERE region = regions.id) FROM regions'),
      'Single join',
    );
  });
});
