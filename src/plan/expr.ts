import type { ComparisonOperator } from '../../codegen/values/comparison.js';
import type { AggregateFunction, ScalarFunction, WindowFunction } from '../functions/definition.js';
import type { Value } from '../runtime/value.js';
import type { SqlType } from '../types/sql-type.js';
import type { LogicalPlan } from './plan.js';

export type { ComparisonOperator };

/** Within one plan, subqueries included, each id is introduced in just one place. */
export type ColumnId = number;

interface Typed {
  readonly type: SqlType;
}

/** A column of the operator's input or, inside a subquery or a lateral join, of an enclosing operator's. */
export interface ColumnRef extends Typed {
  readonly kind: 'column';
  readonly id: ColumnId;
}

export interface Literal extends Typed {
  readonly kind: 'literal';
  readonly value: Value;
}

/** `name` is `1` for `$1` and for the first `?`, and `min` for `$min`. All uses of a name have one type. */
export interface Parameter extends Typed {
  readonly kind: 'parameter';
  readonly name: string;
}

/** A function, or an operator such as `+`, `||` or LIKE. */
export interface FunctionCall extends Typed {
  readonly kind: 'call';
  readonly fn: ScalarFunction;
  readonly args: readonly Expr[];
  readonly detail?: unknown;
}

/** Only as the argument of a call. The body reads its parameters as columns; `type` is the body's. */
export interface Lambda extends Typed {
  readonly kind: 'lambda';
  readonly parameters: readonly ColumnRef[];
  readonly body: Expr;
}

/** A parameter of a lambda has a negative id, taken from how deep the lambda is nested, so it is no column of a plan. */
export const isLambdaParameter = (id: ColumnId): boolean => id < 0;

export interface Cast extends Typed {
  readonly kind: 'cast';
  readonly operand: Expr;
  /** TRY_CAST: a value that does not fit gives NULL. */
  readonly lenient: boolean;
}

/** Both sides have one type. `same` is IS NOT DISTINCT FROM, and `distinct` its opposite. */
export interface Comparison extends Typed {
  readonly kind: 'comparison';
  readonly operator: ComparisonOperator | 'same' | 'distinct';
  readonly left: Expr;
  readonly right: Expr;
}

export interface Junction extends Typed {
  readonly kind: 'and' | 'or';
  readonly operands: readonly Expr[];
}

export interface Unary extends Typed {
  readonly kind: 'not' | 'isNull';
  readonly operand: Expr;
}

/** `operand IN (constants)`. A list with other items is an OR of comparisons. */
export interface InList extends Typed {
  readonly kind: 'inList';
  readonly operand: Expr;
  readonly values: readonly Value[];
}

/** The searched form. Only the branch that is taken is evaluated. */
export interface Case extends Typed {
  readonly kind: 'case';
  readonly branches: readonly { readonly when: Expr; readonly result: Expr }[];
  readonly otherwise: Expr;
}

/** The first operand that is not NULL. Later ones are not evaluated. */
export interface Coalesce extends Typed {
  readonly kind: 'coalesce';
  readonly operands: readonly Expr[];
}

/**
 * - `scalar`: the one column of the plan's one row; NULL for no row, an error for more.
 * - `exists`: whether the plan has a row.
 * - `any`: the three-valued OR of `test` over the plan's rows, whose columns it reads. IN and ALL are written with it.
 *
 * The optimizer turns every subquery into a join: the generator sees none.
 */
export interface Subquery extends Typed {
  readonly kind: 'subquery';
  readonly form: 'scalar' | 'exists' | 'any';
  readonly plan: LogicalPlan;
  readonly test?: Expr;
}

/** A bound expression: names are resolved, and every coercion is a cast. */
export type Expr =
  | ColumnRef
  | Literal
  | Parameter
  | FunctionCall
  | Lambda
  | Cast
  | Comparison
  | Junction
  | Unary
  | InList
  | Case
  | Coalesce
  | Subquery;

export interface SortKey {
  readonly expr: Expr;
  readonly ascending: boolean;
  readonly nullsFirst: boolean;
}

/** `count(*)` has no arguments. */
export interface AggregateExpr extends Typed {
  readonly fn: AggregateFunction;
  readonly args: readonly Expr[];
  readonly detail?: unknown;
  readonly distinct: boolean;
  readonly ignoreNulls: boolean;
  readonly filter?: Expr;
  readonly orderBy: readonly SortKey[];
}

/**
 * In ROWS and GROUPS frames `offset` is a count. In a RANGE frame it is the value that the sort key has at the bound,
 * an expression over the current row (`key - 5`) of a type that compares with the key as it is.
 */
export type FrameBound =
  { readonly kind: 'unbounded' | 'current' } | { readonly kind: 'preceding' | 'following'; readonly offset: Expr };

export interface WindowFrame {
  readonly units: 'rows' | 'range' | 'groups';
  readonly start: FrameBound;
  readonly end: FrameBound;
}

export interface WindowExpr extends Typed {
  readonly fn: AggregateFunction | WindowFunction;
  readonly args: readonly Expr[];
  readonly detail?: unknown;
  readonly distinct: boolean;
  readonly ignoreNulls: boolean;
  readonly filter?: Expr;
  readonly frame: WindowFrame;
}
