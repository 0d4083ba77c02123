import type { ColumnId, Expr } from '../../plan/expr.js';
import { columnRef, columnsOf, conjunctsOf } from '../../plan/expr-tree.js';
import type { Aggregate, LogicalPlan } from '../../plan/plan.js';
import { columnIdsOf, expressionsOf, fieldsOf } from '../../plan/plan-tree.js';
import { linkReferences } from '../../plan/properties/definitions.js';
import { asKeyPair, readsAny, readsOnly } from '../../plan/properties/equalities.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import { isPure } from '../expressions/junctions.js';
import { innerLeavesOf, isInnerJoin } from '../joins/inner-tree.js';
import { groupsExactly, joined, named, passed, refTo } from '../nodes.js';
import { sortBehind } from '../ordering.js';
import { decompose, mergeOf } from '../partial-aggregates.js';
import { rewriteUp, substitute } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';
import { inRoughOrder } from './order-joins.js';

const LEAST_ROWS_PER_GROUP = 3;
/** This many groups stay in the cache. More pay only if the result has nearly as many. */
const CACHED_GROUPS = 30_000;
const MOST_GROUPS_PER_RESULT = 4;
/** A table that drops more of the rows than this leaves is better joined first. */
const LEAST_MATCHED_SHARE = 0.5;

/**
 *     Aggregate: sum(s.x); by c.name, s.year       Aggregate: sum(sum); by c.name, s.year
 *       Inner join: s.customer = c.id        =>      Inner join: s.customer = c.id
 *         Scan s                                       Aggregate: sum(s.x); by s.customer, s.year
 *         Scan c                                       Scan c
 *
 * A table that only supplies text or computed keys is looked up once for each group, and not for each row. The rows of
 * a group agree on all that the join and the keys read, so they have the same matches and end in the same groups,
 * however many those are. The arguments now see rows without a match too, so they must not fail.
 */
export const groupBeforeLookup: OptimizerRule = {
  name: 'group_before_lookup',
  needs: ['aggregate'],
  rewrite(root, context) {
    linkReferences(root);
    return rewriteUp(root, (plan) => (plan.kind === 'aggregate' && groupFirst(plan, context)) || plan);
  },
};

interface Lookup {
  readonly table: LogicalPlan;
  readonly conjuncts: readonly Expr[];
}

/** A tree of inner joins without one leaf. The conjuncts that read the leaf go to `taken`. */
function without(plan: LogicalPlan, leaf: LogicalPlan, taken: Expr[]): LogicalPlan | undefined {
  if (plan === leaf) return undefined;
  if (!isInnerJoin(plan)) return plan;
  const [left, right] = [without(plan.left, leaf, taken), without(plan.right, leaf, taken)];
  if (left === plan.left && right === plan.right) return plan;
  const kept: Expr[] = [];
  for (const conjunct of conjunctsOf(plan.condition)) {
    (left && right && !readsAny(conjunct, columnIdsOf(leaf)) ? kept : taken).push(conjunct);
  }
  return left && right ? joined('inner', left, right, kept) : (left ?? right);
}

function groupFirst(plan: Aggregate, context: RuleContext): LogicalPlan | undefined {
  const leaves = innerLeavesOf(plan.input);
  const args = expressionsOf({ ...plan, keys: [] });
  if (leaves.length < 2 || !args.every(isPure) || sortBehind(plan.input)) return undefined;
  const costlyKeys = (table: LogicalPlan): number =>
    plan.keys.filter(
      ({ expr }) => readsAny(expr, columnIdsOf(table)) && (expr.kind !== 'column' || expr.type.kind === 'string'),
    ).length;
  const tables = leaves.filter((leaf) => costlyKeys(leaf) > 0 && !args.some((arg) => readsAny(arg, columnIdsOf(leaf))));
  const parts = tables.length > 0 && decompose(plan.aggregates, context);
  if (!parts) return undefined;

  // As written, the joins may multiply tables. Only in a good order do their estimates mean anything.
  const ordered = inRoughOrder(plan.input);
  const [rows, results] = [estimateRows(ordered), estimateRows({ ...plan, input: ordered })];
  let [rest, lookups] = [plan.input, [] as Lookup[]];
  let groups: Aggregate | undefined;
  for (const table of tables.sort((a, b) => costlyKeys(b) - costlyKeys(a))) {
    const conjuncts: Expr[] = [];
    const input = without(rest, table, conjuncts);
    // A table that links two others must stay between them.
    const hangsOn = (leaf: LogicalPlan): boolean =>
      conjuncts.every((conjunct) => {
        const pair = isPure(conjunct) && asKeyPair(conjunct, columnIdsOf(table));
        return pair && readsOnly(pair.right, columnIdsOf(leaf));
      });
    if (!input || conjuncts.length === 0 || !innerLeavesOf(input).some(hangsOn)) continue;
    const more = [...lookups, { table, conjuncts }];
    const later = [...plan.keys.map(({ expr }) => expr), ...more.flatMap((lookup) => lookup.conjuncts)];
    const fields = fieldsOf(input).filter(({ id }) => later.some((expr) => columnsOf(expr).has(id)));
    if (!fields.every(({ type }) => groupsExactly(type))) continue;
    const keys = fields.map((field) => named(context.newId(), field.name, columnRef(field)));
    const facts = inRoughOrder(input);
    const candidate: Aggregate = { kind: 'aggregate', input: facts, keys, aggregates: parts.partials };
    const count = estimateRows(candidate);
    if (count * LEAST_ROWS_PER_GROUP > rows || rows < LEAST_MATCHED_SHARE * estimateRows(facts)) continue;
    if (count > Math.max(CACHED_GROUPS, MOST_GROUPS_PER_RESULT * results)) continue;
    [rest, lookups, groups] = [input, more, { ...candidate, input }];
  }
  if (!groups) return undefined;

  const grouped = new Map<ColumnId, Expr>();
  for (const key of groups.keys) if (key.expr.kind === 'column') grouped.set(key.expr.id, refTo(key));
  const overGroups = (expr: Expr): Expr => substitute(expr, grouped);
  const input = lookups.reduceRight<LogicalPlan>(
    (left, { table, conjuncts }) => joined('inner', left, table, conjuncts.map(overGroups)),
    groups,
  );
  const keys = plan.keys.map(({ field, expr }) => ({ field, expr: overGroups(expr) }));
  const aggregates = parts.partials.map((partial) => mergeOf(partial, context));
  return {
    kind: 'project',
    input: { kind: 'aggregate', input, keys, aggregates },
    columns: [...keys.map(({ field }) => passed(field)), ...parts.finish(aggregates.map(refTo))],
  };
}
