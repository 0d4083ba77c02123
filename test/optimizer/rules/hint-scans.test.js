import { assertCount, assertSteps, context, planOnly } from '../plans.js';

describe('hints for scans', () => {
  before(() => context.registerCsv('events', new TextEncoder().encode('a,b\n1,x\n2,y\n3,z\n')));

  it('hands a stream the simple conjuncts, and keeps the filter', async () => {
    const plan = await planOnly("SELECT a FROM events WHERE a > 1 AND upper(b) = 'Y'");
    assertSteps(plan, "Filter: a > 1 AND upper(b) = 'Y'", 'Scan events: a, b; skipping by a > 1');
  });

  it('tells a stream how many rows are read, unless a filter lies between', async () => {
    assertCount(await planOnly('SELECT a + 1 FROM events LIMIT 2 OFFSET 1'), 'at most 3', 1);
    assertCount(await planOnly('SELECT a FROM events WHERE a > 1 LIMIT 2'), 'at most', 0);
  });

  it('gives a table in memory none', async () => {
    assertCount(await planOnly('SELECT id FROM shops WHERE id > 1'), 'skipping', 0);
  });
});
