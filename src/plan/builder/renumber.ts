import { fail } from '../../runtime/errors.js';
import type { SqlType } from '../../types/sql-type.js';
import type { ColumnId, Expr } from '../expr.js';
import { mapOperands, someExpr } from '../expr-tree.js';
import { MAX_PLAN_DEPTH } from '../limits.js';
import type { Branch, Field, LogicalPlan } from '../plan.js';
import { expressionsOf, inputsOf, mapExpressions, mapInputs, perNode } from '../plan-tree.js';
import type { Binder } from './binder.js';
import { castTo } from './casts.js';

/** The ids that a node itself gives to columns and to shared results. */
function ownIds(plan: LogicalPlan): ColumnId[] {
  const ids = (columns: readonly { readonly field: Field }[]): ColumnId[] => columns.map(({ field }) => field.id);
  switch (plan.kind) {
    case 'scan':
    case 'project':
    case 'reference':
      return ids(plan.columns);
    case 'values':
    case 'union':
      return plan.fields.map(({ id }) => id);
    case 'recursive':
      return [plan.id, ...plan.fields.map(({ id }) => id)];
    case 'with':
      return [plan.id];
    case 'aggregate':
      return ids([...plan.keys, ...plan.aggregates]);
    case 'window':
      return ids(plan.functions);
    case 'unnest':
      return ids(plan.lists);
    case 'join':
      return plan.marker ? [plan.marker.id] : [];
    default:
      return [];
  }
}

/** Visits all parts of a node's expressions, but for those that are only a column. */
function visitExpressions(plan: LogicalPlan, visit: (part: Expr) => void): void {
  const test = (part: Expr): boolean => {
    visit(part);
    return false;
  };
  for (const expr of expressionsOf(plan)) if (expr.kind !== 'column') someExpr(expr, test);
}

interface Extent {
  /** Above every id in the plan. */
  readonly nextId: ColumnId;
  readonly depth: number;
  readonly parameterTypes: ReadonlyMap<string, SqlType>;
}

/** What a step must know of its input, subqueries included. A plan that is too deep is refused. */
export const extentOf: (plan: LogicalPlan) => Extent = perNode((plan) => {
  let nextId = ownIds(plan).reduce((next, id) => Math.max(next, id + 1), 0);
  let depth = 1;
  const parameterTypes = new Map<string, SqlType>();
  const include = (part: LogicalPlan): void => {
    const extent = extentOf(part);
    nextId = Math.max(nextId, extent.nextId);
    depth = Math.max(depth, extent.depth + 1);
    for (const [name, type] of extent.parameterTypes) parameterTypes.set(name, type);
  };
  inputsOf(plan).forEach(include);
  visitExpressions(plan, (part) => {
    if (part.kind === 'subquery') include(part.plan);
    else if (part.kind === 'parameter') parameterTypes.set(part.name, part.type);
  });
  if (depth > MAX_PLAN_DEPTH) fail('LIMIT', `A query may be at most ${MAX_PLAN_DEPTH} steps deep`);
  return { nextId, depth, parameterTypes };
});

type LeafChange = (leaf: Expr) => Expr;

/** Replaces the columns, literals and parameters in an expression, and in the plans of its subqueries. */
export function replaceLeaves(expr: Expr, change: LeafChange, after?: (node: LogicalPlan) => LogicalPlan): Expr {
  if (expr.kind === 'column' || expr.kind === 'parameter' || expr.kind === 'literal') return change(expr);
  const mapped = mapOperands(expr, (operand) => replaceLeaves(operand, change, after));
  if (mapped.kind !== 'subquery') return mapped;
  const plan = replaceInPlan(mapped.plan, change, after);
  return plan === mapped.plan ? mapped : { ...mapped, plan };
}

export function replaceInPlan(
  plan: LogicalPlan,
  change: LeafChange,
  after?: (node: LogicalPlan) => LogicalPlan,
): LogicalPlan {
  const below = mapInputs(plan, (input) => replaceInPlan(input, change, after));
  const node = mapExpressions(below, (expr) => replaceLeaves(expr, change, after));
  return after ? after(node) : node;
}

