import type { Column, NumberArray } from '../runtime/column.js';
import { wideValueAt } from '../runtime/column.js';
import { stringAt } from '../runtime/string-pool.js';
import type { Value } from '../runtime/value.js';

/** A run of a column's rows, in whatever form it could be had without copying. NULL rows may hold anything. */
export interface Chunk {
  readonly length: number;
  /** Absent for strings whose row `i` has the code `i`. */
  readonly values?: Column['values'];
  readonly nulls?: Uint8Array;
  readonly pool?: Column['pool'];
  /** If set, `values` is an Int32Array in which each integer takes this many words, the least significant first. */
  readonly words?: number;
  readonly unsigned?: boolean;
}

/** Rows that entered a table together. */
export interface Segment {
  readonly length: number;
  /** With `limit`, rows after so many may be left out. */
  chunks(position: number, limit?: number): readonly Chunk[];
}

export function chunkOfColumn(column: Column, length: number): Chunk {
  const { nulls, pool, wide, hasIdentityCodes } = column;
  if (wide) return { length, values: wide.words, nulls, words: wide.count, unsigned: wide.unsigned };
  return { length, values: hasIdentityCodes ? undefined : column.values, nulls, pool };
}

/** A boolean comes as 0 or 1. */
export function chunkValueAt({ values, nulls, pool, words, unsigned }: Chunk, row: number): Value {
  if (nulls?.[row]) return null;
  if (pool) return stringAt(pool, values ? (values[row] as number) : row);
  if (!words) return (values as Column['values'])[row];
  return wideValueAt({ words: values as Int32Array, count: words, unsigned: unsigned === true }, row);
}

export function totalLength(parts: readonly { readonly length: number }[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

/** Reads rows, which must come in rising order, across chunks. */
export function mapRows<Result>(
  chunks: readonly Chunk[],
  rows: Iterable<number>,
  read: (chunk: Chunk, row: number) => Result,
): Result[] {
  const results: Result[] = [];
  let index = 0;
  let start = 0;
  for (const row of rows) {
    while (row >= start + chunks[index].length) start += chunks[index++].length;
    results.push(read(chunks[index], row - start));
  }
  return results;
}

/** The parts that hold the first `count` rows, the last of them shortened by `cut`. */
export function firstParts<Part extends { readonly length: number }>(
  parts: readonly Part[],
  count: number,
  cut: (part: Part, length: number) => Part,
): Part[] {
  const first: Part[] = [];
  for (let index = 0, left = count; index < parts.length && left > 0; left -= parts[index++].length) {
    first.push(parts[index].length > left ? cut(parts[index], left) : parts[index]);
  }
  return first;
}

export const firstRows = (chunks: readonly Chunk[], count: number): Chunk[] =>
  firstParts(chunks, count, (chunk, length) => ({ ...chunk, length }));

function takeNumbers<Values extends NumberArray>(values: Values, rows: Int32Array, width = 1): Values {
  const taken = new (values.constructor as new (length: number) => Values)(rows.length * width);
  for (let at = 0; at < width; at++) {
    for (let index = 0; index < rows.length; index++) taken[index * width + at] = values[rows[index] * width + at];
  }
  return taken;
}

/** The rows at the given positions. The pool is shared. */
export function takeRows(chunk: Chunk, rows: Int32Array): Chunk {
  const { values, nulls, words } = chunk;
  const taken = ArrayBuffer.isView(values)
    ? takeNumbers(values, rows, words)
    : values && Array.from(rows, (row) => values[row]);
  return { ...chunk, length: rows.length, values: taken ?? rows, nulls: nulls && takeNumbers(nulls, rows) };
}
