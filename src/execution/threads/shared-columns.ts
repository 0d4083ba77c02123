import type { Column, NumberArray } from '../../runtime/column.js';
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

export function canShare({ values }: Column): boolean {
  return ArrayBuffer.isView(values) || values.length <= COPIED_VALUES;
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
    const { values, nulls, pool } = original;
    const column: Column = {
      // Code for plain bytes never reads the codes, which are the row numbers.
      values: hasPlainBytes ? [] : ArrayBuffer.isView(values) ? share(values) : values,
      nulls: nulls && share(nulls),
      pool:
        pool?.offsets && pool.bytes && !pool.strings
          ? poolOfBytes(share(pool.offsets), share(pool.bytes), pool.size)
          : pool && poolOfStrings(pool.strings ?? []),
    };
    const bytes = [column.values, column.pool?.bytes].reduce(
      (total, array) => total + (ArrayBuffer.isView(array) ? array.byteLength : 0),
      0,
    );
    shared = { id: nextId++, column, bytes };
    known.set(original, shared);
    onFirstUse(shared);
  }
  return shared;
}
