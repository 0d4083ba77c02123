import type { Code } from '../../../codegen/code/code.js';
import type { Computed, Operand, Site } from '../../../codegen/values/operand.js';
import type { SqlType } from '../../types/sql-type.js';

export interface WindowCall extends Site {
  readonly args: readonly Omit<Operand, 'code'>[];
  readonly returns: SqlType;
  readonly detail: unknown;
  readonly ignoreNulls: boolean;
}

/** Rows from `start` up to, but without, `end`. */
export interface Span {
  readonly start: Code;
  readonly end: Code;
}

/** Where the current row stands among the sorted rows. Only what is asked for is computed. */
export interface RowPosition {
  readonly row: Code;
  readonly partition: Span;
  /** No partition has more rows than this. */
  readonly maxRows: number;
  /** The rows that tie with this one in the window's order. */
  peers(): Span;
  /** How many groups of peers come before this row's in the partition. */
  peerGroup(): Code;
  frame(): Span;
  /** An argument's value in this row, or `null`. */
  argument(index: number): Code;
  /** The row `count` rows into a span (0 is its first; -1 its last), or -1. IGNORE NULLS counts only rows with a value. */
  rowWithin(span: Span, count: Code | number): Code;
}

/**
 * How a window function gets its result.
 *
 * - `position`: computed from where the row stands. It is never NULL.
 * - `pick`: the first argument's value in another row. For the row -1 it is the argument `fallback`, or else NULL.
 * - `partition`: `evaluate` is a function from a `WindowPartition` (src/runtime/aggregate/partition.ts) to an array
 *   with a value or `null` for each of its rows.
 */
export type WindowCode =
  | { readonly kind: 'position'; value(position: RowPosition): Computed }
  | { readonly kind: 'pick'; row(position: RowPosition): Code; readonly fallback?: number }
  | { readonly kind: 'partition'; readonly evaluate: Code };
