// The facts that take a pass of their own over a column of numbers without NULLs. Each stops at its first counterexample.

import type { Column, NumberArray } from '../../runtime/column.js';
import type { Exact } from '../../runtime/value.js';
import { BLOCK_ROWS } from './allocation.js';
import { hashNumber } from './distinct.js';

const block = new Float64Array(BLOCK_ROWS + 1);

/** Shows `visit` the values in `block`, from index 1 on, after the one that came before them. */
function everyBlock(values: NumberArray, length: number, visit: (count: number) => boolean): boolean {
  block[0] = -Infinity;
  for (let start = 0; start < length; start += BLOCK_ROWS) {
    const count = Math.min(BLOCK_ROWS, length - start);
    block.set(values.subarray(start, start + count), 1);
    if (!visit(count)) return false;
    block[0] = block[count];
  }
  return true;
}

/** -1 if a value falls or is NaN. */
function countRepeats(count: number): number {
  let repeats = 0;
  for (let row = 1; row <= count; row++) {
    if (!(block[row] >= block[row - 1])) return -1;
    repeats += Number(block[row] === block[row - 1]);
  }
  return repeats;
}

const integers = new Int32Array(BLOCK_ROWS + 4);

/** How many of the `count` values after the first are above the one before them, or -1 if one is below it. */
function countRises(run: Int32Array, count: number): number {
  run.fill(run[count], count, count + 4);
  let rises = 0;
  for (let next = 0; next < count; next += 4) {
    const row = next & 0xffff;
    const a = run[row];
    const b = run[row + 1];
    const c = run[row + 2];
    const d = run[row + 3];
    const e = run[row + 4];
    if (b < a || c < b || d < c || e < d) return -1;
    rises = (rises + +(b > a) + +(c > b) + +(d > c) + +(e > d)) | 0;
  }
  return rises;
}

function countSortedIntegers(values: NumberArray, length: number): number | undefined {
  let distinct = Math.min(length, 1);
  for (let start = 0; start < length - 1; start += BLOCK_ROWS) {
    const count = Math.min(BLOCK_ROWS, length - 1 - start);
    integers.set(values.subarray(start, start + count + 1));
    const rises = countRises(integers, count);
    if (rises < 0) return undefined;
    distinct += rises;
  }
  return distinct;
}

/** The number of distinct values if they never fall, and undefined otherwise. */
export function countSortedValues(values: Column['values'], length: number): number | undefined {
  let distinct = length;
  if (ArrayBuffer.isView(values)) {
    if (values instanceof Int32Array || values.BYTES_PER_ELEMENT < 4) return countSortedIntegers(values, length);
    if (values[0] === -Infinity) distinct++;
    const isSorted = everyBlock(values, length, (count) => {
      const repeats = countRepeats(count);
      distinct -= repeats;
      return repeats >= 0;
    });
    return isSorted ? distinct : undefined;
  }
  for (let row = 1; row < length; row++) {
    if ((values[row] as Exact) < (values[row - 1] as Exact)) return undefined;
    if (values[row] === values[row - 1]) distinct--;
  }
  return distinct;
}

function markBits(bitmap: Int32Array, min: number, count: number): boolean {
  let seen = 0;
  for (let row = 1; row <= count; row++) {
    const index = (block[row] - min) | 0;
    seen |= bitmap[index >> 5] & (1 << index);
    bitmap[index >> 5] |= 1 << index;
  }
  return seen === 0;
}

/** A slot holds its value's distance from `min` plus one. Distances that round alike count as a repeat, which is safe. */
function markSlots(slots: Float64Array, min: number, count: number): boolean {
  const shift = Math.clz32(slots.length) + 1;
  for (let row = 1; row <= count; row++) {
    const key = block[row] - min + 1;
    let at = hashNumber(key) >>> shift;
    for (; slots[at] !== 0; at = (at + 1) & (slots.length - 1)) if (slots[at] === key) return false;
    slots[at] = key;
  }
  return true;
}

/** Whether no integer repeats. */
export function areDistinct(values: Column['values'], length: number, min: number, max: number): boolean {
  if (!ArrayBuffer.isView(values)) return length < 2 ** 23 && new Set(values).size === length;
  const span = max - min + 1;
  if (span < length) return false;
  if (span < Math.min(128 * length, 2 ** 31)) {
    const bitmap = new Int32Array(Math.ceil(span / 32));
    return everyBlock(values, length, (count) => markBits(bitmap, min, count));
  }
  const slots = new Float64Array(2 ** Math.ceil(Math.log2(1.5 * length + 1)));
  return everyBlock(values, length, (count) => markSlots(slots, min, count));
}
