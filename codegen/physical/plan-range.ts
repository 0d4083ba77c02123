import type { Expr } from '../../src/plan/expr.js';
import { columnsOf, exprKey } from '../../src/plan/expr-tree.js';
import type { Join, LogicalPlan } from '../../src/plan/plan.js';
import { columnIdsOf, inputsOf, perNode } from '../../src/plan/plan-tree.js';
import type { Bound } from '../../src/plan/properties/bounds.js';
import { asBound, differenceBounds, risesWith } from '../../src/plan/properties/bounds.js';
import { readsAny } from '../../src/plan/properties/equalities.js';
import { domainOf, estimateRows } from '../../src/plan/properties/estimates.js';
import { representationOf } from '../values/representation.js';
import { splitCondition } from './join-keys.js';
import type { PlanOptions, RangePlan } from './plan.js';

/** Fewer build rows for each key than this are compared one by one. */
const FEWEST_SEARCHED = 24;

export const largestScan: (plan: LogicalPlan) => number = perNode((plan) =>
  inputsOf(plan).reduce((most, input) => Math.max(most, largestScan(input)), estimateRows(plan)),
);

const hasKey = ({ own }: Bound): boolean => ['exact', 'float', 'string'].includes(representationOf(own.type));

/** Two bounds prune best if they enclose one value from both sides. */
function affinity(a: Bound, b: Bound): number {
  const [own, other] = (['own', 'other'] as const).map((side) =>
    exprKey(a[side]) === exprKey(b[side]) ? 2 : Number(readsAny(a[side], columnsOf(b[side]))),
  );
  return a.isUpper === b.isUpper ? 0 : 1 + own + other;
}

const worth = ({ first, second }: RangePlan): number => (first && second ? affinity(first, second) : 0);
export const isEnclosed = (range: RangePlan): boolean => worth(range) > 0;

/** Chooses the bounds by which a join searches its build side, out of `tests` that all its matches must pass. */
export function planRange(
  node: Join,
  side: 'left' | 'right',
  tests: readonly Expr[],
  options: PlanOptions,
): RangePlan | undefined {
  const bounds = tests.flatMap((test) => asBound(test, columnIdsOf(node[side])) ?? []);
  const usable = [
    ...bounds.filter(hasKey),
    ...tests.flatMap((test) => differenceBounds(test, columnIdsOf(node[side]))),
  ];
  const partnerOf = (first: Bound | undefined): Bound | undefined =>
    usable.filter((bound) => bound !== first).sort((a, b) => (first ? affinity(first, b) - affinity(first, a) : 0))[0];
  if (node.order) {
    const [{ expr, ascending }] = node.order;
    const first = bounds.find(({ own, isUpper }) => isUpper !== ascending && risesWith(own, expr));
    return { first, second: partnerOf(first), order: node.order };
  }
  const [best] = usable.map((first) => ({ first, second: partnerOf(first) })).sort((a, b) => worth(b) - worth(a));
  if (!best) return undefined;
  const keys = splitCondition(node).keys.map((key) => key[side]);
  return options.allTablesLarge || hasLongChains(node[side], keys, best, options) ? best : undefined;
}

/** Where nothing is known of the keys, a range with two ends is taken as a sign that the query needs it. */
function hasLongChains(build: LogicalPlan, keys: readonly Expr[], range: RangePlan, options: PlanOptions): boolean {
  const domains = keys.map((key) => domainOf(build, key));
  if (options.generic) return isEnclosed(range) || keys.length === 0;
  // Without keys, a filter that passes more than was expected would make the join quadratic.
  if (keys.length === 0) return largestScan(build) >= FEWEST_SEARCHED;
  const known = domains.filter(({ guessed }) => !(guessed && isEnclosed(range)));
  return known.reduce((rows, { size }) => rows / size, estimateRows(build)) >= FEWEST_SEARCHED;
}
