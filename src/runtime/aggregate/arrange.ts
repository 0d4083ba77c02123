import type { Steps } from '../engine/driver.js';
import { allocateFloats, allocateInts, clearIndex, type RowStore, type StoredRows } from '../engine/row-store.js';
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

/** Takes the arguments of `sortRows`. Rows that tie keep their order. */
export function* arrangeRows(store: RowStore, words: number, compare?: CompareRows): Steps {
  const { count, memory, intWidth, floatWidth } = store;
  const own: Rows = { ints: store.ints, floats: store.floats, objects: store.objects };
  const pile = { ...store, index: new Int32Array(0) };
  const dealing = planDealing(store, words);
  let first = 0;
  // `compare` reads the store, so that holds the piles for now.
  const inPile = compare && ((left: number, right: number): number => compare(first + left, first + right));
  try {
    store.ints = allocateInts(memory, count * intWidth);
    store.floats = allocateFloats(memory, count * floatWidth);
    store.objects = own.objects.slice();
    if (!dealing) {
      store.ints.set(own.ints.subarray(0, count * intWidth));
      store.floats.set(own.floats.subarray(0, count * floatWidth));
    }
    for (let start = 0; dealing && start < count; start += ROWS_PER_STEP) {
      yield;
      deal(store, own, dealing, start, Math.min(start + ROWS_PER_STEP, count));
    }
    for (const end of dealing?.ends ?? [count]) {
      if (end === first) continue;
      pile.count = end - first;
      pile.floats = store.floats.subarray(first * floatWidth, end * floatWidth);
      if (!sortIfNearlySorted(pile, words, inPile)) yield* sortRows(pile, words, inPile);
      for (let start = 0; start < pile.count; start += ROWS_PER_STEP) {
        copyBack(store, own, pile.index, first, start, Math.min(start + ROWS_PER_STEP, pile.count));
        yield;
      }
      first = end;
    }
  } finally {
    if (store.ints !== own.ints) memory.release(store.ints.buffer);
    if (store.floats !== own.floats) memory.release(store.floats.buffer);
    memory.release(pile.index.buffer);
    Object.assign(store, own);
  }
}
