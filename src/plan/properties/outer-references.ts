import { type ColumnId, type ColumnRef, type Expr, isLambdaParameter } from '../expr.js';
import { operandsOf } from '../expr-tree.js';
import type { LogicalPlan } from '../plan.js';
import { columnIdsOf, expressionsOf, inputsOf, perNode } from '../plan-tree.js';

type References = ReadonlyMap<ColumnId, ColumnRef>;

/** The columns that an expression takes from its row, also from within its subqueries. */
export function freeColumnsOf(expr: Expr, found = new Map<ColumnId, ColumnRef>()): References {
  if (expr.kind === 'column' && !isLambdaParameter(expr.id)) found.set(expr.id, expr);
  if (expr.kind === 'subquery') {
    for (const [id, column] of outerReferencesOf(expr.plan)) found.set(id, column);
    for (const [id, column] of expr.test ? freeColumnsOf(expr.test) : []) {
      if (!columnIdsOf(expr.plan).has(id)) found.set(id, column);
    }
  } else {
    for (const operand of operandsOf(expr)) freeColumnsOf(operand, found);
  }
  return found;
}

/** The columns that a plan reads from an enclosing query. */
export const outerReferencesOf: (plan: LogicalPlan) => References = perNode((plan) => {
  const found = new Map<ColumnId, ColumnRef>();
  if (plan.kind === 'scan') return found;
  const inputs = inputsOf(plan);
  for (const expr of expressionsOf(plan)) freeColumnsOf(expr, found);
  for (const id of found.keys()) if (inputs.some((input) => columnIdsOf(input).has(id))) found.delete(id);
  for (const input of inputs) {
    const provided = plan.kind === 'join' && input === plan.right ? columnIdsOf(plan.left) : undefined;
    for (const [id, column] of outerReferencesOf(input)) if (!provided?.has(id)) found.set(id, column);
  }
  return found;
});
