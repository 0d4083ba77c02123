// Numbers the distinct values of a column that has too many for a sorted dictionary: long texts, random ids, sparse keys.
// Rows can then be grouped by a small integer, with no hashing and no comparing.

import type { ValueNumbers } from '../../plan/table-source.js';
import { equalBytes, hashBytes } from '../../runtime/bytes/compare.js';
import { type Column, columnWords } from '../../runtime/column.js';
import { bucketsFor } from '../../runtime/engine/hash-tables.js';
import { encodedPool } from '../../runtime/string-pool.js';
import { allocatorFor } from './allocation.js';
import { hashWords } from './words.js';

/** The buckets of so many rows are read ahead together, so that their cache misses overlap. */
const ROWS_AHEAD = 256;
/** Where hardly a value repeats, the numbers would say no more than the rows' own. */
export const MOST_DISTINCT_SHARE = 0.75;

interface Values {
  hash(row: number): number;
  areSame(left: number, right: number): boolean;
}

function valuesOf(column: Column, length: number): Values {
  if (column.pool) {
    const { bytes, offsets } = encodedPool(column.pool);
    return {
      hash: (row) => Math.imul(hashBytes(bytes, offsets[row], offsets[row + 1]), 0x9e3779b1),
      areSame: (left, right) =>
        equalBytes(bytes, offsets[left], offsets[left + 1], bytes, offsets[right], offsets[right + 1]),
    };
  }
  const count = column.wide?.count ?? 2;
  const words = columnWords(column, length, count);
  return {
    hash: (row) => hashWords(words, row * count, count),
    areSame(left, right) {
      let difference = 0;
      for (let word = 0; word < count; word++) difference |= words[left * count + word] ^ words[right * count + word];
      return difference === 0;
    },
  };
}

/** Open addressing, at most half full. A bucket is a hash, and the first row with that value plus one. */
class Numbering {
  readonly numbers: Int32Array;
  size = 0;
  /** Keeps the reads ahead from being optimized away. */
  touched = 0;
  readonly #values: Values;
  readonly #nulls: Uint8Array | undefined;
  readonly #hashes = new Int32Array(ROWS_AHEAD);
  #buckets: Int32Array;
  #ofNull = -1;

  constructor(column: Column, length: number, expected: number) {
    this.numbers = allocatorFor(length)(Int32Array, length);
    this.#values = valuesOf(column, length);
    this.#nulls = column.nulls;
    this.#buckets = new Int32Array(2 * bucketsFor(2 * (expected + ROWS_AHEAD)));
  }

  add(start: number, end: number): void {
    if (4 * (this.size + ROWS_AHEAD) > this.#buckets.length) this.#grow();
    const [buckets, hashes, values, nulls, numbers] = [
      this.#buckets,
      this.#hashes,
      this.#values,
      this.#nulls,
      this.numbers,
    ];
    const [shift, mask] = [Math.clz32(buckets.length / 2 - 1), buckets.length - 1];
    for (let row = start; row < end; row++) hashes[row - start] = values.hash(row);
    let touched = 0;
    for (let index = 0; index < end - start; index++)
      touched ^= numbers[buckets[2 * (hashes[index] >>> shift) + 1] & -2];
    this.touched ^= touched;
    for (let row = start; row < end; row++) {
      if (nulls !== undefined && nulls[row] !== 0) {
        if (this.#ofNull < 0) this.#ofNull = this.size++;
        numbers[row] = this.#ofNull;
        continue;
      }
      const hash = hashes[row - start];
      let at = 2 * (hash >>> shift);
      while (buckets[at + 1] !== 0 && !(buckets[at] === hash && values.areSame(buckets[at + 1] - 1, row)))
        at = (at + 2) & mask;
      if (buckets[at + 1] !== 0) numbers[row] = numbers[buckets[at + 1] - 1];
      else {
        buckets[at] = hash;
        buckets[at + 1] = row + 1;
        numbers[row] = this.size++;
      }
    }
  }

  #grow(): void {
    const old = this.#buckets;
    const buckets = new Int32Array(2 * old.length);
    const [shift, mask] = [Math.clz32(buckets.length / 2 - 1), buckets.length - 1];
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = 2 * (old[from] >>> shift);
      while (buckets[at + 1] !== 0) at = (at + 2) & mask;
      buckets[at] = old[from];
      buckets[at + 1] = old[from + 1];
    }
    this.#buckets = buckets;
  }
}

/** It stops soon after the first value that repeats. */
export function areDistinctValues(column: Column, length: number): boolean {
  const numbering = new Numbering(column, length, 0);
  for (let start = 0; start < length && numbering.size === start; start += ROWS_AHEAD)
    numbering.add(start, Math.min(start + ROWS_AHEAD, length));
  return numbering.size === length;
}

/** For plain text or integers, of which about `expected` are distinct. Undefined if too many turn out to be. */
export function numberValues(column: Column, length: number, expected: number): ValueNumbers | undefined {
  const numbering = new Numbering(column, length, expected);
  for (let start = 0; start < length; start += ROWS_AHEAD) {
    numbering.add(start, Math.min(start + ROWS_AHEAD, length));
    if (numbering.size > MOST_DISTINCT_SHARE * length + ROWS_AHEAD) return undefined;
  }
  const { numbers, size } = numbering;
  const firstRows = allocatorFor(length)(Int32Array, size);
  for (let row = 0, next = 0; next < size; row++) if (numbers[row] === next) firstRows[next++] = row;
  return { numbers, firstRows };
}
