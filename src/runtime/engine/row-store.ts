import type { Value } from '../value.js';

/** Hands out the arrays of one loaded query. The host's version counts bytes, reuses them and can share them. */
export interface Memory {
  readonly stores: RowStore[];
  /** The contents may be anything. */
  allocate(bytes: number): ArrayBufferLike;
  release(buffer: ArrayBufferLike): void;
}

/**
 * The state of an operator: a hash table, a sort buffer, a stage, a result. A row is `intWidth` neighbours in `ints`,
 * and likewise in `floats` and `objects`. With one shape for all, growing, merging and spilling are written once.
 */
export interface RowStore {
  count: number;
  capacity: number;
  readonly intWidth: number;
  readonly floatWidth: number;
  readonly objectWidth: number;
  ints: Int32Array;
  floats: Float64Array;
  objects: Value[];
  /** Hash buckets, a sorted order or a bitmap. */
  index: Int32Array;
  /** A hash shifted right by this gives its bucket. It is zero until the index is ready. */
  shift: number;
  /** How many rows it held last time, if they were many. Making room for them at once spares all the growing. */
  usual: number;
  readonly memory: Memory;
}

/** Arrays of up to this many elements stay with their store between runs, so that a small query allocates nothing. */
const KEPT_LENGTH = 8192;

export function createRows(memory: Memory, intWidth: number, floatWidth: number, objectWidth: number): RowStore {
  const ints = new Int32Array(0);
  const floats = new Float64Array(0);
  const widths = { intWidth, floatWidth, objectWidth };
  const store = {
    count: 0,
    capacity: 0,
    ...widths,
    ints,
    floats,
    objects: [],
    index: ints,
    shift: 0,
    usual: 0,
    memory,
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
  const capacity = Math.max(total, store.capacity < store.usual ? store.usual : 2 * store.capacity);
  store.ints = allocateInts(memory, capacity * store.intWidth);
  store.ints.set(ints.subarray(0, count * store.intWidth));
  memory.release(ints.buffer);
  store.floats = allocateFloats(memory, capacity * store.floatWidth);
  store.floats.set(floats.subarray(0, count * store.floatWidth));
  memory.release(floats.buffer);
  store.capacity = capacity;
}

/** Gives the store an index of `length` zeros. */
export function clearIndex(store: RowStore, length: number): Int32Array {
  if (store.index.length !== length) {
    const old = store.index;
    store.index = allocateInts(store.memory, length);
    store.memory.release(old.buffer);
  }
  store.shift = Math.clz32(length - 1) || 1;
  return store.index.fill(0);
}

export function clearRows(store: RowStore): void {
  if (store.capacity > 0) store.usual = store.count > KEPT_LENGTH ? store.count + 4 * KEPT_LENGTH : 0;
  store.count = 0;
  store.shift = 0;
  if (store.objects.length > 0) store.objects = [];
  if (store.capacity > KEPT_LENGTH) {
    store.memory.release(store.ints.buffer);
    store.memory.release(store.floats.buffer);
    store.ints = new Int32Array(0);
    store.floats = new Float64Array(0);
    store.capacity = 0;
  }
  if (store.index.length > KEPT_LENGTH) {
    store.memory.release(store.index.buffer);
    store.index = new Int32Array(0);
  }
}

/** The rows of a store, as another thread or a file hands them over. */
export type StoredRows = Pick<RowStore, 'count' | 'ints' | 'floats' | 'objects'> & { readonly index?: Int32Array };

/** Appends rows `start` to `end` of `from`, which has the store's widths. */
export function appendRows(store: RowStore, from: StoredRows, start = 0, end = from.count): void {
  const { count, intWidth, floatWidth, objectWidth, objects } = store;
  reserveRows(store, count + end - start);
  store.ints.set(from.ints.subarray(start * intWidth, end * intWidth), count * intWidth);
  store.floats.set(from.floats.subarray(start * floatWidth, end * floatWidth), count * floatWidth);
  let target = count * objectWidth;
  for (let slot = start * objectWidth; slot < end * objectWidth; slot++) objects[target++] = from.objects[slot];
  store.count += end - start;
}

/** Copies out the rows that `order` lists. */
export function gatherRows(store: RowStore, order: Int32Array): StoredRows {
  const { intWidth, floatWidth, objectWidth } = store;
  const count = order.length;
  const ints = new Int32Array(count * intWidth);
  const floats = new Float64Array(count * floatWidth);
  const objects: Value[] = [];
  for (let target = 0; target < count; target++) {
    const row = order[target];
    for (let slot = 0; slot < intWidth; slot++) ints[target * intWidth + slot] = store.ints[row * intWidth + slot];
    for (let slot = 0; slot < floatWidth; slot++) {
      floats[target * floatWidth + slot] = store.floats[row * floatWidth + slot];
    }
    for (let slot = 0; slot < objectWidth; slot++) objects.push(store.objects[row * objectWidth + slot]);
  }
  return { count, ints, floats, objects };
}
