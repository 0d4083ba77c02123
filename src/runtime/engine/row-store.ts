// The state of every operator has one shape, so growing, copying, paging and sharing are written once.
//
//   ints     | row 0: intWidth words     | row 1 | ...     Integers, flags, codes, hashes, and the words of wide values.
//   floats   | row 0: floatWidth doubles | row 1 | ...     Floats, safe integers, and the words that rows are sorted by.
//   objects  | row 0: objectWidth values | row 1 | ...     Nested values, a few aggregates' states, small tables' strings.
//   text     | the UTF-8 of the rows' strings ...           A string is two ints of its row: its start and its end here.
//
// Which slot holds what is known only to the generated code. `textSlots` is all that the runtime has to be told.

import { type Bytes, bytesOf, checkByteCount, copyBytes } from '../bytes/buffer.js';
import type { Value } from '../value.js';
import type { Sink } from './driver.js';

/** Hands out the arrays of one loaded query. The host's version counts bytes, reuses them and can share them. */
export interface Memory {
  /** In the order in which the module made them, which is the same on every thread. */
  readonly stores: RowStore[];
  /** The contents may be anything. */
  allocate(bytes: number): ArrayBufferLike;
  release(buffer: ArrayBufferLike): void;
}

/** Rows in the layout of some store: its own, another thread's, or a page's. */
export interface StoredRows {
  count: number;
  ints: Int32Array;
  floats: Float64Array;
  objects: Value[];
  text: Bytes;
  /** How much of `text` is in use. */
  textLength: number;
}

/** The rows from position `first` on of some that are in order. */
export interface SortedPage extends StoredRows {
  readonly first: number;
}

/** More rows than memory holds, which are read by their positions in an order. */
export interface SortedPages {
  readonly count: number;
  holding(row: number): SortedPage;
}

export interface RowShape {
  readonly intWidth: number;
  readonly floatWidth: number;
  readonly objectWidth: number;
  /** For each string of a row, where among its ints the start is. The end follows it. */
  readonly textSlots: readonly number[];
}

export interface RowStore extends StoredRows, RowShape {
  capacity: number;
  readonly adoptTexts?: typeof adoptTexts;
  /** What the operator keeps beside the rows: hash buckets, their sorted order, or flags. */
  index: Int32Array;
  /** False until `index` has been cleared for the present rows. */
  isIndexed: boolean;
  /** A hash shifted right by this is a position in `index`. */
  shift: number;
  /** How many rows it is expected to hold, if they are many. Making room for them at once spares all the growing. */
  expected: number;
  readonly memory: Memory;
  /** Top-k: its first rows are in order, and no later row can be among the best unless it beats the last of those. */
  isCut?: boolean;
  /** Groups: so many of the first rows are no longer in the index, so later ones may have the same keys. */
  forgotten?: number;
  /** Groups: counts the searches of the index. */
  lookups?: number;
  /** A stage whose rows are kept for later, and not passed on after each morsel. */
  isHeld?: boolean;
  /** The place of the next row in the order of the input, for a store that notes it. */
  sequence?: number;
  /** A window: stands for the rows, if they are too many for the store, which is then empty. */
  pages?: SortedPages;
  /** Present if it is where some pipeline's rows end up. */
  sink?: Sink;
}

/** Arrays of up to this many elements stay with their store between runs, so that a small query allocates nothing. */
const KEPT_LENGTH = 8192;

export const noText = (): Bytes => bytesOf(new Uint8Array(0));

const noArrays = () => ({
  count: 0,
  capacity: 0,
  ints: new Int32Array(0),
  floats: new Float64Array(0),
  objects: [],
  index: new Int32Array(0),
  isIndexed: false,
});

/** A store without text, threads or pages, which is all that a bundle has. */
export function createRows(memory: Memory, intWidth: number, floatWidth: number, objectWidth: number): RowStore {
  const store = {
    intWidth,
    floatWidth,
    objectWidth,
    shift: 0,
    expected: 0,
    memory,
    ...noArrays(),
  } as unknown as RowStore;
  memory.stores.push(store);
  return store;
}

