// Reads Arrow data value by value, one decoder for each kind of type. Registered tables take a faster road for
// numbers and strings; passed tables and nested values come this way.

import { decodeUtf8 } from '../bytes/buffer.js';
import { fail } from '../errors.js';
import { divideExact, multiplyExact, toExact } from '../exact.js';
import type { Exact, Value } from '../value.js';
import { exactOfWords } from '../words.js';
import {
  ARROW_BINARY,
  ARROW_BINARY_VIEW,
  ARROW_BOOL,
  ARROW_DATE,
  ARROW_DECIMAL,
  ARROW_FIXED_BINARY,
  ARROW_FIXED_LIST,
  ARROW_FLOAT,
  ARROW_INT,
  ARROW_INTERVAL,
  ARROW_LARGE_BINARY,
  ARROW_LARGE_LIST,
  ARROW_LARGE_UTF8,
  ARROW_LIST,
  ARROW_MAP,
  ARROW_NULL,
  ARROW_STRUCT,
  ARROW_TIMESTAMP,
  ARROW_UNION,
  ARROW_UTF8,
  ARROW_UTF8_VIEW,
  type ArrowData,
  wordsOf,
} from './arrow-layout.js';
import { halfFromBits } from './half-float.js';
import type { PlainReader } from './read-plain.js';

export type Cells = (row: number) => Value;

/** Gives the values of the rows that are not NULL, or false if the data is of a type that it does not read. */
export type ArrowDecoder = (data: ArrowData, where: string) => Cells | false;

export const bitAt = (bits: ArrayLike<number>, index: number): number => (bits[index >> 3] >> (index & 7)) & 1;

function unfit({ type }: ArrowData, where: string): never {
  return fail('TYPE', `${where} has the Arrow type ${type}, which does not fit the schema`);
}

/** Adds NULLs and dictionaries to a decoder. `dictionaries` keeps those that chunks share from being decoded again. */
export function arrowCells(
  data: ArrowData,
  where: string,
  decode: ArrowDecoder,
  dictionaries = new Map<unknown, Value[]>(),
): Cells {
  const { dictionary, nullBitmap, offset, type, values } = data;
  if (type.typeId === ARROW_NULL) return () => null;
  const entries = dictionary && (dictionaries.get(dictionary) ?? arrowValues(dictionary.data, where, decode));
  if (entries) dictionaries.set(dictionary, entries);
  const cells: Cells = entries ? (row) => entries[Number(values[row])] : decode(data, where) || unfit(data, where);
  return nullBitmap?.length && data.nullCount ? (row) => (bitAt(nullBitmap, offset + row) ? cells(row) : null) : cells;
}

export const lengthOfChunks = (chunks: readonly ArrowData[]): number =>
  chunks.reduce((sum, { length }) => sum + length, 0);

export function arrowValues(chunks: readonly ArrowData[], where: string, decode: ArrowDecoder): Value[] {
  const values = new Array<Value>(lengthOfChunks(chunks));
  const dictionaries = new Map<unknown, Value[]>();
  let start = 0;
  for (const data of chunks) {
    const cells = arrowCells(data, where, decode, dictionaries);
    for (let row = 0; row < data.length; row++) values[start++] = cells(row);
  }
  return values;
}

export function decodeNothing(): false {
  return false;
}

export function decodeBooleans({ type, values, offset }: ArrowData): Cells | false {
  return type.typeId === ARROW_BOOL && ((row) => bitAt(values as Uint8Array, offset + row) === 1);
}

/** Any integer or float column will do, as long as `read` takes each of its values. */
export function decodeNumbers({ type, values }: ArrowData, where: string, read: PlainReader): Cells | false {
  const isNumeric = type.typeId === ARROW_INT || (type.typeId === ARROW_FLOAT && values.BYTES_PER_ELEMENT > 2);
  return isNumeric && ((row) => read(values[row], where));
}

export function decodeLongs(data: ArrowData, where: string, read: PlainReader): Cells | false {
  const { type, values } = data;
  if (type.typeId !== ARROW_INT || values.BYTES_PER_ELEMENT < 8) return decodeNumbers(data, where, read);
  const words = wordsOf(values);
  return (row) => {
    // A bigint would cost more than all that a query does with the row.
    const low = words[2 * row];
    const high = words[2 * row + 1];
    const value = high === 0 && low >= 0 ? low : high * 2 ** 32 + (low >>> 0);
    return read(Number.isSafeInteger(value) && (type.isSigned || high >= 0) ? value : values[row], where);
  };
}

export function decodeHalves(data: ArrowData, where: string, read: PlainReader): Cells | false {
  const values = data.values as Uint16Array;
  return decodeNumbers(data, where, read) || (data.type.typeId === ARROW_FLOAT && ((row) => halfFromBits(values[row])));
}

function signedCells({ values, stride }: ArrowData): (row: number) => Exact {
  const words = wordsOf(values);
  const count = (values.BYTES_PER_ELEMENT * stride) / 4;
  return (row) => exactOfWords(words, row * count, count);
}

/** For decimals, times, timestamps and durations. Another scale or unit will do where each value stays whole and under `limit`. */
export function decodeScaled(
  data: ArrowData,
  where: string,
  typeId: number,
  scale: number,
  limit: bigint,
): Cells | false {
  const { type } = data;
  if (type.typeId !== typeId) return false;
  const cells = signedCells(data);
  const shift = scale - (type.scale ?? 3 * (type.unit as number));
  if (shift === 0 && 10n ** BigInt(type.precision ?? 0) <= limit) return cells;
  const [up, down] = [shift, -shift].map((places) => 10n ** BigInt(Math.max(places, 0)));
  return (row) => {
    const scaled = BigInt(cells(row)) * up;
    const value = scaled / down;
    return scaled % down || value >= limit || -value >= limit ? unfit(data, where) : toExact(value);
  };
}

