import type { Expr, Subquery } from '../expr.js';
import { operandsOf } from '../expr-tree.js';
import type { LogicalPlan } from '../plan.js';
import { expressionsOf } from '../plan-tree.js';

export function subqueriesIn(expr: Expr, found: Subquery[] = []): Subquery[] {
  if (expr.kind === 'column') return found;
  for (const operand of operandsOf(expr)) subqueriesIn(operand, found);
  if (expr.kind === 'subquery') found.push(expr);
  return found;
}

/** The subqueries in a node's own expressions. */
export function subqueriesOf(plan: LogicalPlan): readonly Subquery[] {
  const found: Subquery[] = [];
  for (const expr of expressionsOf(plan)) subqueriesIn(expr, found);
  return found;
}
