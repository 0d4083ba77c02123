import assert from 'node:assert/strict';
import { SessionContext } from 'sinter-sql';
import { compile, evaluateConstants, formatPlan, optimize, sampleTable } from '../../dist/internals.js';

const rows = (count, row) => Array.from({ length: count }, (_, index) => row(BigInt(index)));

/** A small star schema. `note` and `referrer` hold NULLs; each `id` is unique. */
export const context = new SessionContext();
context.registerTable(
  'regions',
  rows(5, (id) => ({ id, name: `region ${id}` })),
);
context.registerTable(
  'shops',
  rows(200, (id) => ({ id, region: id % 5n, size: id % 7n, referrer: id % 3n === 0n ? null : id - 1n })),
);
context.registerTable(
  'sales',
  rows(4000, (id) => ({ id, shop: id % 150n, units: id % 11n, day: id % 365n, note: id % 4n ? `n${id % 9n}` : null })),
);

const bind = async (sql) => (await context.sql(sql)).logicalPlan();
const optimized = (plan, options) =>
  optimize(plan, { evaluate: evaluateConstants, sample: sampleTable, trustFacts: true, ...options });

/** The optimized plan of a query, which is not run. */
export const optimizedPlan = async (sql, options) => optimized(await bind(sql), options);
export const planOnly = async (sql, options) => formatPlan(await optimizedPlan(sql, options));

/** The optimized plan as text, once it is known to give the rows that the query gives without optimization. */
export async function planOf(sql, options) {
  const plan = await bind(sql);
  const [best, plain] = [optimized(plan, options), optimized(plan, { requiredOnly: true })];
  const rowsOf = (runnable) =>
    compile(runnable)
      .rows({})
      .map((row) => JSON.stringify(row))
      .sort();
  assert.deepEqual(rowsOf(best), rowsOf(plain));
  return formatPlan(best);
}

/** Asserts that lines which begin with these texts follow each other in a plan. */
export function assertSteps(plan, ...steps) {
  const lines = plan.split('\n').map((line) => line.trim());
  const found = lines.some((_, start) => steps.every((step, index) => lines[start + index]?.startsWith(step)));
  assert.ok(found, `Expected ${steps.join(' > ')} in\n${plan}`);
}

export function assertCount(plan, text, count) {
  assert.equal(plan.split(text).length - 1, count, `Expected ${count} of "${text}" in\n${plan}`);
}