export function decodeDecimals(
  data: ArrowData,
  where: string,
  scale: number,
  limit: bigint,
  read: PlainReader,
): Cells | false {
  return decodeScaled(data, where, ARROW_DECIMAL, scale, limit) || decodeNumbers(data, where, read);
}

/** Arrow makes timestamps of JavaScript's Dates, so they will do. */
export function decodeDates(data: ArrowData, _: string, ticksPerDay: number): Cells | false {
  const { typeId, unit = 0 } = data.type;
  if (typeId !== ARROW_DATE && typeId !== ARROW_TIMESTAMP) return false;
  const cells = signedCells(data);
  const given = typeId === ARROW_DATE && unit === 0 ? 1 : 86400 * 1000 ** unit;
  if (given === ticksPerDay) return cells;
  return (row) => {
    const days = Number(divideExact(cells(row), given));
    return (multiplyExact(days, given) > cells(row) ? days - 1 : days) * ticksPerDay;
  };
}

/** The last unit, of months, days and nanoseconds, holds the other two. */
export function decodeIntervals({ type, values }: ArrowData, _: string, unit: number): Cells | false {
  if (type.typeId !== ARROW_INTERVAL || (unit !== 2 && unit !== type.unit)) return false;
  const words = wordsOf(values);
  if (type.unit === 0) return (row) => ({ months: words[row], days: 0, nanos: 0 });
  if (type.unit === 1) return (row) => ({ months: 0, days: words[2 * row], nanos: words[2 * row + 1] * 1e6 });
  return (row) => ({ months: words[4 * row], days: words[4 * row + 1], nanos: exactOfWords(words, 4 * row + 2, 2) });
}

/** Calls `make` with each value's bytes, in a layout of offsets or of views. */
function byteCells(data: ArrowData, make: (bytes: Uint8Array, start: number, end: number) => Value): Cells {
  const { valueOffsets, variadicBuffers = [] } = data;
  const bytes = data.values as Uint8Array;
  if (valueOffsets) return (row) => make(bytes, Number(valueOffsets[row]), Number(valueOffsets[row + 1]));
  const views = wordsOf(bytes);
  return (row) => {
    const size = views[4 * row];
    const start = size > 12 ? views[4 * row + 3] : 16 * row + 4;
    return make(size > 12 ? variadicBuffers[views[4 * row + 2]] : bytes, start, start + size);
  };
}

export function decodeStrings(data: ArrowData): Cells | false {
  return [ARROW_UTF8, ARROW_LARGE_UTF8, ARROW_UTF8_VIEW].includes(data.type.typeId) && byteCells(data, decodeUtf8);
}

export function decodeBinaries(data: ArrowData): Cells | false {
  const { type, stride, values } = data;
  if (type.typeId === ARROW_FIXED_BINARY)
    return (row) => (values as Uint8Array).subarray(row * stride, (row + 1) * stride);
  const fits = [ARROW_BINARY, ARROW_LARGE_BINARY, ARROW_BINARY_VIEW].includes(type.typeId);
  return fits && byteCells(data, (bytes, start, end) => bytes.subarray(start, end));
}

/** Maps too: a map is a list of pairs. */
export function decodeLists(data: ArrowData, where: string, decode: ArrowDecoder): Cells | false {
  if (![ARROW_LIST, ARROW_LARGE_LIST, ARROW_FIXED_LIST, ARROW_MAP].includes(data.type.typeId)) return false;
  const { valueOffsets, stride } = data;
  const cells = arrowCells(data.children[0], where, decode);
  const startOf = (row: number): number => (valueOffsets ? Number(valueOffsets[row]) : row * stride);
  return (row) => {
    const elements: Value[] = [];
    for (let index = startOf(row), end = startOf(row + 1); index < end; index++) elements.push(cells(index));
    return elements;
  };
}

/** For binaries and lists of a fixed size. */
export function decodeSized(data: ArrowData, where: string, decode: ArrowDecoder, size: number): Cells | false {
  const cells = decode(data, where);
  return (
    cells &&
    ((row) => {
      const value = cells(row) as readonly Value[];
      return value.length === size ? value : unfit(data, where);
    })
  );
}

/** Fields go by their names, or by their positions where no names are given or both agree. */
export function decodeStructs(
  data: ArrowData,
  where: string,
  decoders: readonly ArrowDecoder[],
  names?: readonly string[],
): Cells | false {
  if (data.type.typeId !== ARROW_STRUCT) return false;
  const given = (data.type.children ?? []).map((field) => field.name);
  const children = decoders.map(
    (_, index) => data.children[!names || names[index] === given[index] ? index : given.indexOf(names[index])],
  );
  if (!children.every(Boolean)) return false;
  const fields = children.map((child, index) => arrowCells(child, where, decoders[index]));
  return (row) => fields.map((cells) => cells(row));
}

export function decodeUnions(data: ArrowData, where: string, decoders: readonly ArrowDecoder[]): Cells | false {
  const { type, typeIds, valueOffsets, children } = data;
  if (type.typeId !== ARROW_UNION || children.length !== decoders.length) return false;
  const members = children.map((child, index) => arrowCells(child, where, decoders[index]));
  const ids = Array.from(type.typeIds ?? []);
  return (row) => {
    const member = ids.indexOf((typeIds as Int8Array)[row]);
    const value = members[member](valueOffsets ? Number(valueOffsets[row]) : row);
    return value === null ? null : [member, value];
  };
}
