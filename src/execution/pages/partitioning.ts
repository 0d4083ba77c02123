// Which partition a row belongs to: by bits of its hash, or by the range of the order that it lies in.

import { bytesOf } from '../../runtime/bytes/buffer.js';
import type { Steps } from '../../runtime/engine/driver.js';
import type { RowStore, StoredRows } from '../../runtime/engine/row-store.js';
import { allocateInts, appendRows, emptyRows, gatherRows } from '../../runtime/engine/row-store.js';
import type { SortOrder } from '../../runtime/engine/sort.js';
import { compareRows, sortRows } from '../../runtime/engine/sort.js';
import type { Block, Span } from './block.js';
import { dealRows, pagesOf, sizeOf } from './block.js';
import type { PieceSizes } from './pieces.js';

/** Each depth of splitting takes this many other bits of the hash. */
const HASH_BITS = 8;
export const DEEPEST_SPLIT = 3;

/** Plain data, so that every thread deals alike. */
export type Partitioning =
  | { readonly by: 'hash'; readonly partitions: number; readonly depth: number }
  /** Partition `2 * n + 1` holds the rows that tie with splitter `n`, and the even ones those in between. */
  | { readonly by: 'range'; readonly partitions: number; readonly splitters: StoredRows };

export function byHash(partitions: number, depth: number): Partitioning {
  return { by: 'hash', partitions: Math.min(2 ** Math.ceil(Math.log2(partitions)), 2 ** HASH_BITS), depth };
}

/** The hash is mixed again, so that a partition's rows still spread over all the buckets of a table. */
function hashTargets(
  { ints, count }: StoredRows,
  width: number,
  partitions: number,
  depth: number,
  targets: Int32Array,
): void {
  const shift = 32 - HASH_BITS * (depth + 1);
  for (let row = 0, at = 0; row < count; row++, at += width) {
    const hash = ints[at];
    targets[row] = (Math.imul(hash ^ (hash >>> 16), 0x2c1b3c6d) >>> shift) & (partitions - 1);
  }
}

function rangeTargets(
  rows: StoredRows,
  width: number,
  order: SortOrder,
  splitters: StoredRows,
  targets: Int32Array,
): void {
  const { count, floats } = rows;
  const hasWord = order.words > 0;
  // The splitters' first words, padded to a power of two for a search without branches.
  const firsts = new Float64Array(2 ** (32 - Math.clz32(splitters.count))).fill(Infinity);
  const runEnds = new Int32Array(splitters.count + 1);
  for (let at = splitters.count - 1; at >= 0; at--) {
    firsts[at] = hasWord ? splitters.floats[at * width] : 0;
    runEnds[at] = firsts[at] === firsts[at + 1] ? runEnds[at + 1] : at + 1;
  }
  for (let row = 0; row < count; row++) {
    const word = hasWord ? floats[row * width] : 0;
    let low = 0;
    if (hasWord)
      for (let step = firsts.length >> 1; step > 0; step >>= 1) low += step & -Number(firsts[low + step - 1] < word);
    let ties = 0;
    for (let high = firsts[low] === word ? runEnds[low] : low; low < high; ) {
      const middle = (low + high) >> 1;
      const difference = compareRows(order, width, rows, row, splitters, middle, 0);
      if (difference > 0) low = middle + 1;
      else high = middle;
      if (difference === 0) {
        low = middle;
        ties = 1;
      }
    }
    targets[row] = 2 * low + ties;
  }
}

/** Deals rows of the store's shape into a block. */
export function partitionRows(store: RowStore, rows: StoredRows, how: Partitioning, piece: number): Block {
  const targets = allocateInts(store.memory, rows.count);
  try {
    const paging = store.sink?.paging;
    if (how.by === 'range' && paging && 'order' in paging && paging.order)
      rangeTargets(rows, store.floatWidth, paging.order, how.splitters, targets);
    else if (how.by === 'hash' && how.partitions > 1)
      hashTargets(rows, store.intWidth, how.partitions, how.depth, targets);
    else targets.fill(0);
    return dealRows(store, rows, targets, how.partitions, piece);
  } finally {
    store.memory.release(targets.buffer);
  }
}

const MOST_SPLITTERS = 255;
const SAMPLES_PER_RANGE = 16;

/** Ranges of about one size, from a sample of the span's rows. The store, which must be empty, sorts the sample. */
export function* byRange(
  store: RowStore,
  order: SortOrder,
  span: Span,
  { wanted, most }: PieceSizes,
): Steps<Partitioning> {
  const { rows, bytes } = sizeOf(span);
  const samples = Math.min(
    SAMPLES_PER_RANGE * (bytes / wanted + 1),
    SAMPLES_PER_RANGE * MOST_SPLITTERS,
    Math.max((rows * most) / bytes / 2, 8),
  );
  const ranges = Math.ceil(Math.min(bytes / wanted + 1, MOST_SPLITTERS + 1, samples / 2));
  const stride = Math.max(rows / samples, 1);
  // The golden ratio keeps the sample out of step with any period in the rows.
  const sampled = (index: number): number => Math.floor((index + ((index * 0.618034) % 1)) * stride);
  let [before, taken] = [0, 0];
  for (const page of pagesOf(span, store)) {
    for (; sampled(taken) < before + page.count; taken++) {
      const row = sampled(taken) - before;
      appendRows(store, page, row, row + 1, false);
    }
    before += page.count;
    yield;
  }
  yield* sortRows(store, order);
  const chosen: number[] = [];
  for (let range = 1; range < ranges; range++) {
    const row = store.index[Math.floor((range * store.count) / ranges)];
    const last = chosen.at(-1);
    if (last === undefined || compareRows(order, store.floatWidth, store, last, store, row, 0) !== 0) chosen.push(row);
  }
  const text = bytesOf(store.text.array.slice(0, store.textLength));
  const splitters = { ...gatherRows(store, Int32Array.from(chosen)), text };
  emptyRows(store);
  return { by: 'range', partitions: 2 * chosen.length + 1, splitters };
}
