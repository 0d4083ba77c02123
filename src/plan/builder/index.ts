// The steps of a DataFrame. Each takes finished plans, checks its arguments at once, and gives a finished plan.

import type { SqlType } from '../../types/sql-type.js';
import type { Field, LogicalPlan } from '../plan.js';
import { fieldsOf } from '../plan-tree.js';
import type { TableSource } from '../table-source.js';
import { bindTwice, listParameters } from './binder.js';
import type { BuildContext, ParameterDefinition } from './context.js';
import type { ExprNode, SortNode } from './expr-node.js';
import { Extraction } from './extraction.js';
import { type JoinConditions, type JoinKind, join as joinPlans } from './join.js';
import { keepFields } from './projection.js';
import { adopt, extentOf } from './renumber.js';
import { requireColumn, rootScope, type Scope, scopeOver } from './scope.js';
import { select } from './select.js';
import { bindItem, type SelectItem } from './select-list.js';
import { setOperation as combine, type SetOperator, type SetOptions } from './set-operation.js';
import * as steps from './steps.js';
import { unnestFields } from './unnest.js';

export { castTo } from './casts.js';
export type * from './context.js';
export type * from './expr-node.js';
export { distinct } from './steps.js';
export { nearestName } from './suggestion.js';
export type { JoinConditions, JoinKind, SetOperator, SetOptions };

export function step<T>(input: LogicalPlan, context: BuildContext, build: (scope: Scope) => T): T {
  const { nextId, parameterTypes } = extentOf(input);
  return bindTwice(context, nextId, parameterTypes, (binder) => build(rootScope(binder))).result;
}

export function scan(source: TableSource, qualifier: readonly string[] = [source.name]): LogicalPlan {
  let nextId = 0;
  return steps.scan({ newId: () => nextId++ }, source, qualifier);
}

/** No columns, and one row or none. */
export const empty = (oneRow: boolean): LogicalPlan => ({ ...steps.oneRow(), rows: oneRow ? [[]] : [] });

export function values(rows: readonly (readonly ExprNode[])[], context: BuildContext): LogicalPlan {
  return step(empty(true), context, (scope) => steps.values(scope, rows));
}

export function project(input: LogicalPlan, items: readonly ExprNode[], context: BuildContext): LogicalPlan {
  return step(input, context, (scope) => select(scope, input, { items }));
}

export function filter(input: LogicalPlan, predicate: ExprNode, context: BuildContext): LogicalPlan {
  return step(input, context, (scope) => steps.filter(scope, input, predicate, 'a filter'));
}

export function aggregate(
  input: LogicalPlan,
  keys: readonly ExprNode[],
  results: readonly ExprNode[],
  context: BuildContext,
): LogicalPlan {
  return step(input, context, (scope) => steps.aggregate(scope, input, keys, results));
}

export function sort(input: LogicalPlan, keys: readonly SortNode[], context: BuildContext): LogicalPlan {
  return step(input, context, (scope) => steps.sort(scope, input, keys));
}

export function limit(
  input: LogicalPlan,
  skip: ExprNode | undefined,
  fetch: ExprNode | undefined,
  context: BuildContext,
): LogicalPlan {
  return step(input, context, (scope) => steps.limit(scope, input, skip, fetch));
}

export function distinctOn(
  input: LogicalPlan,
  on: readonly ExprNode[],
  items: readonly ExprNode[],
  orderBy: readonly SortNode[] | undefined,
  context: BuildContext,
): LogicalPlan {
  return step(input, context, (scope) => select(scope, input, { items, distinctOn: on, orderBy }));
}

/** A column in `using` is given once. */
export function join(
  left: LogicalPlan,
  right: LogicalPlan,
  kind: JoinKind,
  conditions: JoinConditions,
  context: BuildContext,
): LogicalPlan {
  const plan = step(left, context, (scope) => joinPlans(scope, left, adopt(scope.binder, right), kind, conditions));
  const visible = fieldsOf(plan).filter((field) => !('merged' in field));
  return visible.length < fieldsOf(plan).length ? keepFields(plan, visible) : plan;
}

export function setOperation(
  operator: SetOperator,
  plans: readonly LogicalPlan[],
  options: SetOptions,
  context: BuildContext,
): LogicalPlan {
  const [first, ...others] = plans;
  return step(first, context, ({ binder }) =>
    combine(binder, operator, [first, ...others.map((plan) => adopt(binder, plan))], options),
  );
}

export const alias = (input: LogicalPlan, name: string, columnNames?: readonly string[]): LogicalPlan =>
  steps.alias(input, [name], columnNames);

/** `name` may have its table before it: `t.a`. */
export const findColumn = (plan: LogicalPlan, name: string): Field =>
  requireColumn(fieldsOf(plan), { kind: 'column', path: [name], dotted: true });

export function unnestColumns(
  input: LogicalPlan,
  names: readonly string[],
  { preserveNulls }: { readonly preserveNulls: boolean },
  context: BuildContext,
): LogicalPlan {
  const fields = names.map((name) => findColumn(input, name));
  return step(input, context, (scope) => unnestFields(scope, input, fields, preserveNulls));
}

function examine(input: LogicalPlan, node: ExprNode, context: BuildContext): SelectItem {
  return step(input, context, (base) => {
    const scope = scopeOver(base, fieldsOf(input), 'an expression');
    return bindItem(node, {
      ...scope,
      extraction: new Extraction(base.binder),
      allows: ['aggregate', 'window', 'unnest'],
    });
  });
}

export const typeOf = (input: LogicalPlan, node: ExprNode, context: BuildContext): SqlType =>
  examine(input, node, context).expr.type;
export const nameOf = (input: LogicalPlan, node: ExprNode, context: BuildContext): string =>
  examine(input, node, context).name;
export const parametersOf = (plan: LogicalPlan): ParameterDefinition[] => listParameters(extentOf(plan).parameterTypes);
