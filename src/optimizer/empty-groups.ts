import type { Expr } from '../plan/expr.js';
import { literal } from '../plan/expr-tree.js';
import type { Aggregate, LogicalPlan, Named } from '../plan/plan.js';
import { extended, joined, refTo } from './nodes.js';
import type { RuleContext } from './rule.js';

/** Joins each row with its group. A row without one gets what the aggregates give over no rows: 0 for a count. */
export function restoreEmptyGroups(
  rows: LogicalPlan,
  groups: Aggregate,
  condition: readonly Expr[],
  context: RuleContext,
): LogicalPlan {
  const restored: Named<Expr>[] = [];
  const aggregates = groups.aggregates.map((aggregate) => {
    const { field, expr } = aggregate;
    const whenEmpty = expr.fn.whenEmpty ?? null;
    if (whenEmpty === null) return aggregate;
    const raw = { field: { ...field, id: context.newId() }, expr };
    const operands = [refTo(raw), literal(whenEmpty, field.type)];
    restored.push({ field, expr: { kind: 'coalesce', type: field.type, operands } });
    return raw;
  });
  return extended(joined('left', rows, { ...groups, aggregates }, condition), restored);
}
