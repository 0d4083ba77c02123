import type { ColumnId, Expr } from '../expr.js';
import { columnsOf, conjunctsOf, isVolatile } from '../expr-tree.js';
import type { Join } from '../plan.js';
import { columnIdsOf } from '../plan-tree.js';

export function readsOnly(expr: Expr, columns: ReadonlySet<ColumnId>): boolean {
  for (const id of columnsOf(expr)) if (!columns.has(id)) return false;
  return true;
}

export function readsAny(expr: Expr, columns: { has(id: ColumnId): boolean }): boolean {
  for (const id of columnsOf(expr)) if (columns.has(id)) return true;
  return false;
}

/** Whether an expression has one value throughout a run. */
export const isInvariant = (expr: Expr): boolean => columnsOf(expr).size === 0 && !isVolatile(expr);

export interface KeyPair {
  readonly left: Expr;
  readonly right: Expr;
  readonly operator: '=' | 'same';
}

/** An equality, turned so that `left` reads only the given columns and `right` none of them. */
export function asKeyPair(expr: Expr, leftColumns: ReadonlySet<ColumnId>): KeyPair | undefined {
  if (expr.kind !== 'comparison' || (expr.operator !== '=' && expr.operator !== 'same')) return undefined;
  const [left, right] = readsAny(expr.left, leftColumns) ? [expr.left, expr.right] : [expr.right, expr.left];
  if (columnsOf(left).size === 0 || columnsOf(right).size === 0 || isVolatile(expr)) return undefined;
  return readsOnly(left, leftColumns) && !readsAny(right, leftColumns)
    ? { left, right, operator: expr.operator }
    : undefined;
}

/** A join's condition as hash keys, and what else it asks. */
export function splitCondition(join: Join): { keys: KeyPair[]; residual: Expr[] } {
  const keys: KeyPair[] = [];
  const residual: Expr[] = [];
  for (const conjunct of conjunctsOf(join.condition)) {
    const pair = asKeyPair(conjunct, columnIdsOf(join.left));
    if (pair) keys.push(pair);
    else residual.push(conjunct);
  }
  return { keys, residual };
}
