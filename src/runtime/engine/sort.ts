// A radix sort of row numbers, from the most significant key on. A range of the order that ties so far is spread over
// buckets by where its next key lies between the range's least and greatest, until ranges are short enough for insertion.
// Rows that tie keep their order.

import type { Steps } from './driver.js';
import type { RowStore, StoredRows } from './row-store.js';
import { allocateFloats, allocateInts, appendRows, clearIndex, emptyRows, gatherRows, noText } from './row-store.js';

/** The first `words` floats of a row are finite numbers that sort as its keys do. `rest` settles their ties. */
export interface SortOrder {
  readonly words: number;
  readonly rest: readonly SortPart[];
}

export interface SortPart {
  compare(left: StoredRows, leftRow: number, right: StoredRows, rightRow: number): number;
  /**
   * Puts numbers that sort as the part does from `depth` on into `keys`, for a range of the store's order, and gives
   * the depth that it has reached. Without it, the range is sorted by comparisons.
   */
  load?(store: RowStore, keys: Float64Array, start: number, end: number, depth: number): number;
  /** Whether rows with this key may still differ further on in the part. */
  continues?(key: number): boolean;
}

const INSERTION_ROWS = 20;
const MOST_BUCKETS = 2048;
const ROWS_PER_STEP = 1 << 18;

/** Ranges of the order that tie on all levels before theirs: start, end, level, depth, and whether their keys are loaded. */
type PendingRanges = number[];

/** Compares two rows of one shape from a level on: the words, and then the parts. */
export function compareRows(
  { words, rest }: SortOrder,
  floatWidth: number,
  left: StoredRows,
  leftRow: number,
  right: StoredRows,
  rightRow: number,
  level: number,
): number {
  for (let at = level; at < words; at++) {
    const difference = left.floats[leftRow * floatWidth + at] - right.floats[rightRow * floatWidth + at];
    if (difference !== 0) return difference;
  }
  for (let part = Math.max(level - words, 0); part < rest.length; part++) {
    const difference = rest[part].compare(left, leftRow, right, rightRow);
    if (difference !== 0) return difference;
  }
  return 0;
}

/** Puts the rows' numbers into the store's index, in order. */
export function* sortRows(store: RowStore, order: SortOrder): Steps {
  const { count, memory } = store;
  const index = clearIndex(store, count);
  for (let row = 0; row < count; row++) index[row] = row;
  if (count <= INSERTION_ROWS) return insertionSort(store, order, 0, count, 0);

  const keys = allocateFloats(memory, 2 * count);
  const spare = allocateInts(memory, count + MOST_BUCKETS + 1);
  try {
    const pending: PendingRanges = [0, count, 0, 0, 0];
    while (pending.length > 0) {
      for (let work = 0; work < ROWS_PER_STEP && pending.length > 0; )
        work += sortRange(store, order, pending, keys, spare);
      yield;
    }
  } finally {
    memory.release(keys.buffer);
    memory.release(spare.buffer);
  }
}

/** Sorts only some ranges of the store's index. */
export function* sortWithin(store: RowStore, order: SortOrder, pending: PendingRanges): Steps {
  const { count, memory } = store;
  const [keys, spare] = [allocateFloats(memory, 2 * count), allocateInts(memory, count + MOST_BUCKETS + 1)];
  try {
    for (let work = 0; pending.length > 0; work %= ROWS_PER_STEP) {
      work += sortRange(store, order, pending, keys, spare);
      if (work >= ROWS_PER_STEP) yield;
    }
  } finally {
    for (const { buffer } of [keys, spare]) memory.release(buffer);
  }
}

