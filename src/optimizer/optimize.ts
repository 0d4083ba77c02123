import type { LogicalPlan } from '../plan/plan.js';
import { fieldsOf, inputsOf } from '../plan/plan-tree.js';
import { linkReferences } from '../plan/properties/definitions.js';
import { subqueriesOf } from '../plan/properties/subqueries.js';
import { withFields } from './rewrite.js';
import type { Feature, OptimizerRule, RuleContext } from './rule.js';
import { aggregateBeforeJoin } from './rules/aggregate-before-join.js';
import { computeOnBuildSide } from './rules/compute-on-build-side.js';
import { decorrelate } from './rules/decorrelate.js';
import { deferKeys } from './rules/defer-keys.js';
import { dropCopies } from './rules/drop-copies.js';
import { dropGroupings } from './rules/drop-groupings.js';
import { dropSorts } from './rules/drop-sorts.js';
import { filterShared } from './rules/filter-shared.js';
import { foldConstants } from './rules/fold-constants.js';
import { groupBeforeComputing } from './rules/group-before-computing.js';
import { groupBeforeLookup } from './rules/group-before-lookup.js';
import { hashAlternatives } from './rules/hash-alternatives.js';
import { hintScans } from './rules/hint-scans.js';
import { inlineExpanding } from './rules/inline-expanding.js';
import { inlineWith } from './rules/inline-with.js';
import { joinNearest } from './rules/join-nearest.js';
import { keepAcrossRounds } from './rules/keep-across-rounds.js';
import { mergeProjections } from './rules/merge-projections.js';
import { mergeTotals } from './rules/merge-totals.js';
import { numberKeys } from './rules/number-keys.js';
import { orderJoins } from './rules/order-joins.js';
import { propagateEmpty } from './rules/propagate-empty.js';
import { pruneColumns } from './rules/prune-columns.js';
import { pushFilters } from './rules/push-filters.js';
import { pushLimits } from './rules/push-limits.js';
import { readOrigins } from './rules/read-origins.js';
import { rollUpGroups } from './rules/roll-up-groups.js';
import { sampleTables } from './rules/sample-tables.js';
import { separateDistinct } from './rules/separate-distinct.js';
import { shareRepeated } from './rules/share-repeated.js';
import { simplifyExpressions } from './rules/simplify-expressions.js';
import { singleToLeft } from './rules/single-to-left.js';
import { sinkScalarFilters } from './rules/sink-scalar-filters.js';
import { splitDistinct } from './rules/split-distinct.js';
import { subqueriesToJoins } from './rules/subqueries-to-joins.js';

export type { OptimizerRule, RuleContext };

export interface OptimizerContext extends Omit<RuleContext, 'newId'> {
  /** Users' rules. They run first, on the plan as it was built. */
  readonly rules?: readonly OptimizerRule[];
  /** Hears of each rule that gave a new plan. */
  readonly observe?: (rule: string, plan: LogicalPlan) => void;
  /** Runs only the rules without which the plan cannot be compiled. */
  readonly requiredOnly?: boolean;
  /** Parts of the plan will be sent to a cluster. */
  readonly forCluster?: boolean;
}

const REQUIRED_RULES: readonly OptimizerRule[] = [readOrigins, subqueriesToJoins, decorrelate];

const RULES: readonly OptimizerRule[] = [
  readOrigins,
  foldConstants,
  simplifyExpressions,
  subqueriesToJoins,
  inlineWith,
  joinNearest,
  decorrelate,
  dropSorts,
  singleToLeft,
  rollUpGroups,
  pushFilters,
  filterShared,
  pushLimits,
  propagateEmpty,
  shareRepeated,
  separateDistinct,
  splitDistinct,
  pruneColumns,
  sampleTables,
  inlineExpanding,
  dropCopies,
  mergeTotals,
  sinkScalarFilters,
  deferKeys,
  aggregateBeforeJoin,
  groupBeforeLookup,
  dropGroupings,
  mergeProjections,
  orderJoins,
  computeOnBuildSide,
  groupBeforeComputing,
  numberKeys,
  hashAlternatives,
  keepAcrossRounds,
  hintScans,
];

/** A cluster computes a common table again for each reader, and gives a sum of sums a type of its own. */
const LOCAL_RULES: ReadonlySet<OptimizerRule> = new Set([
  rollUpGroups,
  shareRepeated,
  sinkScalarFilters,
  groupBeforeLookup,
  numberKeys,
]);

function visitNodes(plan: LogicalPlan, visit: (node: LogicalPlan, hasSubquery: boolean) => void): void {
  const subqueries = subqueriesOf(plan);
  visit(plan, subqueries.length > 0);
  for (const subquery of subqueries) visitNodes(subquery.plan, visit);
  for (const input of inputsOf(plan)) visitNodes(input, visit);
}

function featuresOf(plan: LogicalPlan): Set<Feature> {
  const features = new Set<Feature>();
  visitNodes(plan, (node, hasSubquery) => {
    features.add(node.kind);
    if (hasSubquery) features.add('subquery');
  });
  return features;
}

function highestId(plan: LogicalPlan): number {
  let highest = 0;
  visitNodes(plan, (node) => {
    if ('id' in node) highest = Math.max(highest, node.id);
    for (const { id } of fieldsOf(node)) highest = Math.max(highest, id);
  });
  return highest;
}

function applyRules(start: LogicalPlan, rules: readonly OptimizerRule[], context: OptimizerContext): LogicalPlan {
  const fields = fieldsOf(start);
  const features = featuresOf(start);
  let lastId: number | undefined;
  const ruleContext: RuleContext = {
    evaluate: context.evaluate,
    sample: context.sample,
    trustFacts: context.trustFacts,
    isFrugal: context.isFrugal,
    newId() {
      lastId = (lastId ?? highestId(start)) + 1;
      return lastId;
    },
  };
  let plan = start;
  for (const rule of rules) {
    if (rule.needs && !rule.needs.some((feature) => features.has(feature))) continue;
    const rewritten = rule.rewrite(plan, ruleContext) ?? plan;
    if (rewritten === plan) continue;
    plan = withFields(rewritten, fields);
    for (const feature of rule.adds ?? []) features.add(feature);
    context.observe?.(rule.name, plan);
  }
  if (features.has('with')) linkReferences(plan);
  return plan;
}

/** A quick look at which columns the plan's scans will read. */
export function withoutUnreadColumns(plan: LogicalPlan, evaluate: RuleContext['evaluate']): LogicalPlan {
  return applyRules(plan, [...REQUIRED_RULES, pruneColumns], { evaluate, trustFacts: false });
}

/** A plan with the same fields and rows that the generator can compile: it has no subquery and no lateral join. */
export function optimize(plan: LogicalPlan, context: OptimizerContext): LogicalPlan {
  // A user's rule may bring in any node and any id, so each starts from a fresh look at the plan.
  const custom = (context.rules ?? []).reduce((current, rule) => applyRules(current, [rule], context), plan);
  const rules = context.forCluster ? RULES.filter((rule) => !LOCAL_RULES.has(rule)) : RULES;
  return applyRules(custom, context.requiredOnly ? REQUIRED_RULES : rules, context);
}
