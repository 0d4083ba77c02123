// From the rows of the result's store to columns. Any thread can pack a batch, which is plain data in buffers of its own
// and so moves to the calling thread without a copy.

import type { ResultColumn } from '../../codegen/pipelines/result.js';
import { representationOf } from '../../codegen/values/representation.js';
import { isUnsigned } from '../../codegen/values/words.js';
import { bytesOf, copyBytes } from '../runtime/bytes/buffer.js';
import type { Batch, Column, WideValues } from '../runtime/column.js';
import { columnWords, identityCodes, wideColumn } from '../runtime/column.js';
import type { RowStore } from '../runtime/engine/row-store.js';
import type { StringPool } from '../runtime/string-pool.js';
import { poolOfBytes, poolOfStrings } from '../runtime/string-pool.js';
import type { Value } from '../runtime/value.js';
import { allocatePrivate } from '../storage/encoding/allocation.js';
import type { PlainBytes } from '../storage/encoding/plain-bytes.js';
import { encodePlainBytes } from '../storage/encoding/plain-bytes.js';
import type { ColumnDefinition, SqlType } from '../types/sql-type.js';
import { arrayBytes } from './query-memory.js';

export interface ResultShape {
  readonly schema: readonly ColumnDefinition[];
  readonly columns: readonly ResultColumn[];
  readonly inputs: readonly Column[];
}

export interface Batching {
  readonly batchSize: number;
  /** Lays out strings and 64-bit values as Arrow has them, where otherwise they may stay codes and doubles. */
  readonly forArrow: boolean;
}

type PackedValues =
  | { readonly numbers: Int32Array | Float64Array }
  | { readonly wide: WideValues }
  | { readonly offsets: Int32Array; readonly bytes: Uint8Array }
  | { readonly objects: Value[] };

export interface PackedBatch {
  readonly length: number;
  readonly columns: readonly (PackedValues & { readonly nulls: Uint8Array | undefined })[];
}

// The gathering loops take four values a turn, since V8 checks the arrays again at every turn. They are apart so that it
// sees one kind of array in each.

function gatherInts({ ints, intWidth }: RowStore, offset: number, start: number, length: number): Int32Array {
  const values = new Int32Array(length);
  const step = intWidth | 0;
  let slot = (start * step + offset) | 0;
  let row = 0;
  for (; row + 4 < length; row = (row + 4) | 0, slot = (slot + (step << 2)) | 0) {
    values[row] = ints[slot];
    values[(row + 1) | 0] = ints[(slot + step) | 0];
    values[(row + 2) | 0] = ints[(slot + step + step) | 0];
    values[(row + 3) | 0] = ints[(slot + step + step + step) | 0];
  }
  for (; row < length; row++, slot += step) values[row] = ints[slot];
  return values;
}

function gatherFloats({ floats, floatWidth }: RowStore, offset: number, start: number, length: number): Float64Array {
  const values = new Float64Array(length);
  const step = floatWidth | 0;
  let slot = (start * step + offset) | 0;
  let row = 0;
  for (; row + 4 < length; row = (row + 4) | 0, slot = (slot + (step << 2)) | 0) {
    values[row] = floats[slot];
    values[(row + 1) | 0] = floats[(slot + step) | 0];
    values[(row + 2) | 0] = floats[(slot + step + step) | 0];
    values[(row + 3) | 0] = floats[(slot + step + step + step) | 0];
  }
  for (; row < length; row++, slot += step) values[row] = floats[slot];
  return values;
}

/** Takes `count` neighbouring ints of each row, which is an even number. */
function gatherWords(
  { ints, intWidth }: RowStore,
  offset: number,
  start: number,
  length: number,
  count: number,
): Int32Array {
  const words = new Int32Array(length * count);
  for (let word = 0; word < count; word += 2) {
    for (let at = word, slot = start * intWidth + offset + word; at < words.length; at += count, slot += intWidth) {
      words[at] = ints[slot];
      words[at + 1] = ints[slot + 1];
    }
  }
  return words;
}

function gatherObjects({ objects, objectWidth }: RowStore, offset: number, start: number, length: number): Value[] {
  const values: Value[] = [];
  for (let row = 0; row < length; row++) values.push(objects[(start + row) * objectWidth + offset]);
  return values;
}

function gatherNulls(
  { ints, intWidth }: RowStore,
  offset: number,
  start: number,
  length: number,
): Uint8Array | undefined {
  let [row, slot] = [0, start * intWidth + offset];
  for (; row < length && ints[slot] === 0; row++) slot += intWidth;
  if (row === length) return undefined;
  const nulls = new Uint8Array(length);
  for (; row < length; row++, slot += intWidth) nulls[row] = ints[slot];
  return nulls;
}

function gatherTexts({ ints, intWidth, text }: RowStore, offset: number, start: number, length: number): PlainBytes {
  const offsets = new Int32Array(length + 1);
  const first = start * intWidth + offset;
  for (let row = 0, slot = first; row < length; row++, slot += intWidth)
    offsets[row + 1] = offsets[row] + ints[slot + 1] - ints[slot];
  const target = bytesOf(new Uint8Array(offsets[length]));
  for (let row = 0, slot = first; row < length; row++, slot += intWidth)
    copyBytes(text, ints[slot], ints[slot + 1], target, offsets[row]);
  return { offsets, bytes: target.array };
}

