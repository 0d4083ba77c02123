// biome-ignore-all lint/complexity/noArguments: a rest parameter would show in the declarations.

import type { CaseNode, ExprNode, GroupingSetsNode } from '../plan/builder/expr-node.js';
import type { LogicalPlan } from '../plan/plan.js';
import { flatten, type ListOf, rejectArgument, requireNoSurplus, requireText, toList } from './arguments.js';
import { type ColumnLike, columnNode, Expr, exactNode, type Operand, operandNode } from './expr.js';
import { type LiteralValue, literalNode } from './literal.js';
import { type PlanLike, toPlan } from './plan-like.js';
import type { ShapeOf } from './row-types.js';
import { type TypeLike, toSqlType } from './type-like.js';

/**
 * A column, by its exact name. `'t.a'` is the column `a` of `t`, unless a column has that very name.
 * @example col('Name')
 */
export function col<Name extends string>(name: Name): Expr<Name, ['column', Name]> {
  requireNoSurplus('col', arguments, 1);
  return new Expr(columnNode(requireText('The name of a column', name)));
}

/**
 * A constant. A whole number is an Int64, and any other a Float64, unless `type` says otherwise.
 * @example lit(8000); lit('2024-05-17', 'DATE')
 */
export function lit<Value extends LiteralValue>(value: Value): Expr<string, ShapeOf<Value>>;
export function lit(value: LiteralValue, type?: TypeLike): Expr;
export function lit(value: LiteralValue, type?: TypeLike): Expr {
  requireNoSurplus('lit', arguments, 2);
  const constant = new Expr(exactNode(value));
  return type === undefined ? constant : constant.cast(type);
}

/**
 * A value that is given at each run: `$min` by name, `$1` by number. Without `type`, its context decides.
 * @example df.filter(col('age').gtEq(param('min')))
 */
export function param(name: string | number, type?: TypeLike): Expr {
  requireNoSurplus('param', arguments, 2);
  const bare =
    typeof name === 'number' ? String(name) : requireText('The name of a parameter', name).replace(/^\$/, '');
  if (!/^([1-9]\d*|[A-Za-z_\xa1-\uffff][\w\xa1-\uffff]*)$/.test(bare))
    rejectArgument('A parameter', 'a name, or a number from 1', name);
  return new Expr({ kind: 'parameter', name: bare, ...(type !== undefined && { type: toSqlType(type) }) });
}

function junction(kind: 'and' | 'or', conditions: ListOf<Operand>): Expr {
  const operands = flatten(conditions).map(operandNode);
  return new Expr(operands.length > 1 ? { kind, operands } : (operands[0] ?? literalNode(kind === 'and')));
}

/** True if all the conditions are, and so also if there is none. @example and(col('a').gt(0), col('b').gt(0)) */
export function and<Conditions extends ListOf<Operand>>(
  ...conditions: Conditions
): Expr<string, ['gives', boolean, ShapeOf<Conditions[number]>]> {
  return junction('and', conditions);
}

/** True if one of the conditions is. @example or(col('a').isNull(), col('b').isNull()) */
export function or<Conditions extends ListOf<Operand>>(
  ...conditions: Conditions
): Expr<string, ['gives', boolean, ShapeOf<Conditions[number]>]> {
  return junction('or', conditions);
}

/** `NOT`. @example not(col('cancelled')) */
export function not<Condition extends Operand>(
  condition: Condition,
): Expr<string, ['gives', boolean, ShapeOf<Condition>]> {
  requireNoSurplus('not', arguments, 1);
  return new Expr(operandNode(condition)).not();
}

/** A CASE expression. Without `otherwise` it gives NULL where no branch is taken. */
export class CaseExpr extends Expr {
  /** Adds a branch. @example when(col('n').lt(0), 'below').when(col('n').gt(0), 'above') */
  when(condition: Operand, result: Operand): CaseExpr {
    const node = this.node as CaseNode;
    return new CaseExpr({ ...node, branches: [...node.branches, branch(condition, result)] });
  }

  /** The result where no branch is taken. @example when(col('n').lt(0), 0).otherwise(col('n')) */
  otherwise(result: Operand): Expr {
    return new Expr({ ...(this.node as CaseNode), otherwise: operandNode(result) });
  }