/** One literal has every field. V8 turns an object that gets many of them later into a slow dictionary. */
export function createStore(
  memory: Memory,
  intWidth: number,
  floatWidth: number,
  objectWidth: number,
  textSlots: readonly number[],
): RowStore {
  const { ints, floats, objects, index } = noArrays();
  const store: RowStore = {
    count: 0,
    capacity: 0,
    ints,
    floats,
    objects,
    text: noText(),
    textLength: 0,
    index,
    isIndexed: false,
    shift: 0,
    expected: 0,
    intWidth,
    floatWidth,
    objectWidth,
    textSlots,
    memory,
    adoptTexts,
    isCut: false,
    isHeld: false,
    sequence: 0,
    forgotten: 0,
    lookups: 0,
    pages: undefined,
    sink: undefined,
  };
  memory.stores.push(store);
  return store;
}

export function allocateInts(memory: Memory, length: number): Int32Array {
  return new Int32Array(memory.allocate(4 * length), 0, length);
}

export function allocateFloats(memory: Memory, length: number): Float64Array {
  return new Float64Array(memory.allocate(8 * length), 0, length);
}

/** Makes room for `total` rows. */
export function reserveRows(store: RowStore, total: number): void {
  if (total <= store.capacity) return;
  const { ints, floats, memory, count } = store;
  const capacity = Math.max(total, store.capacity < store.expected ? store.expected : 2 * store.capacity);
  store.ints = allocateInts(memory, capacity * store.intWidth);
  store.ints.set(ints.subarray(0, count * store.intWidth));
  memory.release(ints.buffer);
  store.floats = allocateFloats(memory, capacity * store.floatWidth);
  store.floats.set(floats.subarray(0, count * store.floatWidth));
  memory.release(floats.buffer);
  store.capacity = capacity;
}

/**
 * Has generated code set up a store that is empty. Were the test in that code, V8 would take it into the pipeline, see
 * it pass only before it took notes, and discard the pipeline at the start of the next run.
 */
export function startIfEmpty(store: RowStore, start: () => void): void {
  if (store.count === 0) start();
}

/** Fills a store without objects or text, which has room for them, with so many copies of its first row. */
export function repeatFirstRow(store: RowStore, count: number): void {
  const { ints, floats, intWidth, floatWidth } = store;
  for (let done = 1; done < count; done *= 2) {
    const rows = Math.min(done, count - done);
    ints.copyWithin(done * intWidth, 0, rows * intWidth);
    floats.copyWithin(done * floatWidth, 0, rows * floatWidth);
  }
  store.count = count;
}

/** Makes room for `total` bytes of text. */
export function reserveText({ text, textLength, memory }: RowStore, total: number): void {
  const old = text.array;
  if (total <= old.length) return;
  checkByteCount(total + 2 ** 27);
  const array = new Uint8Array(memory.allocate(Math.max(total, Math.min(2 * old.length, 15 * 2 ** 27))));
  array.set(old.subarray(0, textLength));
  Object.assign(text, bytesOf(array));
  memory.release(old.buffer);
}

/** Copies a string to the end of the store's text, and gives where it ends. */
export function keepText(store: RowStore, bytes: Bytes, start: number, end: number): number {
  const at = store.textLength;
  if (at + end - start > store.text.array.length) reserveText(store, at + end - start);
  store.textLength = copyBytes(bytes, start, end, store.text, at);
  return store.textLength;
}

/** Copies a string in place of the one from `from` to `to`, there if it fits, and gives where it starts. */
export function replaceKeptText(
  store: RowStore,
  from: number,
  to: number,
  bytes: Bytes,
  start: number,
  end: number,
): number {
  if (end - start <= to - from) {
    copyBytes(bytes, start, end, store.text, from);
    return from;
  }
  if (to === store.textLength) store.textLength = from;
  return keepText(store, bytes, start, end) - (end - start);
}

/** Gives the store an index of `length` zeros. */
export function clearIndex(store: RowStore, length: number): Int32Array {
  if (store.index.length !== length) {
    const old = store.index;
    store.index = allocateInts(store.memory, length);
    store.memory.release(old.buffer);
  }
  store.isIndexed = true;
  store.shift = Math.clz32(length - 1);
  return store.index.fill(0);
}