/** Takes one step with the last pending range, and gives its size. */
function sortRange(
  store: RowStore,
  order: SortOrder,
  pending: PendingRanges,
  keys: Float64Array,
  spare: Int32Array,
): number {
  const { index, floats, floatWidth, count } = store;
  const isLoaded = pending.pop();
  let depth = pending.pop() as number;
  const level = pending.pop() as number;
  const end = pending.pop() as number;
  const start = pending.pop() as number;
  const size = end - start;
  const part = level < order.words ? undefined : order.rest[level - order.words];
  if (level >= order.words && !part?.load) {
    if (part) sortByComparing(store, order, start, end, level);
    return size;
  }
  if (!isLoaded && part?.load) depth = part.load(store, keys, start, end, depth);
  else if (!isLoaded) for (let at = start; at < end; at++) keys[at] = floats[index[at] * floatWidth + level];

  let min = Infinity;
  let max = -Infinity;
  for (let at = start; at < end; at++) {
    const key = keys[at];
    if (key < min) min = key;
    if (key > max) max = key;
  }
  const buckets = Math.min(size, MOST_BUCKETS);
  const scale = (buckets - 1) / (max - min);
  if (min === max) {
    if (part?.continues?.(min)) pending.push(start, end, level, depth, 0);
    else pending.push(start, end, level + 1, 0, 0);
  } else if (scale === 0 || scale === Infinity) {
    sortByComparing(store, order, start, end, level);
  } else {
    spare.fill(0, count, count + buckets + 1);
    for (let at = start; at < end; at++) spare[count + 1 + (((keys[at] - min) * scale) | 0)]++;
    spare[count] = start;
    for (let bucket = count; bucket < count + buckets; bucket++) spare[bucket + 1] += spare[bucket];
    for (let at = start; at < end; at++) {
      const target = spare[count + (((keys[at] - min) * scale) | 0)]++;
      spare[target] = index[at];
      keys[count + target] = keys[at];
    }
    for (let at = start; at < end; at++) {
      index[at] = spare[at];
      keys[at] = keys[count + at];
    }
    for (let bucket = 0, from = start; bucket < buckets; from = spare[count + bucket++]) {
      const to = spare[count + bucket];
      if (to - from > INSERTION_ROWS) pending.push(from, to, level, depth, 1);
      else if (to - from > 1) insertionSort(store, order, from, to, level, keys);
    }
  }
  return size;
}

function sortByComparing(store: RowStore, order: SortOrder, start: number, end: number, level: number): void {
  store.index
    .subarray(start, end)
    .sort((left, right) => compareRows(order, store.floatWidth, store, left, store, right, level));
}

function insertionSort(
  store: RowStore,
  order: SortOrder,
  start: number,
  end: number,
  level: number,
  keys?: Float64Array,
): void {
  const { index, floatWidth } = store;
  for (let next = start + 1; next < end; next++) {
    const row = index[next];
    const key = keys ? keys[next] : 0;
    let at = next;
    for (; at > start; at--) {
      const difference = keys ? keys[at - 1] - key : 0;
      if ((difference || compareRows(order, floatWidth, store, index[at - 1], store, row, level)) <= 0) break;
      index[at] = index[at - 1];
      if (keys) keys[at] = keys[at - 1];
    }
    index[at] = row;
    if (keys) keys[at] = key;
  }
}

/** Puts the rows themselves in order, so that the passes after it read memory in sequence. */
export function* arrangeRows(store: RowStore, order: SortOrder): Steps {
  const { memory, count, capacity, intWidth, floatWidth } = store;
  let row = 1;
  while (row < count && compareRows(order, floatWidth, store, row - 1, store, row, 0) <= 0) row++;
  if (row >= count) return;
  yield* sortRows(store, order);
  const { ints, floats } = store;
  const arranged = {
    ...store,
    ints: allocateInts(memory, capacity * intWidth),
    floats: allocateFloats(memory, capacity * floatWidth),
  };
  Object.assign(store, gatherRows(store, store.index, arranged));
  memory.release(ints.buffer);
  memory.release(floats.buffer);
}

/** A top-k of more rows than this is a full sort, of which only a part is read. */
export const MOST_TOP_ROWS = 50_000;

/** For top-k: once the store holds well over `fetch` rows, keeps just the first `fetch`, in order. */
export function keepFirstRows(store: RowStore, fetch: number, order: SortOrder): void {
  if (store.count < 2 * fetch + 512 || fetch > MOST_TOP_ROWS) return;
  for (const _ of sortRows(store, order));
  const kept = gatherRows(store, store.index.subarray(0, fetch));
  emptyRows(store);
  // The strings are copied to a new buffer, which leaves out those of the other rows.
  if (kept.text) store.text = noText();
  try {
    appendRows(store, kept, 0, fetch, false);
  } finally {
    if (kept.text) store.memory.release(kept.text.array.buffer);
  }
  store.isCut = fetch > 0;
}
