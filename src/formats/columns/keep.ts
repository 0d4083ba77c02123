// Batches that outlast the call that was given them, and that can go to another thread.

import { bytesOf, checkByteCount, copyBytes } from '../../runtime/bytes/buffer.js';
import {
  type Batch,
  type Column,
  identityCodes,
  type NumberArray,
  type WideValues,
  wideColumn,
} from '../../runtime/column.js';
import { encodedPool, poolOfBytes, poolOfStrings, type StringPool } from '../../runtime/string-pool.js';
import type { Place } from '../writing/parcel.js';

const checkedPools = new WeakMap<StringPool, boolean>();

/** Whether UTF-8 can hold its strings: none has half a surrogate pair. */
export function isWellFormed(pool: StringPool): boolean {
  if (!pool.strings) return true;
  if (!checkedPools.has(pool)) checkedPools.set(pool, !pool.strings.some((text) => /\p{Cs}/u.test(text)));
  return checkedPools.get(pool) as boolean;
}

/** The first `length` items, in a buffer that holds no more. */
function exactly<T extends NumberArray>(array: T, length: number, isOwned: boolean | undefined): T {
  const isExact = array.length === length && array.byteLength === array.buffer.byteLength;
  return isOwned && isExact ? array : (array.slice(0, length) as T);
}

/** A column with an entry for each row. */
function gatherStrings(codes: NumberArray, pool: StringPool, length: number, nulls: Uint8Array | undefined): Column {
  const common = { values: identityCodes(length), nulls, hasIdentityCodes: true };
  if (!isWellFormed(pool)) {
    const strings = pool.strings as readonly string[];
    return { ...common, pool: poolOfStrings(Array.from({ length }, (_, row) => strings[codes[row]])) };
  }
  const { bytes, offsets } = encodedPool(pool);
  const ends = new Int32Array(length + 1);
  let total = 0;
  for (let row = 0; row < length; row++) {
    if (nulls === undefined || nulls[row] === 0) total += offsets[codes[row] + 1] - offsets[codes[row]];
    ends[row + 1] = total;
  }
  checkByteCount(total);
  const target = bytesOf(new Uint8Array(total));
  for (let row = 0; row < length; row++) {
    const start = offsets[codes[row]];
    copyBytes(bytes, start, start + ends[row + 1] - ends[row], target, ends[row]);
  }
  return { ...common, pool: poolOfBytes(ends, target.array) };
}

function keptColumn(column: Column, length: number): Column {
  const { wide, pool, isOwned, hasIdentityCodes } = column;
  const nulls = column.nulls && exactly(column.nulls, length, isOwned);
  if (wide) return wideColumn({ ...wide, words: exactly(wide.words, length * wide.count, isOwned) }, length, nulls);
  const { values } = column;
  if (!ArrayBuffer.isView(values)) return { values: values.slice(0, length), nulls };
  if (pool && pool.size > length) return gatherStrings(values, pool, length, nulls);
  return { values: hasIdentityCodes ? values : exactly(values, length, isOwned), nulls, pool, hasIdentityCodes };
}

/** The same rows in arrays that nothing will write to, and with no pool that has more entries than there are rows. */
export function keptBatch({ length, columns }: Batch): Batch {
  return { length, columns: columns.map((column) => keptColumn(column, length)) };
}

const poolSizes = new WeakMap<StringPool, number>();

function poolBytes(pool: StringPool): number {
  if (pool.offsets) return 4 * pool.size + pool.offsets[pool.size] - pool.offsets[0];
  if (!poolSizes.has(pool))
    poolSizes.set(pool, pool.strings?.reduce((total, text) => total + 24 + 2 * text.length, 0) ?? 0);
  return poolSizes.get(pool) as number;
}

function valueBytes(value: unknown): number {
  if (Array.isArray(value)) return value.reduce((total: number, item) => total + valueBytes(item), 48);
  return typeof value === 'string' || value instanceof Uint8Array ? 48 + value.length : 16;
}

/** About what a kept batch takes. A pool that is among `counted` is left out, and any other is added to them. */
export function keptBytes({ length, columns }: Batch, counted = new Set<StringPool>()): number {
  let total = 0;
  for (const column of columns) {
    const { wide, pool, nulls } = column;
    const values = wide?.words ?? column.values;
    if (!column.hasIdentityCodes) total += ArrayBuffer.isView(values) ? values.byteLength : valueBytes(values);
    total += 200 + (nulls ? length : 0) + (pool && !counted.has(pool) ? poolBytes(pool) : 0);
    if (pool) counted.add(pool);
  }
  return total;
}

interface PlainColumn {
  readonly nulls: Uint8Array | undefined;
  readonly wide?: WideValues;
  /** Absent for words, and for codes that are the row numbers. */
  readonly values?: Column['values'];
  readonly entries?: readonly string[] | { readonly offsets: Int32Array; readonly bytes: Uint8Array };
}

export interface PlainBatch {
  readonly length: number;
  readonly columns: readonly PlainColumn[];
}

function plainEntries(pool: StringPool, place: Place): PlainColumn['entries'] {
  if (!isWellFormed(pool)) return pool.strings;
  const { bytes, offsets } = encodedPool(pool);
  const first = offsets[0];
  const ends = offsets.subarray(0, pool.size + 1);
  return {
    offsets: place(first === 0 ? ends : ends.map((offset) => offset - first)),
    bytes: place(bytes.array.subarray(first, offsets[pool.size])),
  };
}

/** A kept batch without objects, as data that can be posted. */
export function toPlainBatch({ length, columns }: Batch, place: Place): PlainBatch {
  const plain = (column: Column): PlainColumn => {
    const { wide, pool, hasIdentityCodes } = column;
    const nulls = column.nulls && place(column.nulls);
    if (wide) return { nulls, wide: { ...wide, words: place(wide.words) } };
    const values = hasIdentityCodes ? undefined : place(column.values as NumberArray);
    return { nulls, values, entries: pool && plainEntries(pool, place) };
  };
  return { length, columns: columns.map(plain) };
}

export function fromPlainBatch({ length, columns }: PlainBatch): Batch {
  const column = ({ nulls, wide, values, entries }: PlainColumn): Column => {
    if (wide) return wideColumn(wide, length, nulls);
    const pool = entries && ('bytes' in entries ? poolOfBytes(entries.offsets, entries.bytes) : poolOfStrings(entries));
    return { values: values ?? identityCodes(length), nulls, pool };
  };
  return { length, columns: columns.map(column) };
}