function withIds(plan: LogicalPlan, renumbered: (id: ColumnId) => ColumnId): LogicalPlan {
  const field = (old: Field): Field => ({ ...old, id: renumbered(old.id) });
  const columns = <C extends { readonly field: Field }>(list: readonly C[]): C[] =>
    list.map((column) => ({ ...column, field: field(column.field) }));
  const branch = (old: Branch): Branch => ({ ...old, columns: old.columns.map(renumbered) });
  switch (plan.kind) {
    case 'scan':
      return { ...plan, columns: columns(plan.columns) };
    case 'project':
      return { ...plan, columns: columns(plan.columns) };
    case 'reference': {
      const sourced = plan.columns.map((column) => ({ ...column, source: renumbered(column.source) }));
      return { ...plan, id: renumbered(plan.id), columns: columns(sourced) };
    }
    case 'values':
      return { ...plan, fields: plan.fields.map(field) };
    case 'union':
      return { ...plan, fields: plan.fields.map(field), branches: plan.branches.map(branch) };
    case 'recursive': {
      const [seed, step] = [branch(plan.seed), branch(plan.step)];
      return { ...plan, id: renumbered(plan.id), fields: plan.fields.map(field), seed, step };
    }
    case 'with':
      return { ...plan, id: renumbered(plan.id) };
    case 'aggregate':
      return { ...plan, keys: columns(plan.keys), aggregates: columns(plan.aggregates) };
    case 'window':
      return { ...plan, functions: columns(plan.functions) };
    case 'unnest':
      return { ...plan, lists: columns(plan.lists) };
    case 'join':
      return plan.marker ? { ...plan, marker: field(plan.marker) } : plan;
    default:
      return plan;
  }
}

/** Gives a plan that was built on its own new ids, so that it can become part of the one being built. */
export function adopt(binder: Binder, plan: LogicalPlan): LogicalPlan {
  const { nextId, parameterTypes } = extentOf(plan);
  const shift = binder.newId(nextId);
  if (shift === 0 && parameterTypes.size === 0) return plan;
  const change: LeafChange = (leaf) => {
    if (leaf.kind === 'parameter') return castTo(binder.settle(leaf.name, leaf.type), leaf.type);
    return leaf.kind === 'column' && leaf.id >= 0 ? { ...leaf, id: leaf.id + shift } : leaf;
  };
  return replaceInPlan(plan, change, (node) => withIds(node, (id) => id + shift));
}

/** New ids for all that `introduce` meets. Columns of enclosing queries keep theirs. */
function copier(binder: Binder) {
  const ids = new Map<ColumnId, ColumnId>();
  const renumbered = (id: ColumnId): ColumnId => ids.get(id) ?? id;
  return {
    introduce(node: LogicalPlan): LogicalPlan {
      for (const id of ownIds(node)) if (!ids.has(id)) ids.set(id, binder.newId());
      return node;
    },
    leaf: (leaf: Expr): Expr => (leaf.kind === 'column' ? { ...leaf, id: renumbered(leaf.id) } : leaf),
    node: (node: LogicalPlan): LogicalPlan => withIds(node, renumbered),
  };
}

/** A part of the plan being built, fit to stand in it a second time. */
export function copyPlan(binder: Binder, plan: LogicalPlan): LogicalPlan {
  const { introduce, leaf, node } = copier(binder);
  replaceInPlan(plan, (same) => same, introduce);
  return replaceInPlan(plan, leaf, node);
}

export const hasSubquery = (expr: Expr): boolean => someExpr(expr, (part) => part.kind === 'subquery');

export function copyExpr(binder: Binder, expr: Expr): Expr {
  if (!hasSubquery(expr)) return expr;
  const { introduce, leaf, node } = copier(binder);
  replaceLeaves(expr, (same) => same, introduce);
  return replaceLeaves(expr, leaf, node);
}
