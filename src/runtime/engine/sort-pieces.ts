import type { Steps } from './driver.js';
import { type RowStore, reserveRows } from './row-store.js';
import { type CompareRows, type PendingRanges, sortOrder, sortRows } from './sort.js';

// A sort for several threads. One thread parts the order into pieces that each hold the right rows, and then a
// pipeline over the order's positions sorts the pieces. A piece is three ints: start, end and word.

const MOST_PIECE_ROWS = 65536;
/** A smaller range is not worth its own scratch arrays. */
const LEAST_PIECE_ROWS = 128;

/** The pieces come out from the last to the first. */
export function partRows(store: RowStore, pieces: RowStore, words: number, compare?: CompareRows): Steps {
  const setAside = (pending: PendingRanges): boolean => {
    const last = pending.length - 4;
    const size = pending[last + 1] - pending[last];
    if (size > MOST_PIECE_ROWS || size < LEAST_PIECE_ROWS) return false;
    reserveRows(pieces, pieces.count + 1);
    pieces.ints.set(pending.splice(last).slice(0, 3), 3 * pieces.count++);
    return true;
  };
  return sortRows(store, words, compare, setAside);
}

/** Sorts the pieces that start at positions `start` to `end`. */
export function sortPieces(
  store: RowStore,
  { ints, count }: RowStore,
  start: number,
  end: number,
  words: number,
  compare?: CompareRows,
): void {
  let piece = 0;
  for (let past = count; piece < past; ) {
    const middle = (piece + past) >>> 1;
    if (ints[3 * middle] >= end) piece = middle + 1;
    else past = middle;
  }
  for (; piece < count && ints[3 * piece] >= start; piece++) {
    const index = store.index.subarray(ints[3 * piece], ints[3 * piece + 1]);
    for (const _ of sortOrder({ ...store, index, count: index.length }, ints[3 * piece + 2], words, compare));
  }
}
