// Constructors for the nodes that rules make. Their inputs are already valid, so nothing is checked.

import { BUILT_IN } from '../functions/registry.js';
import type { ColumnId, ColumnRef, Expr, WindowExpr } from '../plan/expr.js';
import { columnRef, conjunction, literal } from '../plan/expr-tree.js';
import { createField, type Field, type Join, type JoinType, type LogicalPlan, type Named } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { fail } from '../runtime/errors.js';
import { BOOLEAN, type SqlType, UINT64 } from '../types/sql-type.js';

export const not = (operand: Expr): Expr => ({ kind: 'not', type: BOOLEAN, operand });
export const isNull = (operand: Expr): Expr => ({ kind: 'isNull', type: BOOLEAN, operand });
export const UNKNOWN = literal(null, BOOLEAN);

export function disjunction(operands: readonly Expr[]): Expr {
  return operands.length > 1 ? { kind: 'or', type: BOOLEAN, operands } : (operands[0] ?? literal(false, BOOLEAN));
}

export const ONE_ROW: LogicalPlan = { kind: 'values', fields: [], rows: [[]] };
export const emptyLike = (plan: LogicalPlan): LogicalPlan => ({ kind: 'values', fields: fieldsOf(plan), rows: [] });
export const isEmpty = (plan: LogicalPlan): boolean => plan.kind === 'values' && plan.rows.length === 0;

export function filtered(input: LogicalPlan, conjuncts: readonly Expr[]): LogicalPlan {
  return conjuncts.length === 0 ? input : { kind: 'filter', input, predicate: conjunction(conjuncts) };
}

export function joined(type: JoinType, left: LogicalPlan, right: LogicalPlan, conjuncts: readonly Expr[]): Join {
  return { kind: 'join', type, left, right, condition: conjunction(conjuncts) };
}

export const passed = (field: Field): Named<Expr> => ({ field, expr: columnRef(field) });

/** The input's columns, and some more. */
export function extended(input: LogicalPlan, columns: readonly Named<Expr>[]): LogicalPlan {
  if (columns.length === 0) return input;
  return { kind: 'project', input, columns: [...fieldsOf(input).map(passed), ...columns] };
}

export function named<E extends Pick<Expr, 'type'>>(id: ColumnId, name: string, expr: E): Named<E> {
  return { field: createField(id, name, expr.type, true), expr };
}

export const refTo = ({ field }: { readonly field: Field }): ColumnRef => columnRef(field);
export const nullFor = (field: Field): Named<Expr> => ({
  field: { ...field, nullable: true },
  expr: literal(null, field.type),
});

export function ranking(name: 'row_number' | 'dense_rank'): WindowExpr {
  return {
    fn: BUILT_IN.find('window', name) ?? fail('INTERNAL', `${name} is not registered`),
    type: UINT64,
    args: [],
    distinct: false,
    ignoreNulls: false,
    frame: { units: 'rows', start: { kind: 'unbounded' }, end: { kind: 'current' } },
  };
}

/** Whether equal values of a type are the same to every expression. The floats 0 and -0 are not, nor 1 day and 24 hours. */
export const groupsExactly = ({ kind }: SqlType): boolean =>
  ['int', 'decimal', 'string', 'boolean', 'date', 'time', 'timestamp'].includes(kind);
