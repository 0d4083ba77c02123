import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { evaluateConstants, optimize, planPhysical } from '../../dist/internals.js';

const context = new SessionContext();
const MACHINE = { machine: () => 2 ** 34, canSpill: true };

function* operatorsOf(plan) {
  yield plan;
  for (const input of [plan.input, plan.build, plan.probe]) if (input) yield* operatorsOf(input);
}

async function operator(kind, sql, memory = MACHINE) {
  const plan = optimize((await context.sql(sql)).logicalPlan(), { evaluate: evaluateConstants, trustFacts: true });
  return [...operatorsOf(planPhysical(plan, { memory }))].find((step) => step.kind === kind);
}

describe('the physical plan', () => {
  before(() =>
    context.exec(`CREATE TABLE facts AS SELECT value AS id, value % 500 AS shop, 'n' || value AS note FROM range(20000);
      CREATE TABLE shops AS SELECT value AS shop, value % 50 AS city FROM range(500)`),
  );

  it("passes a selective join's keys down to the scan, but not an outer join's", async () => {
    const filtersOf = async (type) =>
      (
        await operator(
          'join',
          `SELECT id, city FROM facts ${type} JOIN (SELECT * FROM shops WHERE city = 3) USING (shop)`,
        )
      ).keyFilters;
    assert.equal((await filtersOf('INNER')).length, 1);
    assert.equal((await filtersOf('FULL')).length, 0);
  });

  it('makes a join ready to spill only where its build side is in doubt', async () => {
    const [large, small] = ['facts b ON a.id = b.id', 'shops b ON a.shop = b.shop'].map(
      (side) => `SELECT * FROM facts a JOIN ${side}`,
    );
    const tight = { ...MACHINE, limit: 4e6 };
    assert.equal((await operator('join', large, tight)).maySpill, true);
    assert.equal((await operator('join', small, tight)).maySpill, false);
    assert.equal((await operator('join', large)).maySpill, false);
    assert.equal((await operator('join', large, { ...tight, canSpill: false })).maySpill, false);
  });

  it('lets a sort take in a literal offset, and leaves it a parameter', async () => {
    const sorted = 'SELECT id FROM facts ORDER BY note LIMIT 5 OFFSET';
    assert.equal(await operator('limit', `${sorted} 100`), undefined);
    assert.equal((await operator('sort', `${sorted} 100`)).skip.value, 100);
    assert.ok(await operator('limit', `${sorted} $1`));
  });

  it("holds a costly filter back for a top-k's bound, unless another filter may fail", async () => {
    const lateOf = async (filter) =>
      (await operator('sort', `SELECT id FROM facts WHERE ${filter} ORDER BY id LIMIT 5`)).lateFilters;
    assert.equal((await lateOf("note LIKE '%7%'")).length, 1);
    assert.equal((await lateOf("note LIKE '%7%' AND 100 / shop > 1")).length, 0);
  });

  it('keeps an aggregate on one thread only where the order of its input shows', async () => {
    const keepsOrder = async (call) =>
      (await operator('aggregate', `SELECT ${call} FROM facts GROUP BY shop`)).keepsOrder;
    assert.equal(await keepsOrder('array_agg(id)'), true);
    assert.equal(await keepsOrder('array_agg(id ORDER BY id)'), false);
  });
});
