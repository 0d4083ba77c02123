import type { Value } from '../../runtime/value.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Comparison } from '../expr.js';
import type { LogicalPlan } from '../plan.js';
import type { Scope } from './scope.js';

interface Placed {
  /** The offset in the SQL text, for errors. */
  readonly at?: number;
}

export interface ColumnNode extends Placed {
  readonly kind: 'column';
  /** `['a']`, `['t', 'a']`, or on into the fields of a struct. */
  readonly path: readonly string[];
  /** An unquoted name: if nothing has it, it finds the one column that differs only in case. */
  readonly folded?: boolean;
  /** `col('t.a')`: if no column has this very name, it is split at its dots. */
  readonly dotted?: boolean;
}

/** In a DataFrame that is to become a subquery: a column of the enclosing query. */
export interface OuterColumnNode extends Placed {
  readonly kind: 'outerColumn';
  readonly name: string;
  readonly type: SqlType;
}

export interface LiteralNode extends Placed {
  readonly kind: 'literal';
  /** A string that was passed as it is, and may have been meant as a column's name. */
  readonly bare?: boolean;
  readonly value: Value;
  readonly type: SqlType;
}

/** Without a `type` it takes one from its context. */
export interface ParameterNode extends Placed {
  readonly kind: 'parameter';
  readonly name: string;
  readonly type?: SqlType;
}

export interface AliasNode extends Placed {
  readonly kind: 'alias';
  readonly operand: ExprNode;
  readonly name: string;
  readonly qualifier?: readonly string[];
}

export type BinaryOperator =
  | Comparison['operator']
  | ('+' | '-' | '*' | '/' | '%' | '||' | '&' | '|' | '^' | '<<' | '>>' | '@>' | '<@')
  | ('~' | '~*' | '!~' | '!~*');

export interface BinaryNode extends Placed {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: ExprNode;
  readonly right: ExprNode;
}

/** These may be nested to any depth. */
export interface JunctionNode extends Placed {
  readonly kind: 'and' | 'or';
  readonly operands: readonly ExprNode[];
}

export interface UnaryNode extends Placed {
  readonly kind: 'not' | 'negate' | 'plus';
  readonly operand: ExprNode;
}

export interface IsNode extends Placed {
  readonly kind: 'is';
  readonly operand: ExprNode;
  readonly test: 'null' | 'true' | 'false' | 'unknown';
  readonly negated?: boolean;
}

export interface BetweenNode extends Placed {
  readonly kind: 'between';
  readonly operand: ExprNode;
  readonly low: ExprNode;
  readonly high: ExprNode;
  readonly negated?: boolean;
}

export interface InListNode extends Placed {
  readonly kind: 'inList';
  readonly operand: ExprNode;
  readonly items: readonly ExprNode[];
  readonly negated?: boolean;
}

export interface LikeNode extends Placed {
  readonly kind: 'like';
  readonly operator: 'like' | 'ilike' | 'similar_to';
  readonly operand: ExprNode;
  readonly pattern: ExprNode;
  readonly escape?: ExprNode;
  readonly negated?: boolean;
}

export interface CaseNode extends Placed {
  readonly kind: 'case';
  readonly operand?: ExprNode;
  readonly branches: readonly { readonly when: ExprNode; readonly result: ExprNode }[];
  readonly otherwise?: ExprNode;
}

export interface CastNode extends Placed {
  readonly kind: 'cast';
  readonly operand: ExprNode;
  readonly type: SqlType;
  readonly lenient?: boolean;
  /** Written in SQL, where an Int64 that is cast to TIMESTAMP counts seconds. */
  readonly sql?: boolean;
  /** For AT TIME ZONE: what gives the type its zone. */
  readonly zone?: ExprNode;
}

/** `list[1]`, `struct['a']`, `map[key]`. */
export interface IndexNode extends Placed {
  readonly kind: 'index';
  readonly operand: ExprNode;
  readonly index: ExprNode;
}

export interface SortNode {
  readonly expr: ExprNode;
  readonly ascending: boolean;
  /** If absent, NULL sorts as the largest value. */
  readonly nullsFirst?: boolean;
}

