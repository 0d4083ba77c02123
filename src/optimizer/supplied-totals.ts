import type { ColumnId, Expr } from '../plan/expr.js';
import { mapOperands } from '../plan/expr-tree.js';
import type { Aggregate, Named, Project } from '../plan/plan.js';
import type { Value } from '../runtime/value.js';

/** The numbers of some grouping sets, and the aggregate's key that holds a set's number. */
interface Totals {
  readonly id: ColumnId;
  readonly numbers: readonly Value[];
}

export interface SuppliedTotals {
  readonly groups: Aggregate;
  readonly totals: Totals;
  /** The projection's columns, for groups that hold the totals' rows themselves. */
  readonly columns: readonly Named<Expr>[];
}

/**
 * Recognizes the full join by which the builder gives grouping sets without keys their rows for an empty input. Nothing
 * above it may tell which side a set's number comes from.
 */
export function asSuppliedTotals({ input: join, columns }: Project): SuppliedTotals | undefined {
  if (join.kind !== 'join' || join.type !== 'full' || join.left.kind !== 'aggregate') return undefined;
  const { right, condition } = join;
  if (right.kind !== 'values' || right.fields.length !== 1) return undefined;
  if (condition.kind !== 'comparison' || condition.operator !== '=') return undefined;
  const { left: set, right: total } = condition;
  if (set.kind !== 'column' || total.kind !== 'column' || total.id !== right.fields[0].id) return undefined;

  const isColumn = (expr: Expr, id: ColumnId): boolean => expr.kind === 'column' && expr.id === id;
  let showsSide = false;
  const visit = (expr: Expr): Expr => {
    const operands = expr.kind === 'coalesce' ? expr.operands : [];
    if (operands.length === 2 && isColumn(operands[0], set.id) && isColumn(operands[1], total.id)) return set;
    showsSide ||= isColumn(expr, set.id) || isColumn(expr, total.id);
    return mapOperands(expr, visit);
  };
  const own = columns.map(({ field, expr }) => ({ field, expr: visit(expr) }));
  const numbers = right.rows.map(([cell]) => (cell.kind === 'literal' ? cell.value : null));
  return showsSide ? undefined : { groups: join.left, totals: { id: set.id, numbers }, columns: own };
}