function withStandIns<Values extends { [row: number]: Value }>(
  values: Values,
  nulls: Uint8Array | undefined,
  standIn: Value,
  count = 1,
): Values {
  for (let row = 0; nulls && row < nulls.length; row++) {
    if (nulls[row] === 1) for (let at = row * count; at < (row + 1) * count; at++) values[at] = standIn;
  }
  return values;
}

/** How many words Arrow has for each value of a type, if they are more than one. */
function arrowWords(type: SqlType): number {
  if (representationOf(type) !== 'exact' || type.dictionary || type.kind === 'time') return 0;
  const bits = 'bits' in type ? type.bits : 64;
  return bits > 32 ? bits / 32 : 0;
}

function packValues(
  store: RowStore,
  shape: ResultShape,
  index: number,
  nulls: Uint8Array | undefined,
  start: number,
  length: number,
  forArrow: boolean,
): PackedValues {
  const { form, first, width, input } = shape.columns[index];
  const { type } = shape.schema[index];
  const unsigned = isUnsigned(type);
  if (form === 'text') return gatherTexts(store, first.offset, start, length);
  if (form === 'words') {
    const words = withStandIns(gatherWords(store, first.offset, start, length, width), nulls, 0, width);
    return { wide: { words, count: width, unsigned } };
  }
  if (first.area === 'objects') return { objects: gatherObjects(store, first.offset, start, length) };
  const gather = first.area === 'ints' ? gatherInts : gatherFloats;
  const values = withStandIns(gather(store, first.offset, start, length), nulls, 0);
  const pool = input === undefined ? undefined : (shape.inputs[input].pool as StringPool);
  // Codes into a whole column's bytes would keep all of those alive.
  if (pool && pool.size > 0 && (forArrow || !pool.strings))
    return encodePlainBytes([{ length, values, nulls, pool }], allocatePrivate);
  const count = forArrow ? arrowWords(type) : 0;
  return count > 0 ? { wide: { words: columnWords({ values }, length, count), count, unsigned } } : { numbers: values };
}

/** Copies the rows of a result store, from `first` on, into batches. */
export function packBatches(
  store: RowStore,
  shape: ResultShape,
  { batchSize, forArrow }: Batching,
  first = 0,
): PackedBatch[] {
  const batches: PackedBatch[] = [];
  for (let start = first; start < store.count; start += batchSize) {
    const length = Math.min(batchSize, store.count - start);
    const columns = shape.columns.map(({ nullFlag }, index) => {
      const nulls = nullFlag && gatherNulls(store, nullFlag.offset, start, length);
      return { nulls, ...packValues(store, shape, index, nulls, start, length, forArrow) };
    });
    batches.push({ length, columns });
  }
  return batches;
}

export function buffersOf({ columns }: PackedBatch): ArrayBuffer[] {
  const arrays = columns.flatMap((column) =>
    'wide' in column ? [column.wide.words, column.nulls] : Object.values(column),
  );
  return arrays.flatMap((array) => (ArrayBuffer.isView(array) ? [array.buffer as ArrayBuffer] : []));
}

/** About what a batch takes: in arrays, and on the heap. */
export function packedBytes(batch: PackedBatch): [number, number] {
  const onHeap = batch.columns.reduce(
    (total, column) => total + ('objects' in column ? arrayBytes(column.objects) : 0),
    0,
  );
  return [buffersOf(batch).reduce((total, { byteLength }) => total + byteLength, 0), onHeap];
}

function unpackObjects(values: Value[], nulls: Uint8Array | undefined, type: SqlType): Column {
  switch (representationOf(type)) {
    case 'string': {
      const pool = poolOfStrings(withStandIns(values, nulls, '') as string[]);
      return { values: identityCodes(values.length), nulls, pool, hasIdentityCodes: true };
    }
    case 'exact':
      withStandIns(values, nulls, 0);
      return { values: values.every((item) => typeof item === 'number') ? new Float64Array(values) : values, nulls };
    default:
      return { values: withStandIns(values, nulls, null), nulls };
  }
}

export function unpackBatch({ length, columns }: PackedBatch, shape: ResultShape): Batch {
  const unpack = (column: PackedBatch['columns'][number], index: number): Column => {
    const { nulls } = column;
    if ('objects' in column) return unpackObjects(column.objects, nulls, shape.schema[index].type);
    if ('wide' in column) return wideColumn(column.wide, length, nulls, true);
    if ('bytes' in column) {
      const pool = poolOfBytes(column.offsets, column.bytes);
      return { values: identityCodes(length), nulls, pool, hasIdentityCodes: true, isOwned: true };
    }
    const { input } = shape.columns[index];
    const pool = input === undefined ? undefined : shape.inputs[input].pool;
    return { values: column.numbers, nulls, pool: pool?.size === 0 ? poolOfStrings(['']) : pool, isOwned: true };
  };
  return { length, columns: columns.map(unpack) };
}
