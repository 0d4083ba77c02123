import type { Steps } from '../engine/driver.js';
import { clearIndex, type RowStore, reserveRows, type StoredRows } from '../engine/row-store.js';
import { type CompareRows, compareWords, sortRows } from '../engine/sort.js';

// Sorts the rows themselves, so that the passes after it read memory in sequence. Fetching each row from anywhere in a
// large store would miss the cache every time, so the rows are first dealt into piles by their leading key, and each
// pile is sorted and copied back while it is in the cache.

type Rows = Pick<StoredRows, 'ints' | 'floats' | 'objects'>;

const ROWS_PER_STEP = 262144;
const ROWS_PER_PILE = 2048;
const MOST_PILES = 2048;
/** Insertion gives up once it has moved rows this many places on average. */
const MOST_MOVES = 4;

/** A row's pile is `(word - min) * scale`, cut to an integer. */
interface Dealing {
  readonly word: number;
  readonly min: number;
  readonly scale: number;
  /** Where each pile's next row goes, which in the end is where the pile ends. */
  readonly ends: Int32Array;
}

/** Spreads the piles over the first word that is not the same in all rows. */
function planDealing({ count, floats, floatWidth }: RowStore, words: number): Dealing | undefined {
  const piles = Math.min(Math.floor(count / ROWS_PER_PILE), MOST_PILES);
  for (let word = 0; piles > 1 && word < words; word++) {
    let min = Infinity;
    let max = -Infinity;
    for (let at = word; at < count * floatWidth; at += floatWidth) {
      if (floats[at] < min) min = floats[at];
      if (floats[at] > max) max = floats[at];
    }
    if (min === max) continue;
    const scale = (piles - 1) / (max - min);
    if (scale === 0 || scale === Infinity) break;
    const ends = new Int32Array(piles + 1);
    for (let at = word; at < count * floatWidth; at += floatWidth) ends[(((floats[at] - min) * scale) | 0) + 1]++;
    for (let pile = 0; pile < piles; pile++) ends[pile + 1] += ends[pile];
    return { word, min, scale, ends };
  }
  return undefined;
}

function deal(store: RowStore, from: Rows, { word, min, scale, ends }: Dealing, start: number, end: number): void {
  const { ints, floats, objects, intWidth, floatWidth, objectWidth } = store;
  const { ints: fromInts, floats: fromFloats, objects: fromObjects } = from;
  for (let row = start; row < end; row++) {
    const target = ends[((fromFloats[row * floatWidth + word] - min) * scale) | 0]++;
    for (let slot = 0; slot < floatWidth; slot++)
      floats[target * floatWidth + slot] = fromFloats[row * floatWidth + slot];
    for (let slot = 0; slot < intWidth; slot++) ints[target * intWidth + slot] = fromInts[row * intWidth + slot];
    for (let slot = 0; slot < objectWidth; slot++)
      objects[target * objectWidth + slot] = fromObjects[row * objectWidth + slot];
  }
}

/** Copies the rows that `order` lists from `start` to `end`. Both count from the row `first`. */
function copyBack(store: RowStore, to: Rows, order: Int32Array, first: number, start: number, end: number): void {
  const { ints, floats, objects, intWidth, floatWidth, objectWidth } = store;
  const { ints: toInts, floats: toFloats, objects: toObjects } = to;
  for (let at = start; at < end; at++) {
    const row = first + order[at];
    const target = first + at;
    for (let slot = 0; slot < floatWidth; slot++)
      toFloats[target * floatWidth + slot] = floats[row * floatWidth + slot];
    for (let slot = 0; slot < intWidth; slot++) toInts[target * intWidth + slot] = ints[row * intWidth + slot];
    for (let slot = 0; slot < objectWidth; slot++)
      toObjects[target * objectWidth + slot] = objects[row * objectWidth + slot];
  }
}

/** Sorts a pile's index if that takes few moves. Events mostly come in the order of their times, and dealing keeps it. */
function sortIfNearlySorted(pile: RowStore, words: number, compare?: CompareRows): boolean {
  if (pile.count > ROWS_PER_STEP * 4) return false;
  const order = clearIndex(pile, pile.count);
  for (let row = 1, moves = 0; row < pile.count; row++) {
    let at = row;
    for (; at > 0 && compareWords(pile, order[at - 1], row, 0, words, compare) > 0; at--) order[at] = order[at - 1];
    order[at] = row;
    moves += row - at;
    if (moves > MOST_MOVES * row + 64) return false;
  }
  return true;
}

/** Exchanges the rows of two stores of one shape and one count. */
export function swapRows(a: RowStore, b: RowStore): void {
  const { ints, floats, objects, capacity } = a;
  Object.assign(a, { ints: b.ints, floats: b.floats, objects: b.objects, capacity: b.capacity });
  Object.assign(b, { ints, floats, objects, capacity });
}

function* sortPile(
  store: RowStore,
  sorted: Rows,
  first: number,
  end: number,
  words: number,
  compare?: CompareRows,
): Steps {
  const floats = store.floats.subarray(first * store.floatWidth, end * store.floatWidth);
  const pile = { ...store, count: end - first, floats, index: new Int32Array(0) };
  const inPile = compare && ((left: number, right: number): number => compare(first + left, first + right));
  try {
    if (!sortIfNearlySorted(pile, words, inPile)) yield* sortRows(pile, words, inPile);
    for (let start = 0; start < pile.count; start += ROWS_PER_STEP) {
      copyBack(store, sorted, pile.index, first, start, Math.min(start + ROWS_PER_STEP, pile.count));
      yield;
    }
  } finally {
    store.memory.release(pile.index.buffer);
  }
}

/**
 * Deals the store's rows into piles. A large pile is sorted into `sorted` now, in steps; the others are listed in
 * `piles` by their start and end, for `sortPiles`. Rows that tie keep their order.
 */
export function* dealRows(
  store: RowStore,
  sorted: RowStore,
  piles: RowStore,
  words: number,
  compare?: CompareRows,
): Steps {
  const { count } = store;
  const dealing = planDealing(store, words);
  reserveRows(sorted, count);
  sorted.count = count;
  sorted.objects = store.objects.slice();
  if (dealing) {
    for (let start = 0; start < count; start += ROWS_PER_STEP) {
      yield;
      deal(sorted, store, dealing, start, Math.min(start + ROWS_PER_STEP, count));
    }
    swapRows(store, sorted);
  }
  let first = 0;
  for (const end of dealing?.ends ?? [count]) {
    if (end - first > ROWS_PER_STEP) {
      yield* sortPile(store, sorted, first, end, words, compare);
    } else if (end > first) {
      reserveRows(piles, piles.count + 1);
      piles.ints.set([first, end], 2 * piles.count++);
    }
    first = end;
  }
}

/** Sorts the listed piles that start at rows `start` to `end`. Threads may do so side by side. */
export function sortPiles(
  store: RowStore,
  sorted: RowStore,
  { ints, count }: RowStore,
  start: number,
  end: number,
  words: number,
  compare?: CompareRows,
): void {
  for (let pile = 0; pile < count && ints[2 * pile] < end; pile++) {
    if (ints[2 * pile] >= start)
      for (const _ of sortPile(store, sorted, ints[2 * pile], ints[2 * pile + 1], words, compare));
  }
}
