import type { Column, NumberArray } from '../../runtime/column.js';
import type { StringPool } from '../../runtime/string-pool.js';
import { poolOfBytes, poolOfStrings } from '../../runtime/string-pool.js';

/** Smaller arrays are simply copied with the message. */
const SHARED_BYTES = 65536;
/** A longer array of JavaScript values would cost more to copy than a second thread gains. */
const COPIED_VALUES = 200_000;

export interface SharedColumn {
  readonly id: number;
  readonly column: Column;
  readonly bytes: number;
}

const known = new WeakMap<Column, SharedColumn>();
let nextId = 0;

export function canShare(column: Column): boolean {
  if (column.wide || column.pool) return true;
  return ArrayBuffer.isView(column.values) || column.values.length <= COPIED_VALUES;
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
    const values = wide || hasPlainBytes ? [] : original.values;
    const column: Column = {
      values: ArrayBuffer.isView(values) ? share(values) : values,
      nulls: nulls && share(nulls),
      pool: pool && sharedPool(pool, hasPlainBytes),
      wide: wide && { ...wide, words: share(wide.words) },
    };
    const bytes = [column.values, column.pool?.bytes, column.wide?.words].reduce(
      (total, array) => total + (ArrayBuffer.isView(array) ? array.byteLength : 0),
      0,
    );
    shared = { id: nextId++, column, bytes };
    known.set(original, shared);
    onFirstUse(shared);
  }
  return shared;
}
