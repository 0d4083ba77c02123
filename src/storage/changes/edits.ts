// What statements have done to a column since it was last read, and the sum of it.

import type { Chunk } from '../chunk.js';

/** One statement's effect on a column, in this order. Rows are counted as the table stood before it. */
export interface ColumnEdit {
  /** The rows that take the values of `chunks`, one by one. */
  readonly written?: { readonly rows: Int32Array; readonly chunks: readonly Chunk[] };
  /** In rising order. */
  readonly removed?: Int32Array;
  readonly added?: readonly Chunk[];
}

/**
 * Many edits as one: add, then write, then remove. Rows are counted with the added ones and before any is removed, so
 * their numbers are those of places in an array.
 */
export interface Patch {
  readonly added: readonly Chunk[];
  readonly written: readonly Chunk[];
  /** The place of each written value. Of two for one place, the later holds. */
  readonly targets: Int32Array;
  /** In rising order. */
  readonly removed: Int32Array;
}

const NO_ROWS: Int32Array = new Int32Array(0);

/** The places of rows that were counted without the removed ones. */
function placesOf(rows: Int32Array, removed: Int32Array): Int32Array {
  if (removed.length === 0) return rows;
  return rows.map((row) => {
    let [low, high] = [0, removed.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (removed[middle] - middle > row) high = middle;
      else low = middle + 1;
    }
    return row + low;
  });
}

function merged(a: Int32Array, b: Int32Array): Int32Array {
  if (a.length === 0) return b;
  const all = new Int32Array(a.length + b.length);
  for (let at = 0, i = 0, j = 0; at < all.length; at++) {
    all[at] = j === b.length || (i < a.length && a[i] < b[j]) ? a[i++] : b[j++];
  }
  return all;
}

export function joinRows(parts: readonly Int32Array[]): Int32Array {
  if (parts.length === 1) return parts[0];
  const all = new Int32Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}

export function patchOf(edits: readonly ColumnEdit[]): Patch {
  const targets: Int32Array[] = [];
  let removed = NO_ROWS;
  for (const edit of edits) {
    if (edit.written) targets.push(placesOf(edit.written.rows, removed));
    if (edit.removed) removed = merged(removed, placesOf(edit.removed, removed));
  }
  return {
    added: edits.flatMap(({ added }) => added ?? []),
    written: edits.flatMap(({ written }) => written?.chunks ?? []),
    targets: joinRows(targets),
    removed,
  };
}

/** For each row after a patch, its place among the first `length` rows, then the added ones, then the written ones. */
export function originsOf({ targets, removed }: Patch, length: number): Int32Array {
  const origins = new Int32Array(length);
  for (let row = 0; row < length; row++) origins[row] = row;
  for (let index = 0; index < targets.length; index++) origins[targets[index]] = length + index;
  removeRows(origins, 1, length, removed);
  return origins.subarray(0, length - removed.length);
}

interface Movable {
  [index: number]: unknown;
  copyWithin(target: number, start: number, end: number): unknown;
}

/** A call of `copyWithin` costs as much as moving this many values one by one. */
const SHORT_RUN = 32;

/** Closes the gaps of the removed rows, each of which takes `width` places. */
export function removeRows(values: Movable, width: number, length: number, removed: Int32Array): void {
  for (let index = 0; index < removed.length; index++) {
    const start = (removed[index] + 1) * width;
    const end = (index + 1 < removed.length ? removed[index + 1] : length) * width;
    const shift = (index + 1) * width;
    if (end - start > SHORT_RUN) values.copyWithin(start - shift, start, end);
    else for (let at = start; at < end; at++) values[at - shift] = values[at];
  }
}