  /** Ends the expression, as in DataFusion. It may be left out. @example when(col('n').gt(0), 1).end() */
  end(): Expr {
    return this;
  }
}

const branch = (test: Operand, result: Operand) => ({ when: operandNode(test), result: operandNode(result) });

/** Starts `CASE WHEN`. @example when(col('delay').gt(15), 'late').otherwise('on time') */
export function when(condition: Operand, result: Operand): CaseExpr {
  requireNoSurplus('when', arguments, 2);
  return new CaseExpr({ kind: 'case', branches: [branch(condition, result)] });
}

/** Starts `CASE value WHEN`. @example caseOf('size').when('S', 1).when('M', 2).otherwise(3) */
export function caseOf(value: ColumnLike): Pick<CaseExpr, 'when'> {
  requireNoSurplus('caseOf', arguments, 1);
  return new CaseExpr({ kind: 'case', operand: columnNode(value), branches: [] });
}

/** `*`, or `table.*`. @example df.select(wildcard('orders'), col('customers.name')) */
export function wildcard(table?: string): Expr {
  requireNoSurplus('wildcard', arguments, 1);
  return new Expr({ kind: 'wildcard', ...(table !== undefined && { qualifier: [requireText('A table', table)] }) });
}

type KeySet = ColumnLike | readonly ColumnLike[];

function groupingSetsOf(form: GroupingSetsNode['form'], sets: readonly KeySet[]): Expr {
  return new Expr({ kind: 'groupingSets', form, sets: sets.map((keys) => toList(keys).map(columnNode)) });
}

/** Groups by each leading part of the keys. @example df.aggregate([rollup('country', 'city')], [f.count()]) */
export function rollup(...keys: ListOf<ColumnLike>): Expr {
  return groupingSetsOf('rollup', flatten(keys));
}

/** Groups by each subset of the keys. @example df.aggregate([cube('year', 'city')], [f.count()]) */
export function cube(...keys: ListOf<ColumnLike>): Expr {
  return groupingSetsOf('cube', flatten(keys));
}

/** Groups by each of the sets. @example df.aggregate([groupingSet([['year', 'city'], ['year'], []])], [f.count()]) */
export function groupingSet(sets: readonly KeySet[]): Expr {
  requireNoSurplus('groupingSet', arguments, 1);
  return groupingSetsOf('sets', Array.isArray(sets) ? sets : rejectArgument('The sets', 'an array', sets));
}

const subqueryNode = (plan: LogicalPlan): ExprNode => ({ kind: 'subquery', plan });

/** The one value of a query, or NULL if it has no row. @example col('x').gt(scalarSubquery(averages)) */
export function scalarSubquery(query: PlanLike): Expr {
  requireNoSurplus('scalarSubquery', arguments, 1);
  return new Expr(subqueryNode(toPlan(query)));
}

/** Whether a query has a row. @example exists(orders.filter(col('buyer').eq(outRefCol('id', 'BIGINT')))) */
export function exists(query: PlanLike): Expr {
  requireNoSurplus('exists', arguments, 1);
  return new Expr({ kind: 'exists', plan: toPlan(query) });
}

/** `value IN (query)`. @example inSubquery('id', orders.select('buyer')) */
export function inSubquery(value: ColumnLike, query: PlanLike): Expr {
  requireNoSurplus('inSubquery', arguments, 2);
  const set = subqueryNode(toPlan(query));
  return new Expr({ kind: 'quantified', operand: columnNode(value), operator: '=', quantifier: 'any', set });
}

/** Within a subquery, a column of the query around it. @example col('buyer').eq(outRefCol('id', 'BIGINT')) */
export function outRefCol(name: string, type: TypeLike): Expr {
  requireNoSurplus('outRefCol', arguments, 2);
  return new Expr({ kind: 'outerColumn', name: requireText('The name of a column', name), type: toSqlType(type) });
}

/** A function for `arrayTransform` and its like. The body reads its parameters with `col`. @example lambda('x', col('x').mul(2)) */
export function lambda(parameters: string | readonly string[], body: Operand): Expr {
  requireNoSurplus('lambda', arguments, 2);
  const names = toList(parameters).map((name) => requireText('A parameter of a lambda', name));
  return new Expr({ kind: 'lambda', parameters: names, body: operandNode(body) });
}
