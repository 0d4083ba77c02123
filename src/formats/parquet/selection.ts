// The loops of row filters. Each puts the positions of the rows that pass into `kept`, and gives their number.

import { type Column, type NumberArray, wideColumn } from '../../runtime/column.js';
import { takeRows } from '../columns/take.js';
import { kernelsFor } from './arena.js';

export function selectByVerdict(codes: Int32Array, length: number, verdicts: Uint8Array, kept: Int32Array): number {
  let count = 0;
  for (let row = 0; row < length; row++) {
    kept[count] = row;
    count = (count + verdicts[codes[row]]) | 0;
  }
  return count;
}

/** Looks at the last of each value's `step` words. */
export function selectIntegers(
  values: Int32Array,
  step: 1 | 2,
  length: number,
  least: number,
  span: number,
  kept: Int32Array,
): number {
  const kernels = kernelsFor(values, kept);
  if (kernels)
    return kernels.selectIntegers(values.byteOffset + 4 * (step - 1), step, length, least, span, kept.byteOffset);
  let count = 0;
  for (let row = 0, at = step - 1; row < length; row++, at = (at + step) | 0) {
    kept[count] = row;
    count = (count + +((values[at] - least) >>> 0 <= span >>> 0)) | 0;
  }
  return count;
}

/** The last word of `bits` must be zero. */
export function selectKeys(
  values: Int32Array,
  length: number,
  bits: Int32Array,
  base: number,
  kept: Int32Array,
): number {
  const size = 32 * (bits.length - 1);
  const kernels = kernelsFor(values, kept) && kernelsFor(bits);
  if (kernels) return kernels.selectKeys(values.byteOffset, length, bits.byteOffset, base, size, kept.byteOffset);
  let count = 0;
  for (let row = 0; row < length; row++) {
    const offset = (values[row] - base) >>> 0;
    kept[count] = row;
    if (offset < size) count = (count + ((bits[offset >>> 5] >>> offset) & 1)) | 0;
  }
  return count;
}

export function selectLongs(words: Int32Array, length: number, low: number, high: number, kept: Int32Array): number {
  if (!(low <= high && low <= 2 ** 63 && high >= -(2 ** 63))) return 0;
  // The margin is for values that round to a bound.
  const least = Math.max(Math.floor(low / 4294967296) - 1, -(2 ** 31)) | 0;
  const span = (Math.min(Math.floor(high / 4294967296) + 1, 2 ** 31 - 1) - least) | 0;
  const candidates = selectIntegers(words, 2, length, least, span, kept);
  let count = 0;
  for (let index = 0; index < candidates; index++) {
    const row = kept[index];
    const near = words[2 * row + 1] * 4294967296 + (words[2 * row] >>> 0);
    kept[count] = row;
    count = (count + (+(near >= low) & +(near <= high))) | 0;
  }
  return count;
}

/** Keeps NaN. */
export function selectDoubles(
  values: NumberArray,
  length: number,
  low: number,
  high: number,
  kept: Int32Array,
): number {
  let count = 0;
  for (let row = 0; row < length; row++) {
    kept[count] = row;
    count = (count + ((+(values[row] < low) | +(values[row] > high)) ^ 1)) | 0;
  }
  return count;
}

export function compact(values: Int32Array, kept: Int32Array): Int32Array {
  for (let index = 0; index < kept.length; index++) values[index] = values[kept[index]];
  return values;
}

function compactWords(words: Int32Array, size: number, kept: Int32Array): void {
  for (let index = 0, to = 0; index < kept.length; index++) {
    for (let word = 0, from = Math.imul(kept[index], size); word < size; word++) words[to++] = words[from + word];
  }
}

function compactNulls(nulls: Uint8Array, kept: Int32Array): void {
  for (let index = 0; index < kept.length; index++) nulls[index] = nulls[kept[index]];
}

/** In place where the arrays are the reader's own. */
export function keepRows(column: Column, kept: Int32Array): Column {
  const { wide, nulls } = column;
  if (wide) compactWords(wide.words, wide.count, kept);
  else if (column.hasIdentityCodes || !(column.values instanceof Int32Array)) return takeRows(column, kept);
  else compact(column.values, kept);
  if (nulls) compactNulls(nulls, kept);
  return wide ? wideColumn(wide, kept.length, nulls) : column;
}
