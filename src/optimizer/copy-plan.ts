import type { ColumnId, Expr } from '../plan/expr.js';
import { columnRef } from '../plan/expr-tree.js';
import type { Field, LogicalPlan, Named } from '../plan/plan.js';
import { fieldsOf, mapInputs } from '../plan/plan-tree.js';
import { redirect } from './rewrite.js';
import type { RuleContext } from './rule.js';

export interface Copy {
  readonly plan: LogicalPlan;
  /** The new id of each column that the original introduces. */
  readonly renamed: ReadonlyMap<ColumnId, ColumnId>;
  /** An expression over the original's columns, as one over the copy's. */
  readonly columns: ReadonlyMap<ColumnId, Expr>;
}

/** The same plan under new ids, so that both can stand in one query. It must hold no subquery. */
export function copyPlan(original: LogicalPlan, context: RuleContext): Copy {
  const renamed = new Map<ColumnId, ColumnId>();
  const renew = (id: ColumnId): ColumnId => {
    if (!renamed.has(id)) renamed.set(id, context.newId());
    return renamed.get(id) as ColumnId;
  };
  const field = (old: Field): Field => ({ ...old, id: renew(old.id) });
  const each = <C extends Pick<Named<unknown>, 'field'>>(columns: readonly C[]): C[] =>
    columns.map((column) => ({ ...column, field: field(column.field) }));

  const visit = (node: LogicalPlan): LogicalPlan => {
    if (node.kind === 'with' || node.kind === 'recursive') renew(node.id);
    if (node.kind === 'recursive') node.fields.forEach(field);
    const plan = redirect(mapInputs(node, visit), renamed);
    switch (plan.kind) {
      case 'scan':
        return { ...plan, columns: each(plan.columns) };
      case 'project':
        return { ...plan, columns: each(plan.columns) };
      case 'reference':
        return { ...plan, id: renamed.get(plan.id) ?? plan.id, columns: each(plan.columns) };
      case 'values':
      case 'union':
        return { ...plan, fields: plan.fields.map(field) };
      case 'recursive':
        return { ...plan, id: renew(plan.id), fields: plan.fields.map(field) };
      case 'with':
        return { ...plan, id: renew(plan.id) };
      case 'join':
        return plan.marker ? { ...plan, marker: field(plan.marker) } : plan;
      case 'aggregate':
        return { ...plan, keys: each(plan.keys), aggregates: each(plan.aggregates) };
      case 'window':
        return { ...plan, functions: each(plan.functions) };
      case 'unnest':
        return { ...plan, lists: each(plan.lists) };
      default:
        return plan;
    }
  };
  const plan = visit(original);
  const columns = new Map(fieldsOf(original).map((old) => [old.id, columnRef(field(old))]));
  return { plan, renamed, columns };
}
