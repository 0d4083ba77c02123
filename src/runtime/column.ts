import { type StringPool, stringAt } from './string-pool.js';
import type { Value } from './value.js';

export type NumberArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/**
 * A column as generated code reads it. Its arrays may be longer than the rows that it holds.
 *
 * - Numbers of every kind (integers, floats, decimals, dates, ticks): any `NumberArray` that holds the values
 *   exactly, or a plain array of `Exact` when one of them is a bigint.
 * - Booleans: a `NumberArray` of 0 and 1.
 * - Strings: a `NumberArray` of codes into `pool`. Where nothing repeats, `identityCodes` serves.
 * - All else: a plain array of values.
 *
 * A NULL row holds a harmless stand-in: some number (0 will do), a code that the pool has (so a pool is never
 * empty unless the column is), or `null` in an array of binaries, intervals or nested values.
 */
export interface Column {
  readonly values: NumberArray | readonly Value[];
  /** 1 for each NULL row. May be absent when there is none. */
  readonly nulls?: Uint8Array;
  readonly pool?: StringPool;
  /** Row `i` has the code `i`, and `values` comes from `identityCodes`: others hold it too, so it is never written. */
  readonly hasIdentityCodes?: boolean;
  /** Set on a query's result: nothing else holds `values`, so the Arrow data made from it may take the array. */
  readonly isOwned?: boolean;
}

/** Rows in columns. The schema travels apart. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Column[];
}

let identity = /* @__PURE__ */ new Int32Array(0);

/** 0, 1, 2 and so on, at least `length` of them. The array is shared, and a later call may give another. */
export function identityCodes(length: number): Int32Array {
  if (identity.length < length) {
    identity = new Int32Array(length);
    for (let index = 0; index < length; index++) identity[index] = index;
  }
  return identity;
}

/** One value, for code off the hot path. A boolean column needs `isBoolean`, since it holds numbers. */
export function valueAt(column: Column, row: number, isBoolean: boolean): Value {
  if (column.nulls?.[row]) return null;
  const value = column.values[row];
  if (column.pool) return stringAt(column.pool, value as number);
  return isBoolean ? value === 1 : value;
}
