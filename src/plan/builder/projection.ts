import { fail } from '../../runtime/errors.js';
import type { ColumnId, Expr } from '../expr.js';
import { columnRef } from '../expr-tree.js';
import { MAX_COLUMNS } from '../limits.js';
import type { Field, LogicalPlan, Named, Project } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import type { Binder } from './binder.js';
import { isNullable } from './nullability.js';
import { fieldFinder } from './scope.js';

/** A column that is yet to get its id. */
export interface Output {
  readonly expr: Expr;
  readonly name: string;
  readonly qualifier: readonly string[];
}

export const passOn = (field: Field): Named<Expr> => ({ field, expr: columnRef(field) });
export const outputOf = (field: Field): Output => ({
  expr: columnRef(field),
  name: field.name,
  qualifier: field.qualifier,
});

export function requireFewColumns(count: number): void {
  if (count > MAX_COLUMNS) fail('LIMIT', `A table or a result may have at most ${MAX_COLUMNS} columns`);
}

/** Gives each output a field. The first that only passes a column of the input on keeps its id. */
export function nameOutputs(binder: Binder, input: readonly Field[], outputs: readonly Output[]): Named<Expr>[] {
  requireFewColumns(outputs.length);
  const kept = new Set<ColumnId>();
  const find = fieldFinder(input);
  return outputs.map(({ expr, name, qualifier }) => {
    const passed = expr.kind === 'column' && !kept.has(expr.id) ? find(expr.id) : undefined;
    if (passed) kept.add(passed.id);
    if (passed?.name === name && passed.qualifier === qualifier && !('merged' in passed))
      return { field: passed, expr };
    const nullable = passed?.nullable ?? isNullable(expr, input);
    return { field: { id: passed?.id ?? binder.newId(), name, qualifier, type: expr.type, nullable }, expr };
  });
}

export function projectOutputs(binder: Binder, input: LogicalPlan, outputs: readonly Output[]): Project {
  return { kind: 'project', input, columns: nameOutputs(binder, fieldsOf(input), outputs) };
}

/** Gives these columns of the input, perhaps under other names. */
export const keepFields = (input: LogicalPlan, fields: readonly Field[]): Project => ({
  kind: 'project',
  input,
  columns: fields.map(passOn),
});

/** Gives a plan's columns other names, without a new node where the top one can carry them. */
export function relabel(plan: LogicalPlan, label: (field: Field, position: number) => Field): LogicalPlan {
  const relabelled = <C extends { readonly field: Field }>(columns: readonly C[]): C[] =>
    columns.map((column, position) => ({ ...column, field: label(column.field, position) }));
  switch (plan.kind) {
    case 'scan':
      return { ...plan, columns: relabelled(plan.columns) };
    case 'project':
      return { ...plan, columns: relabelled(plan.columns) };
    case 'reference':
      return { ...plan, columns: relabelled(plan.columns) };
    case 'values':
    case 'union':
      return { ...plan, fields: plan.fields.map(label) };
    default:
      return keepFields(plan, fieldsOf(plan).map(label));
  }
}
