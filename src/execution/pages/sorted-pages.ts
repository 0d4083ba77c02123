// A window's partition that does not fit in memory. Its rows have been dealt into ranges of the window's order, and are
// read by their positions in that order. A range is loaded and sorted when one of its rows is asked for, and the ranges
// that were used last are kept. A window moves through its rows with a few cursors, so it loads each range a few times.
//
// Loading a range again gives the same order, as the sort is stable. A range's arrays are left to the garbage collector,
// since the code may still hold a row of one that has been dropped.

import type { Memory, RowStore, SortedPage, SortedPages } from '../../runtime/engine/row-store.js';
import { createStore } from '../../runtime/engine/row-store.js';
import type { SortOrder } from '../../runtime/engine/sort.js';
import { arrangeRows } from '../../runtime/engine/sort.js';
import { OutOfMemory, type QueryMemory } from '../query-memory.js';
import { sizeOf } from './block.js';
import type { Piece } from './pieces.js';
import { loadSpan } from './run-piece.js';

const LEAST_KEPT = 4;
/** A window that reads less than this part of each range that it loads jumps about, and would take for ever. */
const LEAST_USE = 1 / 16;
const FREE_LOADS = 1024;

export class LoadedRanges implements SortedPages {
  readonly count: number;
  readonly #store: RowStore;
  readonly #order: SortOrder;
  readonly #ranges: readonly Piece[];
  readonly #mostKept: number;
  /** The one that was used last comes first. */
  readonly #kept: SortedPage[] = [];
  #reads = 0;
  #loads = 0;

  constructor(store: RowStore, order: SortOrder, ranges: readonly Piece[], keptBytes: number) {
    const sizes = ranges.map(({ rows }) => sizeOf(rows));
    this.count = sizes.reduce((total, { rows }) => total + rows, 0);
    this.#mostKept = Math.max(keptBytes / sizes.reduce((most, { bytes }) => Math.max(most, bytes), 1), LEAST_KEPT);
    this.#store = store;
    this.#order = order;
    this.#ranges = ranges;
    if (this.count >= 2 ** 31) this.#fail('A partition of a window has 2^31 rows or more');
  }

  holding(row: number): SortedPage {
    const page = this.#kept[0];
    this.#reads++;
    return page !== undefined && row >= page.first && row < page.first + page.count ? page : this.#find(row);
  }

  #find(row: number): SortedPage {
    const kept = this.#kept;
    let place = 1;
    while (place < kept.length && !(row >= kept[place].first && row < kept[place].first + kept[place].count)) place++;
    if (place >= kept.length) {
      if (kept.length >= this.#mostKept) kept.pop();
      place = kept.push(this.#load(row)) - 1;
    }
    const page = kept[place];
    for (; place > 0; place--) kept[place] = kept[place - 1];
    kept[0] = page;
    return page;
  }

  #load(row: number): SortedPage {
    const { intWidth, floatWidth, objectWidth, textSlots } = this.#store;
    const wantedReads = (LEAST_USE * this.count) / this.#ranges.length;
    if (++this.#loads - FREE_LOADS > this.#reads / wantedReads)
      this.#fail('A window reads rows from all over a partition that does not fit in memory');
    const { rows, rowsBefore } = this.#ranges.findLast((range) => range.rowsBefore <= row) as Piece;
    const memory: Memory = { stores: [], allocate: (bytes) => new ArrayBuffer(bytes), release() {} };
    const store = createStore(memory, intWidth, floatWidth, objectWidth, textSlots);
    for (const _ of loadSpan(store, rows));
    for (const _ of arrangeRows(store, this.#order));
    const { count, ints, floats, objects, text, textLength } = store;
    return { first: rowsBefore, count, ints, floats, objects, text, textLength };
  }

  #fail(cause: string): never {
    throw new OutOfMemory(`${(this.#store.memory as QueryMemory).shortage}. ${cause}.`);
  }
}
