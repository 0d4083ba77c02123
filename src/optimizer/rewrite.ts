import type { ColumnId, Expr } from '../plan/expr.js';
import { columnRef, mapOperands, operandsOf } from '../plan/expr-tree.js';
import type { Branch, Field, LogicalPlan } from '../plan/plan.js';
import { fieldsOf, mapExpressions, mapInputs } from '../plan/plan-tree.js';
import { definitionsOf } from '../plan/properties/definitions.js';

/** Rewrites every node, inputs first. It does not enter subqueries. */
export function rewriteUp(root: LogicalPlan, change: (plan: LogicalPlan) => LogicalPlan): LogicalPlan {
  const visit = (plan: LogicalPlan): LogicalPlan => change(mapInputs(plan, visit));
  return visit(root);
}

/** Rewrites each expression of every node, also in subqueries. */
export function rewriteExpressions(root: LogicalPlan, change: (expr: Expr) => Expr): LogicalPlan {
  const enter = (expr: Expr): Expr => {
    if (expr.kind !== 'subquery') return mapOperands(expr, enter);
    const plan = rewriteExpressions(expr.plan, change);
    return mapOperands(plan === expr.plan ? expr : { ...expr, plan }, enter);
  };
  return rewriteUp(root, (plan) =>
    mapExpressions(plan, (expr) => (expr.kind === 'column' || expr.kind === 'literal' ? expr : change(enter(expr)))),
  );
}

export function substitute(expr: Expr, replacements: ReadonlyMap<ColumnId, Expr>): Expr {
  const visit = (part: Expr): Expr =>
    part.kind === 'column' ? (replacements.get(part.id) ?? part) : mapOperands(part, visit);
  return replacements.size === 0 ? expr : visit(expr);
}

export function sizeOf(expr: Expr): number {
  return operandsOf(expr).reduce((size, operand) => size + sizeOf(operand), 1);
}

/** Makes a node read other columns, in its expressions and wherever else it names one. */
export function redirect(plan: LogicalPlan, renamed: ReadonlyMap<ColumnId, ColumnId>): LogicalPlan {
  if (renamed.size === 0) return plan;
  const idOf = (id: ColumnId): ColumnId => renamed.get(id) ?? id;
  const branch = ({ plan: input, columns }: Branch): Branch => ({ plan: input, columns: columns.map(idOf) });
  const visit = (expr: Expr): Expr => {
    if (expr.kind !== 'column') return mapOperands(expr, visit);
    return renamed.has(expr.id) ? columnRef({ id: idOf(expr.id), type: expr.type }) : expr;
  };
  switch (plan.kind) {
    case 'union':
      return { ...plan, branches: plan.branches.map(branch) };
    case 'recursive':
      return { ...plan, seed: branch(plan.seed), step: branch(plan.step) };
    case 'reference':
      return { ...plan, columns: plan.columns.map(({ field, source }) => ({ field, source: idOf(source) })) };
    default:
      return mapExpressions(plan, visit);
  }
}

/** Makes a plan give just these fields. Each is the plan's column of that id, or the one that `renamed` leads to. */
export function withFields(
  plan: LogicalPlan,
  fields: readonly Field[],
  renamed?: ReadonlyMap<ColumnId, ColumnId>,
): LogicalPlan {
  const given = fieldsOf(plan);
  if (given.length === fields.length && given.every((field, index) => isSameField(field, fields[index]))) return plan;
  const columns = fields.map((field) => ({
    field,
    expr: columnRef({ id: renamed?.get(field.id) ?? field.id, type: field.type }),
  }));
  // Two copies of a volatile expression would differ.
  if (plan.kind !== 'project' || new Set(columns.map(({ expr }) => expr.id)).size < columns.length) {
    return { kind: 'project', input: plan, columns };
  }
  const definitions = definitionsOf(plan);
  return { ...plan, columns: columns.map(({ field, expr }) => ({ field, expr: substitute(expr, definitions) })) };
}

function isSameField(a: Field, b: Field): boolean {
  return a === b || (a.id === b.id && a.name === b.name && a.nullable === b.nullable && a.qualifier === b.qualifier);
}
