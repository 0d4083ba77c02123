import { decoderOf } from '../../codegen/values/converters.js';
import { representationOf } from '../../codegen/values/representation.js';
import { bytesOf, checkByteCount, copyBytes } from '../runtime/bytes/buffer.js';
import type { Batch, Column, NumberArray } from '../runtime/column.js';
import { type ArrowDecoder, arrowValues } from '../runtime/data/arrow-cells.js';
import {
  ARROW_FLOAT,
  ARROW_LARGE_UTF8,
  ARROW_NULL,
  ARROW_UTF8,
  type ArrowBatch,
  type ArrowData,
  type ArrowVector,
  wordsOf,
} from '../runtime/data/arrow-layout.js';
import { fail } from '../runtime/errors.js';
import { poolOfBytes, poolOfStrings, type StringPool } from '../runtime/string-pool.js';
import { fromArrowType } from '../types/arrow-type.js';
import { type NamedType, type SqlType, withoutDictionary } from '../types/sql-type.js';
import { sameType } from '../types/type-name.js';
import { type Chunk, chunkOfColumn } from './chunk.js';
import { columnFromValues } from './column-builder.js';
import { allocatePrivate } from './encoding/allocation.js';
import { joinChunks } from './encoding/encode.js';
import { encodeBigints, encodeNumbers } from './encoding/numbers.js';
import { encodePlainBytes } from './encoding/plain-bytes.js';

export type { ArrowBatch, ArrowData };

/** One byte for each bit, which `flip` inverts. */
function expandBits(bits: Uint8Array, offset: number, length: number, flip: number): Uint8Array {
  const flags = new Uint8Array(length);
  for (let row = 0; row < length; row++) flags[row] = ((bits[(offset + row) >> 3] >> ((offset + row) & 7)) & 1) ^ flip;
  return flags;
}

function nullsOfData(data: ArrowData): Uint8Array | undefined {
  return data.nullBitmap?.length && data.nullCount
    ? expandBits(data.nullBitmap, data.offset, data.length, 1)
    : undefined;
}

function narrowOffsets({ valueOffsets, length }: ArrowData): Int32Array {
  const wide = valueOffsets as BigInt64Array;
  checkByteCount(Number(wide[length] - wide[0]));
  const words = wordsOf(wide);
  const offsets = new Int32Array(length + 1);
  for (let row = 1; row <= length; row++) offsets[row] = words[2 * row] - words[0];
  return offsets;
}

function poolOfViews({ values, variadicBuffers = [], length }: ArrowData, nulls: Uint8Array | undefined): StringPool {
  const views = wordsOf(values);
  const offsets = new Int32Array(length + 1);
  let end = 0;
  for (let row = 0; row < length; row++) {
    if (!nulls?.[row]) end += views[4 * row];
    offsets[row + 1] = end;
  }
  checkByteCount(end);
  const target = bytesOf(new Uint8Array(end));
  const inline = bytesOf(values as Uint8Array);
  const buffers = variadicBuffers.map(bytesOf);
  for (let row = 0; row < length; row++) {
    const size = offsets[row + 1] - offsets[row];
    const start = size > 12 ? views[4 * row + 3] : 16 * row + 4;
    copyBytes(size > 12 ? buffers[views[4 * row + 2]] : inline, start, start + size, target, offsets[row]);
  }
  return poolOfBytes(offsets, target.array);
}

function poolOfData(data: ArrowData, nulls: Uint8Array | undefined): StringPool {
  const { type, length, valueOffsets } = data;
  const bytes = data.values as Uint8Array;
  if (type.typeId === ARROW_UTF8) return poolOfBytes(valueOffsets as Int32Array, bytes, length);
  if (type.typeId !== ARROW_LARGE_UTF8) return poolOfViews(data, nulls);
  return poolOfBytes(narrowOffsets(data), bytes.subarray(Number(valueOffsets?.[0])));
}

interface Entries {
  readonly pool: StringPool;
  readonly nulls: Uint8Array | undefined;
}

// Batches that share a dictionary get one pool, and so share the work that a query does for each entry.
const entriesOfDictionaries = new WeakMap<ArrowVector, Entries>();