export type FrameBoundNode =
  { readonly kind: 'unbounded' | 'current' } | { readonly kind: 'preceding' | 'following'; readonly offset: ExprNode };

export interface FrameNode {
  readonly units: 'rows' | 'range' | 'groups';
  readonly start: FrameBoundNode;
  readonly end: FrameBoundNode;
}

export interface WindowNode {
  readonly partitionBy?: readonly ExprNode[];
  readonly orderBy?: readonly SortNode[];
  readonly frame?: FrameNode;
}

/**
 * A scalar, aggregate or window function, or one of `unnest` and `grouping`, found by name when it is bound.
 * `count(*)` has no arguments, or one wildcard.
 */
export interface CallNode extends Placed {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly ExprNode[];
  /** For `name => value`: the name of each argument that has one. */
  readonly argumentNames?: readonly (string | undefined)[];
  readonly distinct?: boolean;
  readonly filter?: ExprNode;
  readonly orderBy?: readonly SortNode[];
  readonly withinGroup?: readonly SortNode[];
  readonly ignoreNulls?: boolean;
  readonly over?: WindowNode;
}

export interface LambdaNode extends Placed {
  readonly kind: 'lambda';
  readonly parameters: readonly string[];
  readonly body: ExprNode;
}

/** A finished plan, or a way to build one that may read the columns in scope. */
export type Subplan = LogicalPlan | ((scope: Scope) => LogicalPlan);

export interface SubqueryNode extends Placed {
  readonly kind: 'subquery' | 'exists';
  readonly plan: Subplan;
}

/** `operand = ANY (...)`, `operand > ALL (...)`, over a plan or a list. `IN (subquery)` is `= ANY`. */
export interface QuantifiedNode extends Placed {
  readonly kind: 'quantified';
  readonly operand: ExprNode;
  readonly operator: Comparison['operator'];
  readonly quantifier: 'any' | 'all';
  /** A node of the kind `subquery`, or a list. */
  readonly set: ExprNode;
}

/** `(a, b)`: a struct, or the operand of a subquery of several columns. */
export interface TupleNode extends Placed {
  readonly kind: 'tuple';
  readonly items: readonly ExprNode[];
}

export interface WildcardNode extends Placed {
  readonly kind: 'wildcard';
  readonly qualifier?: readonly string[];
  /** In `(expression).*`. A struct that is a column comes as a `qualifier`, which is first taken for a table. */
  readonly struct?: ExprNode;
  readonly exclude?: readonly ColumnNode[];
  readonly replace?: readonly AliasNode[];
  readonly rename?: readonly { readonly column: ColumnNode; readonly name: string }[];
  /** Keeps only the columns whose names match this ILIKE pattern. */
  readonly pattern?: string;
}

/** `COLUMNS(...)`. What holds it is repeated for each column, or, if it is `unpacked`, gets them all as arguments. */
export interface ColumnsNode extends Placed {
  readonly kind: 'columns';
  /** A wildcard, a regular expression, a list of names, or a lambda that tests a name. */
  readonly choice: ExprNode;
  readonly unpacked?: boolean;
}

/** Only among the keys of an aggregation. For `rollup` and `cube`, each set is one element: mostly a single key. */
export interface GroupingSetsNode extends Placed {
  readonly kind: 'groupingSets';
  readonly form: 'rollup' | 'cube' | 'sets';
  readonly sets: readonly (readonly ExprNode[])[];
}

/** An expression as users write it, in SQL or through the DataFrame API: names are not resolved, nor types checked. */
export type ExprNode =
  | ColumnNode
  | OuterColumnNode
  | LiteralNode
  | ParameterNode
  | AliasNode
  | BinaryNode
  | JunctionNode
  | UnaryNode
  | IsNode
  | BetweenNode
  | InListNode
  | LikeNode
  | CaseNode
  | CastNode
  | IndexNode
  | CallNode
  | LambdaNode
  | SubqueryNode
  | QuantifiedNode
  | TupleNode
  | WildcardNode
  | ColumnsNode
  | GroupingSetsNode
  | FieldNode;

/** One column of the input, by its id: for steps that pass columns on, whatever their names. */
export interface FieldNode extends Placed {
  readonly kind: 'field';
  readonly id: number;
}