/** Drops the rows, and keeps the arrays for the next ones. */
export function emptyRows(store: RowStore): void {
  store.count = store.textLength = 0;
  store.isIndexed = store.isCut = false;
  if (store.objects.length > 0) store.objects = [];
}

/** Drops the rows, and gives large arrays back. */
export function clearRows(store: RowStore): void {
  const { memory, count, ints, floats, index, text } = store;
  if (store.capacity > 0) store.expected = count > KEPT_LENGTH ? count + Math.min(count >> 2, 4 * KEPT_LENGTH) : 0;
  emptyRows(store);
  if (store.capacity > KEPT_LENGTH || index.length > KEPT_LENGTH || text.array.length > 8 * KEPT_LENGTH) {
    for (const { buffer } of [ints, floats, index, text.array]) memory.release(buffer);
    detachRows(store);
  }
}

/** The same where arrays are left to the garbage collector. */
export function dropRows(store: RowStore): void {
  emptyRows(store);
  if (store.capacity > KEPT_LENGTH) Object.assign(store, noArrays());
}

/** Drops the rows without giving the arrays back: they are another thread's, or another thread is reading them. */
export function detachRows(store: RowStore): void {
  Object.assign(store, noArrays(), { text: noText(), textLength: 0, isCut: false });
}

/** Appends rows `start` to `end` of `from`, which has the store's shape. `isWhole`: its text is mostly theirs. */
export function appendRows(
  store: RowStore,
  from: StoredRows,
  start = 0,
  end = from.count,
  isWhole = end - start === from.count,
): void {
  const { count, intWidth, floatWidth, objectWidth, objects } = store;
  reserveRows(store, count + end - start);
  store.ints.set(from.ints.subarray(start * intWidth, end * intWidth), count * intWidth);
  store.floats.set(from.floats.subarray(start * floatWidth, end * floatWidth), count * floatWidth);
  let target = count * objectWidth;
  for (let slot = start * objectWidth; slot < end * objectWidth; slot++) objects[target++] = from.objects[slot];
  store.count += end - start;
  store.adoptTexts?.(store, from, count, isWhole);
}

/** Copies the strings of the rows from `first` on, which still lie in the text of `from`. `isWhole`: it has no others. */
function adoptTexts(store: RowStore, from: StoredRows, first: number, isWhole: boolean): void {
  const { ints, intWidth, count, textSlots } = store;
  if (textSlots.length === 0) return;
  // Shared memory is copied by words only between places that are aligned alike.
  const shift = isWhole ? Math.ceil(store.textLength / 8) * 8 : 0;
  if (isWhole) {
    reserveText(store, shift + from.textLength);
    store.textLength = copyBytes(from.text, 0, from.textLength, store.text, shift);
  }
  for (const slot of textSlots) {
    for (let at = first * intWidth + slot; at < count * intWidth; at += intWidth) {
      const start = isWhole ? ints[at] + shift : store.textLength;
      ints[at + 1] = isWhole ? ints[at + 1] + shift : keepText(store, from.text, ints[at], ints[at + 1]);
      ints[at] = start;
    }
  }
}

/** Copies out the rows that `order` lists. Their strings stay where they are. */
export function gatherRows(store: RowShape & StoredRows, order: Int32Array, into?: StoredRows): StoredRows {
  const { intWidth, floatWidth, objectWidth, text, textLength } = store;
  const { ints: fromInts, floats: fromFloats, objects: fromObjects } = store;
  const count = order.length;
  const ints = into?.ints ?? new Int32Array(count * intWidth);
  const floats = into?.floats ?? new Float64Array(count * floatWidth);
  const objects: Value[] = [];
  for (let target = 0; target < count; target++) {
    const row = order[target];
    for (let slot = 0; slot < intWidth; slot++) ints[target * intWidth + slot] = fromInts[row * intWidth + slot];
    for (let slot = 0; slot < floatWidth; slot++)
      floats[target * floatWidth + slot] = fromFloats[row * floatWidth + slot];
    for (let slot = 0; slot < objectWidth; slot++) objects.push(fromObjects[row * objectWidth + slot]);
  }
  return { count, ints, floats, objects, text, textLength };
}
