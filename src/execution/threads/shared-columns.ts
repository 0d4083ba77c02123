import { host } from '#host';
import type { Column, NumberArray } from '../../runtime/column.js';
import type { StringPool } from '../../runtime/string-pool.js';
import { poolOfBytes, poolOfStrings } from '../../runtime/string-pool.js';
import type { Value } from '../../runtime/value.js';
import type { ScratchFiles } from '../host/host.js';
import { arrayBytes, machineLimits } from '../query-memory.js';
import { tuning } from '../tuning.js';

/** Smaller arrays are simply copied with the message. */
const SHARED_BYTES = 65536;
/** A longer array of JavaScript values is serialized once for all workers, each of which makes a copy from that. */
const COPIED_VALUES = 200_000;
/** About what that takes for each byte that the values have on the heap. */
const MILLISECONDS_PER_BYTE = 3e-6;
/** All workers' copies together may take this part of the memory, and each this part of its heap. */
const COPIES_SHARE = 1 / 8;

export interface SharedColumn {
  readonly id: number;
  readonly column: Column;
  /** If present, it stands for the column's values. */
  readonly serialized?: Uint8Array;
  readonly bytes: number;
}

const known = new WeakMap<Column, SharedColumn>();
let nextId = 0;

/** Whether a column is a long array of JavaScript values: nested ones, binaries or intervals. */
export function isCostlyToShare(column: Column): boolean {
  if (column.wide || column.pool) return false;
  return !ArrayBuffer.isView(column.values) && (column.values.length > COPIED_VALUES || tuning.allTablesLarge);
}

/** For each costly column, how long queries have run on one thread for want of it. */
const waited = new WeakMap<Column, number>();

export function noteWait(columns: readonly Column[], milliseconds: number): void {
  for (const column of columns) waited.set(column, (waited.get(column) ?? 0) + milliseconds);
}

/** A costly column is sent once queries have lost as much time without it as sending takes, if there is room for it. */
export function isWorthSending(column: Column, workers: number): boolean {
  if (known.has(column) || tuning.awaitsWorkers) return true;
  const bytes = arrayBytes(column.values as readonly Value[]);
  const { heap, memory } = machineLimits();
  const fits = bytes < COPIES_SHARE * Math.min(heap, memory / workers);
  return fits && (waited.get(column) ?? 0) > MILLISECONDS_PER_BYTE * bytes;
}

/** On a worker. */
export function receivedColumn({ column, serialized }: Pick<SharedColumn, 'column' | 'serialized'>): Column {
  // Binaries are decoded as views, which must not be of shared memory.
  return serialized
    ? { ...column, values: (host.scratch as ScratchFiles).decode(serialized.slice()) as Value[] }
    : column;
}

function sharedPool(pool: StringPool, isPlain: boolean): StringPool {
  if (pool.strings) return poolOfStrings(pool.strings);
  const copy = poolOfBytes(share(pool.offsets as Int32Array), share(pool.bytes as Uint8Array), pool.size);
  if (isPlain) {
    // A hash that one thread has found serves them all.
    pool.hashes = pool.hashes ? share(pool.hashes) : new Int32Array(new SharedArrayBuffer(4 * pool.size));
    copy.hashes = pool.hashes;
  }
  return copy;
}

function share<Values extends NumberArray>(values: Values): Values {
  if (values.buffer instanceof SharedArrayBuffer) return values;
  if (values.byteLength < SHARED_BYTES) return values.slice() as Values;
  const copy = new (values.constructor as new (buffer: SharedArrayBuffer) => Values)(
    new SharedArrayBuffer(values.byteLength),
  );
  copy.set(values);
  return copy;
}

/** A column that other threads can read. Arrays that are not in shared memory are copied there, once. */
export function sharedColumn(
  original: Column,
  hasPlainBytes: boolean,
  onFirstUse: (shared: SharedColumn) => void,
): SharedColumn {
  let shared = known.get(original);
  if (!shared) {
    const { nulls, pool, wide } = original;
    // Code for words reads only those, and code for plain bytes never reads the codes, which are the row numbers.
    const serialized = isCostlyToShare(original)
      ? share(new Uint8Array((host.scratch as ScratchFiles).encode(original.values as Value[])))
      : undefined;
    const values = wide || hasPlainBytes || serialized ? [] : original.values;
    const column: Column = {
      values: ArrayBuffer.isView(values) ? share(values) : values,
      nulls: nulls && share(nulls),
      pool: pool && sharedPool(pool, hasPlainBytes),
      wide: wide && { ...wide, words: share(wide.words) },
    };
    const bytes = [column.values, column.pool?.bytes, column.wide?.words, serialized].reduce(
      (total, array) => total + (ArrayBuffer.isView(array) ? array.byteLength : 0),
      0,
    );
    shared = { id: nextId++, column, serialized, bytes };
    known.set(original, shared);
    onFirstUse(shared);
  }
  return shared;
}
