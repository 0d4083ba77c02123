import type { AggregateExpr, ColumnId, Expr } from '../../plan/expr.js';
import { comparison } from '../../plan/expr-tree.js';
import type { Aggregate, Join, LogicalPlan } from '../../plan/plan.js';
import { columnIdsOf, expressionsOf } from '../../plan/plan-tree.js';
import { linkReferences } from '../../plan/properties/definitions.js';
import { readsOnly, splitCondition } from '../../plan/properties/equalities.js';
import { estimateRows } from '../../plan/properties/estimates.js';
import { isUniqueOn } from '../../plan/properties/keys.js';
import { propagatesNulls } from '../../plan/properties/nullability.js';
import { restoreEmptyGroups } from '../empty-groups.js';
import { isPure } from '../expressions/junctions.js';
import { joined, named, passed, refTo } from '../nodes.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule, RuleContext } from '../rule.js';

const LEAST_ROWS_PER_GROUP = 3;
/** If the join drops more of the rows than this leaves, it is cheaper to let it go first. */
const LEAST_MATCHED_SHARE = 0.3;

/**
 *     Aggregate: count(o.id); by c.id          Left join: c.id = o.customer
 *       Left join: c.id = o.customer     =>      Scan c
 *         Scan c                                 Aggregate: count(o.id); by o.customer
 *         Scan o                                   Scan o
 *
 * Where the keys pick out one row of one side and the aggregates read only the other, each group is that row's
 * matches. The join then sees one row for each group.
 */
export const aggregateBeforeJoin: OptimizerRule = {
  name: 'aggregate_before_join',
  needs: ['aggregate'],
  rewrite(root, context) {
    linkReferences(root);
    return rewriteUp(root, (plan) => {
      if (plan.kind !== 'aggregate' || plan.input.kind !== 'join' || plan.keys.length === 0) return plan;
      const join = plan.input;
      if (join.type === 'left') return groupFirst(plan, join, context) ?? plan;
      if (join.type !== 'inner') return plan;
      const swapped = { ...join, left: join.right, right: join.left };
      return groupFirst(plan, join, context) ?? groupFirst(plan, swapped, context) ?? plan;
    });
  },
};

/** Whether the row of NULLs that a left join pads with is the same to an aggregate as no row. */
function skipsPadding({ fn, args }: AggregateExpr): boolean {
  return fn.nulls !== 'handled' && args.some((arg) => propagatesNulls(arg, () => true));
}

function groupFirst(plan: Aggregate, join: Join, context: RuleContext): LogicalPlan | undefined {
  const { left, right } = join;
  const readsRight = (expr: Expr): boolean => readsOnly(expr, columnIdsOf(right)) && isPure(expr);
  if (!plan.keys.every(({ expr }) => expr.kind === 'column' && columnIdsOf(left).has(expr.id))) return undefined;
  if (!expressionsOf({ ...plan, keys: [] }).every(readsRight)) return undefined;
  if (join.type === 'left' && !plan.aggregates.every(({ expr }) => skipsPadding(expr))) return undefined;
  const { keys: pairs, residual } = splitCondition(join);
  if (pairs.length === 0 || residual.length > 0) return undefined;

  const keys = pairs.map((pair) => named(context.newId(), 'key', pair.right));
  const groups: Aggregate = { kind: 'aggregate', input: right, keys, aggregates: plan.aggregates };
  const rows = estimateRows(right);
  if (rows < LEAST_ROWS_PER_GROUP * estimateRows(groups) || estimateRows(join) < LEAST_MATCHED_SHARE * rows)
    return undefined;
  const keyColumns = plan.keys.flatMap(({ expr }): ColumnId[] => (expr.kind === 'column' ? [expr.id] : []));
  if (!isUniqueOn(left, keyColumns, context.trustFacts)) return undefined;

  const condition = pairs.map((pair, index) => comparison(pair.operator, pair.left, refTo(keys[index])));
  const input =
    join.type === 'left'
      ? restoreEmptyGroups(left, groups, condition, context)
      : joined('inner', left, groups, condition);
  return { kind: 'project', input, columns: [...plan.keys, ...plan.aggregates.map(({ field }) => passed(field))] };
}
