// Columns with an integer beyond 2^53, which stay in Arrow's layout.

import type { Column, WideValues } from '../../runtime/column.js';
import { columnWords, wideColumn, wideValueAt } from '../../runtime/column.js';
import type { Chunk } from '../chunk.js';
import { totalLength } from '../chunk.js';
import type { Allocate } from './allocation.js';
import { BLOCK_ROWS } from './allocation.js';

export interface EncodedWords {
  readonly wide: WideValues;
  readonly min: number;
  readonly max: number;
}

/** The nearest double to a row's value, or one within a few of its last places. */
function nearValue({ words, count, unsigned }: WideValues, row: number): number {
  let at = (row + 1) * count - 1;
  let value = unsigned ? words[at] >>> 0 : words[at];
  while (at > row * count) value = value * 4294967296 + (words[--at] >>> 0);
  return value;
}

function measure(
  wide: WideValues,
  nulls: Uint8Array | undefined,
  start: number,
  end: number,
  bounds: Float64Array,
): void {
  let [min, max] = bounds;
  for (let row = start; row < end; row++) {
    if (nulls !== undefined && nulls[row] !== 0) continue;
    const value = nearValue(wide, row);
    if (value < min) min = value;
    if (value > max) max = value;
  }
  bounds.set([min, max]);
}

/** Four words are rounded more than once on their way to a `nearValue`, so the rows at the bounds are converted exactly. */
function exactBounds(wide: WideValues, nulls: Uint8Array | undefined, length: number, near: Float64Array): number[] {
  const { words, count } = wide;
  const bounds = [Infinity, -Infinity];
  const lastRows = [-1, -1];
  for (let row = 0; row < length; row++) {
    const value = nearValue(wide, row);
    const side = value === near[0] ? 0 : value === near[1] ? 1 : -1;
    if (side < 0 || nulls?.[row]) continue;
    let word = 0;
    while (word < count && words[row * count + word] === words[lastRows[side] * count + word]) word++;
    if (word === count) continue;
    lastRows[side] = row;
    const exact = Number(wideValueAt(wide, row));
    [bounds[0], bounds[1]] = [Math.min(bounds[0], exact), Math.max(bounds[1], exact)];
  }
  return bounds;
}

/** Joins chunks of integers into one array of words. NULL rows may hold anything. */
export function encodeWords(
  chunks: readonly Chunk[],
  nulls: Uint8Array | undefined,
  { count, unsigned }: Omit<WideValues, 'words'>,
  allocate: Allocate,
): EncodedWords {
  const length = totalLength(chunks);
  const wide = { words: allocate(Int32Array, length * count), count, unsigned };
  let at = 0;
  for (const chunk of chunks) {
    const { values, words } = chunk;
    const own = words ? { words: values as Int32Array, count: words, unsigned: chunk.unsigned === true } : undefined;
    const column = own ? wideColumn(own, chunk.length) : { values: values as Column['values'] };
    wide.words.set(columnWords(column, chunk.length, count).subarray(0, chunk.length * count), at * count);
    at += chunk.length;
  }
  const bounds = Float64Array.of(Infinity, -Infinity);
  for (let start = 0; start < length; start += BLOCK_ROWS)
    measure(wide, nulls, start, Math.min(length, start + BLOCK_ROWS), bounds);
  const [min, max] = count > 2 ? exactBounds(wide, nulls, length, bounds) : bounds;
  return { wide, min, max };
}

export function hashWords(words: Int32Array, start: number, count: number): number {
  let hash = 0;
  for (let at = start; at < start + count; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[at], 0x9e3779b1);
  return Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
}

/** Whether no value repeats. It stops at the first that does. */
export function areDistinctWords({ words, count }: WideValues, length: number): boolean {
  const shift = Math.clz32(Math.ceil(1.5 * length) + 1);
  const slots = new Int32Array(2 ** (32 - shift));
  for (let row = 0; row < length; row++) {
    let at = hashWords(words, row * count, count) >>> shift;
    for (; slots[at] !== 0; at = (at + 1) & (slots.length - 1)) {
      let word = 0;
      while (word < count && words[(slots[at] - 1) * count + word] === words[row * count + word]) word++;
      if (word === count) return false;
    }
    slots[at] = row + 1;
  }
  return true;
}
