import { type StringPool, stringAt } from './string-pool.js';
import type { Exact, Value } from './value.js';
import { exactOfWords, wordAt } from './words.js';

export type NumberArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

/**
 * A column as generated code reads it. Its arrays may be longer than the rows that it holds.
 *
 * - Numbers of every kind (integers, floats, decimals, dates, ticks): any `NumberArray` that holds the values
 *   exactly, or a plain array of `Exact` when one of them is a bigint. `wideColumn` holds those as words instead.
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
  /** Set on a query's result: nothing else holds its numbers, words or bytes, so Arrow data may take the arrays. */
  readonly isOwned?: boolean;
  /** Set by `wideColumn`. Code that is to be fast looks here first, since `values` then makes a bigint for each row. */
  readonly wide?: WideValues;
}

/** Integers in Arrow's layout: `count` words each, the least significant first. */
export interface WideValues {
  readonly words: Int32Array;
  readonly count: number;
  readonly unsigned: boolean;
}

export function wideValueAt({ words, count, unsigned }: WideValues, row: number): Exact {
  const value = exactOfWords(words, row * count, count);
  return unsigned && value < 0 ? BigInt.asUintN(64, BigInt(value)) : value;
}

function unpackWords(wide: WideValues, length: number, nulls: Uint8Array | undefined): Column['values'] {
  const values: Exact[] = [];
  for (let row = 0; row < length; row++) values.push(nulls?.[row] ? 0 : wideValueAt(wide, row));
  return values.some((value) => typeof value === 'bigint') ? values : new Float64Array(values as number[]);
}

/** A column of integers that may be beyond 2^53. Spreading it leaves `wide` behind, so no copy has stale words. */
export function wideColumn(wide: WideValues, length: number, nulls?: Uint8Array, isOwned?: boolean): Column {
  let values: Column['values'] | undefined;
  const column = {
    get values() {
      values ??= unpackWords(wide, length, nulls);
      return values;
    },
    nulls,
    isOwned,
  };
  return Object.defineProperty(column, 'wide', { value: wide });
}

/** Any column of integers as `count` words for each row. The array may be the column's own. */
export function columnWords(column: Column, length: number, count: number): Int32Array {
  const { wide } = column;
  if (wide?.count === count) return wide.words;
  const words = new Int32Array(length * count);
  if (wide) {
    for (let row = 0; row < length; row++) {
      const first = row * wide.count;
      const sign = wide.unsigned ? 0 : wide.words[first + wide.count - 1] >> 31;
      for (let word = 0; word < count; word++)
        words[row * count + word] = word < wide.count ? wide.words[first + word] : sign;
    }
    return words;
  }
  const { values } = column;
  if (ArrayBuffer.isView(values)) {
    // One kind of array keeps the loop fast.
    splitNumbers(values instanceof Float64Array ? values : new Float64Array(values.subarray(0, length)), words, count);
    return words;
  }
  for (let row = 0; row < length; row++) {
    for (let word = 0; word < count; word++)
      words[row * count + word] = wordAt((values[row] as Exact | null) ?? 0, word);
  }
  return words;
}

/** Fills `words`, which must be zeros if `count` is above two. */
export function splitNumbers(values: Float64Array, words: Int32Array, count: number): void {
  for (let row = 0, at = 0; at < words.length; row++, at += count) {
    const value = values[row];
    words[at] = value;
    words[at + 1] = Math.floor(value / 4294967296);
    if (value < 0) for (let word = 2; word < count; word++) words[at + word] = -1;
  }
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
  if (column.wide) return wideValueAt(column.wide, row);
  const value = column.values[row];
  if (column.pool) return stringAt(column.pool, value as number);
  return isBoolean ? value === 1 : value;
}
