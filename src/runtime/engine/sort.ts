import type { Steps } from './driver.js';
import { allocateFloats, allocateInts, appendRows, clearIndex, gatherRows, type RowStore } from './row-store.js';

// The first `words` floats of a row are finite numbers that sort as its keys do. Where they cannot tell all rows
// apart (long strings, huge integers), `compare` settles their ties.

export type CompareRows = (left: number, right: number) => number;

const INSERTION_ROWS = 20;
const MOST_BUCKETS = 2048;

/** Ranges of the order that tie on all words before theirs: start, end, word, and whether their keys are loaded. */
export type PendingRanges = number[];

/** Puts the rows' numbers into the store's index, in order. Rows that tie keep their order. */
export function sortRows(store: RowStore, words: number, compare?: CompareRows, setAside?: SetAside): Steps {
  const order = clearIndex(store, store.count);
  for (let row = 0; row < order.length; row++) order[row] = row;
  return sortOrder(store, 0, words, compare, setAside);
}

/** May take the last pending range away, to be sorted later, and then says so. */
type SetAside = (pending: PendingRanges) => boolean;

/** Sorts the `count` row numbers in the store's index, which tie on the words before `word`. */
export function* sortOrder(
  store: RowStore,
  word: number,
  words: number,
  compare?: CompareRows,
  setAside?: SetAside,
): Steps {
  const { count, memory } = store;
  if (count <= INSERTION_ROWS) return insertionSort(store, 0, count, word, words, compare);

  const keys = allocateFloats(memory, 2 * count);
  const spare = allocateInts(memory, count + MOST_BUCKETS + 1);
  try {
    const pending: PendingRanges = [0, count, word, 0];
    while (pending.length > 0) {
      for (let work = 0; work < 1 << 18 && pending.length > 0; ) {
        if (!setAside?.(pending)) work += sortRange(store, pending, keys, spare, words, compare);
      }
      yield;
    }
  } finally {
    memory.release(keys.buffer);
    memory.release(spare.buffer);
  }
}

/** Spreads one pending range over buckets by where its keys lie between their least and greatest. */
function sortRange(
  store: RowStore,
  pending: PendingRanges,
  keys: Float64Array,
  spare: Int32Array,
  words: number,
  compare?: CompareRows,
): number {
  const { index: order, floats, floatWidth, count } = store;
  const isLoaded = pending.pop();
  const word = pending.pop() as number;
  const end = pending.pop() as number;
  const start = pending.pop() as number;
  const size = end - start;
  if (word === words) {
    if (compare) order.subarray(start, end).sort(compare);
    return size;
  }

  let min = Infinity;
  let max = -Infinity;
  for (let at = start; at < end; at++) {
    const key = isLoaded ? keys[at] : floats[order[at] * floatWidth + word];
    keys[at] = key;
    if (key < min) min = key;
    if (key > max) max = key;
  }
  const buckets = Math.min(size, MOST_BUCKETS);
  const scale = (buckets - 1) / (max - min);
  if (min === max) {
    pending.push(start, end, word + 1, 0);
  } else if (scale === 0 || scale === Infinity) {
    order.subarray(start, end).sort((left, right) => compareWords(store, left, right, word, words, compare));
  } else {
    spare.fill(0, count, count + buckets + 1);
    for (let at = start; at < end; at++) spare[count + 1 + (((keys[at] - min) * scale) | 0)]++;
    spare[count] = start;
    for (let bucket = count; bucket < count + buckets; bucket++) spare[bucket + 1] += spare[bucket];
    for (let at = start; at < end; at++) {
      const target = spare[count + (((keys[at] - min) * scale) | 0)]++;
      spare[target] = order[at];
      keys[count + target] = keys[at];
    }
    for (let at = start; at < end; at++) {
      order[at] = spare[at];
      keys[at] = keys[count + at];
    }
    for (let bucket = 0, from = start; bucket < buckets; from = spare[count + bucket++]) {
      const to = spare[count + bucket];
      if (to - from > INSERTION_ROWS) pending.push(from, to, word, 1);
      else if (to - from > 1) insertionSort(store, from, to, word, words, compare, keys);
    }
  }
  return size;
}

function insertionSort(
  store: RowStore,
  start: number,
  end: number,
  word: number,
  words: number,
  compare?: CompareRows,
  keys?: Float64Array,
): void {
  const order = store.index;
  for (let next = start + 1; next < end; next++) {
    const row = order[next];
    const key = keys ? keys[next] : 0;
    let at = next;
    for (; at > start; at--) {
      if (((keys ? keys[at - 1] - key : 0) || compareWords(store, order[at - 1], row, word, words, compare)) <= 0)
        break;
      order[at] = order[at - 1];
      if (keys) keys[at] = keys[at - 1];
    }
    order[at] = row;
    if (keys) keys[at] = key;
  }
}

export function compareWords(
  { floats, floatWidth }: RowStore,
  left: number,
  right: number,
  word: number,
  words: number,
  compare?: CompareRows,
): number {
  for (let at = word; at < words; at++) {
    const difference = floats[left * floatWidth + at] - floats[right * floatWidth + at];
    if (difference !== 0) return difference;
  }
  return compare ? compare(left, right) : 0;
}

/**
 * For top-k: once the store holds well over `fetch` rows, keeps just the first `fetch`, in order.
 * The last of them is then a bound that later rows must beat, which a nonzero `shift` announces.
 */
export function keepFirstRows(store: RowStore, fetch: number, words: number, compare?: CompareRows): void {
  if (store.count < 2 * fetch + 512) return;
  for (const _ of sortRows(store, words, compare));
  const kept = gatherRows(store, store.index.subarray(0, fetch));
  store.count = 0;
  store.objects = [];
  appendRows(store, kept);
  store.shift = Math.min(fetch, 1);
}

/** A word from a string's first seven characters, as far as they are ASCII. */
export function stringWord(text: string): number {
  let word = 0;
  for (let index = 0, unit = 0; index < 7; index++) {
    if (unit < 127) unit = index < text.length ? Math.min(text.charCodeAt(index), 127) : 0;
    word = word * 128 + unit;
  }
  return word;
}
