import type { Steps } from './driver.js';
import { clearIndex, type RowStore, reserveRows } from './row-store.js';

// The first int of a row in a hash table is its hash or, in a table that is addressed directly, its key's offset.
// Buckets hold a row's number plus one, so that zero is empty.

/** The power of two that is at least `count`, and at least 32. */
export function bucketsFor(count: number): number {
  return 2 ** (32 - Math.clz32(Math.max(count, 32) - 1));
}

/** Makes room for `total` groups in a table with open addressing that is at most half full, from row `first` on. */
export function reserveHashedGroups(store: RowStore, total: number, first = 0): void {
  reserveRows(store, total);
  const buckets = 2 * (total - first);
  if (store.isIndexed && buckets <= store.index.length) return;
  const index = clearIndex(store, bucketsFor(Math.max(buckets, 2 * store.expected)));
  const { ints, intWidth, shift, count } = store;
  const mask = index.length - 1;
  for (let row = first; row < count; row++) {
    let bucket = ints[row * intWidth] >>> shift;
    while (index[bucket] !== 0) bucket = (bucket + 1) & mask;
    index[bucket] = row + 1;
  }
}

/** The same for a table that may have forgotten its earlier groups. */
export function reserveRecentGroups(store: RowStore, total: number): void {
  reserveHashedGroups(store, total, store.forgotten);
}

/** Makes room for `total` groups in a table with a bucket for each of `span` possible keys. */
export function reserveDirectGroups(store: RowStore, total: number, span: number): void {
  reserveRows(store, Math.min(total, span));
  if (!store.isIndexed) clearIndex(store, span);
}

const ROWS_PER_STEP = 262144;

/**
 * Chains the rows of a join's build side from their buckets, in their order. Each row's first int becomes the number
 * of the next row in its chain, or -1. A `span` means direct addressing.
 */
export function* chainRows(store: RowStore, span?: number): Steps {
  clearIndex(store, span ?? bucketsFor(2 * store.count));
  for (let end = store.count; end > 0; end -= ROWS_PER_STEP) {
    chainRange(store, span === undefined ? store.shift : 0, Math.max(0, end - ROWS_PER_STEP), end);
    yield;
  }
}

function chainRange({ ints, intWidth, index }: RowStore, shift: number, start: number, end: number): void {
  for (let row = end - 1; row >= start; row--) {
    const bucket = ints[row * intWidth] >>> shift;
    ints[row * intWidth] = index[bucket] - 1;
    index[bucket] = row + 1;
  }
}

/** Gives a store's bitmap of `words` times 32 bits, cleared if this is its first use. */
export function bitmapOf(store: RowStore, words: number): Int32Array {
  return store.isIndexed ? store.index : clearIndex(store, words);
}

export function mergeBitmaps(store: RowStore, words: number, other: Int32Array): void {
  const bits = bitmapOf(store, words);
  for (let word = 0; word < words; word++) bits[word] |= other[word];
}

export function hasBits(bits: Int32Array): boolean {
  for (let word = 0; word < bits.length; word++) if (bits[word] !== 0) return true;
  return false;
}
