import type { ColumnDefinition, SqlType } from '../types/sql-type.js';
import type { AggregateExpr, ColumnId, Expr, Literal, SortKey, WindowExpr } from './expr.js';
import type { Sample } from './properties/sample.js';
import type { TableSource } from './table-source.js';

/** A column that a plan gives. After binding only the id counts; the names are for people. */
export interface Field extends ColumnDefinition {
  readonly id: ColumnId;
  /** The table or alias that it can be reached through, as written: `['t']`, `['catalog', 'schema', 't']`. */
  readonly qualifier: readonly string[];
}

/** A column and what computes it. One that only passes a column on may keep that column's id. */
export interface Named<E> {
  readonly field: Field;
  readonly expr: E;
}

export interface Scan {
  readonly kind: 'scan';
  readonly source: TableSource;
  /** `position` is the column's place in the source's schema. */
  readonly columns: readonly { readonly field: Field; readonly position: number }[];
  /** Hints for a source that can skip data. The operators above the scan still do this work. */
  readonly filters?: readonly Expr[];
  readonly limit?: number;
  /** For estimates. The optimizer adds it. */
  readonly sample?: Sample;
  /** The table function that gave the source. */
  readonly call?: { readonly name: string; readonly args: readonly Literal[] };
}

/** No FROM is one row without columns. An empty result is no rows. */
export interface Values {
  readonly kind: 'values';
  readonly fields: readonly Field[];
  readonly rows: readonly (readonly Expr[])[];
}

export interface Filter {
  readonly kind: 'filter';
  readonly input: LogicalPlan;
  readonly predicate: Expr;
}

export interface Project {
  readonly kind: 'project';
  readonly input: LogicalPlan;
  readonly columns: readonly Named<Expr>[];
}

/**
 * - `inner`, `left`, `full`: the left columns, then the right ones. A right join is a left join with its sides swapped.
 * - `single`: a left join in which a second match is an error.
 * - `nearest`: a left join that keeps only the first match in `order`. It always builds its right side.
 * - `semi`, `anti`: the left rows that have, or lack, a match.
 * - `mark`: every left row, and in `marker` whether it has a match.
 */
export type JoinType = 'inner' | 'left' | 'full' | 'single' | 'nearest' | 'semi' | 'anti' | 'mark';

export interface Join {
  readonly kind: 'join';
  readonly type: JoinType;
  readonly left: LogicalPlan;
  readonly right: LogicalPlan;
  /** TRUE for a cross join. Its equalities (`=`, `same`) between the two sides become the hash keys. */
  readonly condition: Expr;
  /** Never NULL. */
  readonly marker?: Field;
  /** For a nearest join: keys over the right side. */
  readonly order?: readonly SortKey[];
  /** The right side may read the left side's columns. The optimizer removes this. */
  readonly lateral?: boolean;
  /** Which side goes into the hash table; the right one unless said. Every join type can build either. */
  readonly build?: 'left' | 'right';
  /** In a recursion's step: the build side is the same in every round, so it need be built only once. */
  readonly kept?: boolean;
}

/** Gives the keys, then the aggregates. Without keys it gives one row. DISTINCT is keys alone. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: LogicalPlan;
  readonly keys: readonly Named<Expr>[];
  readonly aggregates: readonly Named<AggregateExpr>[];
}

/** Gives the input's columns, then one for each function. */
export interface Window {
  readonly kind: 'window';
  readonly input: LogicalPlan;
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly functions: readonly Named<WindowExpr>[];
}

export interface Sort {
  readonly kind: 'sort';
  readonly input: LogicalPlan;
  readonly keys: readonly SortKey[];
  /** Top-k: gives only this many rows. An Int64 without columns; NULL is no limit. */
  readonly fetch?: Expr;
}

/** Both are Int64 expressions without columns. NULL is the same as absent, and a negative value is an error. */
export interface Limit {
  readonly kind: 'limit';
  readonly input: LogicalPlan;
  readonly skip?: Expr;
  readonly fetch?: Expr;
}

/** One input of a union: `columns[i]` is the column of `plan` that feeds field `i`, and has its type. */
export interface Branch {
  readonly plan: LogicalPlan;
  readonly columns: readonly ColumnId[];
}

/** UNION ALL. The other set operations are built from it and from aggregates, joins and windows. */
export interface Union {
  readonly kind: 'union';
  readonly fields: readonly Field[];
  readonly branches: readonly Branch[];
}

/**
 * Gives the input's columns, then one for each list, whose elements stand side by side, padded with NULL.
 * A row whose lists are all empty or NULL gives no row, unless `preserveNulls` is set and they are all NULL.
 */
export interface Unnest {
  readonly kind: 'unnest';
  readonly input: LogicalPlan;
  readonly lists: readonly Named<Expr>[];
  readonly preserveNulls: boolean;
}

/** Computes `definition` once, for the references to `id` within `input`. The id is drawn from the column ids. */
export interface With {
  readonly kind: 'with';
  readonly id: number;
  readonly name: string;
  readonly definition: LogicalPlan;
  readonly input: LogicalPlan;
}

/** Gives `seed`, then `step` again and again until it gives nothing. In `step`, `id` refers to the last round's rows. */
export interface Recursive {
  readonly kind: 'recursive';
  readonly id: number;
  readonly name: string;
  readonly fields: readonly Field[];
  readonly seed: Branch;
  readonly step: Branch;
  /** UNION, not UNION ALL: a row that was given before is dropped. */
  readonly distinct: boolean;
}

/** Reads an enclosing `with` or `recursive`. `source` is a column of that definition, or one of the recursive's fields. */
export interface Reference {
  readonly kind: 'reference';
  readonly id: number;
  readonly name: string;
  readonly columns: readonly { readonly field: Field; readonly source: ColumnId }[];
}

/** Immutable objects, which refer to their tables and functions. Two plans that were built by the same steps are deeply equal. */
export type LogicalPlan =
  | Scan
  | Values
  | Filter
  | Project
  | Join
  | Aggregate
  | Window
  | Sort
  | Limit
  | Union
  | Unnest
  | With
  | Recursive
  | Reference;

export function createField(id: ColumnId, name: string, type: SqlType, nullable: boolean): Field {
  return { id, name, qualifier: [], type, nullable };
}