function entriesOf(dictionary: ArrowVector, type: SqlType): Entries {
  let entries = entriesOfDictionaries.get(dictionary);
  if (!entries) {
    const chunks = arrowChunks(type, dictionary.data, 'A dictionary');
    const { offsets, bytes } = encodePlainBytes(chunks, allocatePrivate);
    const nulls = chunks.some((chunk) => chunk.nulls)
      ? Uint8Array.from(chunks.flatMap((chunk) => [...(chunk.nulls ?? new Uint8Array(chunk.length))]))
      : undefined;
    entries = { pool: offsets.length > 1 ? poolOfBytes(offsets, bytes) : poolOfStrings(['']), nulls };
    entriesOfDictionaries.set(dictionary, entries);
  }
  return entries;
}

function dictionaryChunk(data: ArrowData, type: SqlType, where: string): Chunk {
  const { pool, nulls: nullEntries } = entriesOf(data.dictionary as ArrowVector, type);
  let nulls = nullsOfData(data);
  const keys = [numberChunk(data, nulls)];
  const { values, min, max } = encodeNumbers(keys, nulls, allocatePrivate) ?? encodeBigints(keys, nulls);
  if (min < 0 || max >= pool.size) fail('FORMAT', `${where} has a dictionary key that is out of range`);
  if (nullEntries) {
    nulls ??= new Uint8Array(data.length);
    for (let row = 0; row < data.length; row++) nulls[row] |= nullEntries[values[row] as number];
  }
  return { length: data.length, values, nulls, pool };
}

function numberChunk({ values, stride, length, type }: ArrowData, nulls: Uint8Array | undefined): Chunk {
  const words = (values.BYTES_PER_ELEMENT * stride) / 4;
  if (words > 1 && type.typeId !== ARROW_FLOAT) {
    return { length, values: wordsOf(values), nulls, words, unsigned: type.isSigned === false };
  }
  return { length, values: type.scale === undefined ? (values as NumberArray) : wordsOf(values), nulls };
}

/** The chunk of data whose buffers can be read as they are. */
function directChunk(data: ArrowData, type: SqlType, where: string): Chunk | undefined {
  const { length, values, valueOffsets, stride } = data;
  const given = withoutDictionary(fromArrowType(data.type));
  // Arrow pads a column that is too short for its batch by lengthening only its validity bitmap.
  const covered = valueOffsets
    ? valueOffsets.length - 1
    : type.kind === 'boolean'
      ? 8 * values?.length
      : values?.length / stride;
  if (data.type.typeId === ARROW_NULL || !(covered >= length)) return undefined;
  if (type.kind === 'string' && given.kind === 'string') {
    if (data.dictionary) return dictionaryChunk(data, given, where);
    const nulls = nullsOfData(data);
    return { length, nulls, pool: poolOfData(data, nulls) };
  }
  if (data.dictionary || representationOf(type) === 'object' || !sameType(given, withoutDictionary(type)))
    return undefined;
  if (type.kind === 'boolean')
    return { length, values: expandBits(values as Uint8Array, data.offset, length, 0), nulls: nullsOfData(data) };
  return type.kind === 'float' && type.bits === 16 ? undefined : numberChunk(data, nullsOfData(data));
}

/** Reads Arrow data as `type`, which may differ from its own as far as every value fits. */
export function arrowChunks(type: SqlType, parts: readonly ArrowData[], where: string): Chunk[] {
  const filled = parts.filter((data) => data.length > 0);
  const direct = filled.map((data) => directChunk(data, type, where));
  if (direct.every((chunk) => chunk !== undefined)) return direct;
  const values = arrowValues(filled, where, decoderOf(type).toFunction<ArrowDecoder>());
  return [chunkOfColumn(columnFromValues(type, values), values.length)];
}

/** One chunk of an Arrow column, sharing its buffers where it can. */
export function columnFromArrow(data: ArrowData, type: SqlType = fromArrowType(data.type), where = 'A column'): Column {
  return joinChunks(type, arrowChunks(type, [data], where));
}

/**
 * A RecordBatch of any copy of apache-arrow. `positions` picks columns, and `schema`, which lists the picked ones,
 * gives the types to read them as.
 */
export function fromRecordBatch(
  { data }: ArrowBatch,
  schema?: readonly NamedType[],
  positions?: readonly number[],
): Batch {
  const children = positions ? positions.map((position) => data.children[position]) : data.children;
  const columns = children.map((child, index) =>
    schema ? columnFromArrow(child, schema[index].type, `Column "${schema[index].name}"`) : columnFromArrow(child),
  );
  return { length: data.length, columns };
}
