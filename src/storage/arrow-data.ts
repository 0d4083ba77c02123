// Lays one column out in Arrow's buffers.

import { Data, type DataType, type Dictionary, Vector } from 'apache-arrow';
import { bytesOf, checkByteCount, copyBytes } from '../runtime/bytes/buffer.js';
import type { Column, NumberArray } from '../runtime/column.js';
import { columnWords } from '../runtime/column.js';
import { valueKey } from '../runtime/compare.js';
import { wordsOf } from '../runtime/data/arrow-layout.js';
import { halfToBits } from '../runtime/data/half-float.js';
import { fail } from '../runtime/errors.js';
import type { Interval, Value } from '../runtime/value.js';
import { wordAt } from '../runtime/words.js';
import { INTERVAL_PARTS, outgoingType } from '../types/arrow-release.js';
import {
  type BinaryType,
  type IntervalType,
  type IntType,
  type ListType,
  type SqlType,
  type StringType,
  structType,
  withoutDictionary,
} from '../types/sql-type.js';
import { typeName } from '../types/type-name.js';
import { chunkOfColumn } from './chunk.js';
import { columnFromValues, valuesOfColumn } from './column-builder.js';
import { allocatePrivate } from './encoding/allocation.js';
import { encodePlainBytes, type PlainBytes } from './encoding/plain-bytes.js';

export type DataWriter = (column: Column, length: number) => Data;

interface Layout {
  readonly values?: ArrayBufferView;
  readonly offsets?: Int32Array | BigInt64Array;
  readonly typeIds?: Int8Array;
  readonly children?: Data[];
  readonly dictionary?: Vector;
  readonly variadicBuffers?: Uint8Array[];
}

type LayoutWriter = (column: Column, length: number) => Layout;

/** One bit for each flag, which `flip` inverts. Arrow's readers expect whole words. */
function packBits(flags: ArrayLike<number>, length: number, flip: number): Uint8Array {
  const bits = new Uint8Array(((length + 63) >> 6) << 3);
  let row = 0;
  for (; row + 8 <= length; row += 8) {
    const low = flags[row] | (flags[row + 1] << 1) | (flags[row + 2] << 2) | (flags[row + 3] << 3);
    const high = flags[row + 4] | (flags[row + 5] << 1) | (flags[row + 6] << 2) | (flags[row + 7] << 3);
    bits[row >> 3] = (low | (high << 4)) ^ -flip;
  }
  for (; row < length; row++) bits[row >> 3] |= (flags[row] ^ flip) << (row & 7);
  return bits;
}

function numberWriter(type: SqlType, arrowType: DataType): LayoutWriter {
  const kind = arrowType.ArrayType;
  const bits = type.kind === 'decimal' ? type.bits : 8 * kind.BYTES_PER_ELEMENT;
  if (bits > 32 && type.kind !== 'float') {
    const count = bits / 32;
    return (column, length) => {
      const words = columnWords(column, length, count);
      const isFree = words !== column.wide?.words || (column.isOwned && words.length === length * count);
      return { values: new kind((isFree ? words : words.slice(0, length * count)).buffer) };
    };
  }
  return ({ values, isOwned }, length) => {
    if (isOwned && values.constructor === kind && values.length === length) return { values: values as NumberArray };
    const numbers = (ArrayBuffer.isView(values) ? values.subarray(0, length) : values.slice(0, length)) as NumberArray;
    return { values: type.kind === 'float' && bits === 16 ? Uint16Array.from(numbers, halfToBits) : new kind(numbers) };
  };
}

const largeOffsets = (offsets: Int32Array): BigInt64Array =>
  new BigInt64Array(columnWords({ values: offsets }, offsets.length, 2).buffer);

function offsetsOf(items: readonly (ArrayLike<unknown> | null)[], length: number): Int32Array {
  const offsets = new Int32Array(length + 1);
  let end = 0;
  for (let row = 0; row < length; row++) {
    end += items[row]?.length ?? 0;
    offsets[row + 1] = end;
  }
  checkByteCount(end);
  return offsets;
}

function joinBinaries(column: Column, length: number, size: number | undefined): PlainBytes {
  const items = column.values as readonly (Uint8Array | null)[];
  const offsets =
    size === undefined ? offsetsOf(items, length) : Int32Array.from({ length: length + 1 }, (_, row) => row * size);
  const bytes = new Uint8Array(offsets[length]);
  for (let row = 0; row < length; row++) if (!column.nulls?.[row]) bytes.set(items[row] ?? [], offsets[row]);
  return { offsets, bytes };
}

/** A view holds its length, then up to twelve bytes in place, or else four bytes, a buffer's index and an offset. */
function viewLayout({ offsets, bytes }: PlainBytes, length: number): Layout {
  const values = new Uint8Array(16 * length);
  const words = wordsOf(values);
  const source = bytesOf(bytes);
  const target = bytesOf(values);
  for (let row = 0; row < length; row++) {
    const start = offsets[row];
    const size = offsets[row + 1] - start;
    words[4 * row] = size;
    if (size <= 12) copyBytes(source, start, start + size, target, 16 * row + 4);
    else {
      words[4 * row + 1] = source.view.getInt32(start, true);
      words[4 * row + 3] = start;
    }
  }
  return { values, variadicBuffers: [bytes] };
}

function joinStrings(column: Column, length: number): PlainBytes {
  const { offsets, bytes } = column.pool ?? {};
  if (column.isOwned && column.hasIdentityCodes && bytes && offsets?.length === length + 1) return { offsets, bytes };
  return encodePlainBytes(length === 0 ? [] : [chunkOfColumn(column, length)], allocatePrivate);
}

function bytesWriter(type: StringType | BinaryType): LayoutWriter {
  return (column, length) => {
    const plain = type.kind === 'binary' ? joinBinaries(column, length, type.size) : joinStrings(column, length);
    if (type.layout === 'view') return viewLayout(plain, length);
    if (type.layout === 'fixed') return { values: plain.bytes };
    return { values: plain.bytes, offsets: type.layout === 'large' ? largeOffsets(plain.offsets) : plain.offsets };
  };
}

function intervalWriter({ unit }: IntervalType): LayoutWriter {
  const size = { yearMonth: 1, dayTime: 2, monthDayNano: 4 }[unit];
  return (column, length) => {
    const words = new Int32Array(size * length);
    for (let row = 0; row < length; row++) {
      if (column.nulls?.[row]) continue;
      const { months, days, nanos } = column.values[row] as Interval;
      words.set(
        unit === 'yearMonth' ? [months] : unit === 'dayTime' ? [days, Number(nanos) / 1e6] : [months, days],
        size * row,
      );
      if (unit === 'monthDayNano') words.set([wordAt(nanos, 0), wordAt(nanos, 1)], 4 * row + 2);
    }
    return { values: words };
  };
}

function valuesWriter(type: SqlType, arrowType: DataType): (values: readonly Value[]) => Data {
  const write = arrowDataWriter(type, arrowType);
  return (values) => write(columnFromValues(type, values), values.length);
}

function itemsOf(type: SqlType, column: Column, length: number): (readonly Value[] | null)[] {
  return valuesOfColumn(type, column, length) as (readonly Value[] | null)[];
}

function listWriter(type: ListType, arrowType: DataType): LayoutWriter {
  const writeElements = valuesWriter(type.element, arrowType.children[0].type);
  const filler: Value[] = new Array(type.size ?? 0).fill(null);
  return (column, length) => {
    const lists = itemsOf(type, column, length);
    const elements: Value[] = [];
    for (const list of lists) for (const element of list ?? filler) elements.push(element);
    const children = [writeElements(elements)];
    if (type.layout === 'fixed') return { children };
    const offsets = offsetsOf(lists, length);
    return {
      children,
      offsets: type.layout === 'large' || type.layout === 'largeView' ? largeOffsets(offsets) : offsets,
    };
  };
}

/** Each batch's dictionary extends the one before, which is the only change that Arrow's file format allows. */
function dictionaryWriter(type: SqlType, keyType: IntType, arrowType: Dictionary): LayoutWriter {
  const writeEntries = valuesWriter(type, arrowType.dictionary);
  const writeKeys = numberWriter(keyType, arrowType.indices);
  const known = new Map<Value, number>();
  let dictionary: Vector | undefined;
  return (column, length) => {
    const added: Value[] = [];
    const keys = new Int32Array(length);
    for (const [row, value] of valuesOfColumn(type, column, length).entries()) {
      if (value === null) continue;
      const key = Object.is(value, -0) ? '-0' : valueKey(value);
      if (!known.has(key)) {
        known.set(key, known.size);
        added.push(value);
      }
      keys[row] = known.get(key) as number;
    }
    if (known.size > 2 ** (keyType.bits - Number(keyType.signed))) {
      fail('EXECUTION', `A dictionary with keys of ${typeName(keyType)} cannot hold ${known.size} values`);
    }
    if (!dictionary || added.length > 0) dictionary = new Vector([...(dictionary?.data ?? []), writeEntries(added)]);
    return { ...writeKeys({ values: keys }, length), dictionary };
  };
}

function intervalPartsWriter(type: SqlType, arrowType: DataType): LayoutWriter {
  const write = layoutWriter(INTERVAL_PARTS, arrowType);
  return (column, length) => {
    const intervals = valuesOfColumn(type, column, length) as (Interval | null)[];
    const parts = intervals.map((interval) => interval && [interval.months, interval.days, interval.nanos]);
    return write(columnFromValues(INTERVAL_PARTS, parts), length);
  };
}

function layoutWriter(own: SqlType, arrowType: DataType): LayoutWriter {
  if (own.dictionary) return dictionaryWriter(withoutDictionary(own), own.dictionary, arrowType as Dictionary);
  const type = outgoingType(own);
  if (type.kind !== own.kind) return intervalPartsWriter(own, arrowType);
  switch (type.kind) {
    case 'null':
      return () => ({});
    case 'boolean':
      return ({ values }, length) => ({ values: packBits(values as NumberArray, length, 0) });
    case 'string':
    case 'binary':
      return bytesWriter(type);
    case 'interval':
      return intervalWriter(type);
    case 'list':
      return listWriter(type, arrowType);
    case 'map': {
      const element = structType([
        { name: 'key', type: type.key },
        { name: 'value', type: type.value },
      ]);
      return listWriter({ kind: 'list', layout: 'plain', element }, arrowType);
    }
    case 'struct':
    case 'union': {
      const writers = type.fields.map((field, index) => valuesWriter(field.type, arrowType.children[index].type));
      return (column, length) => {
        const items = itemsOf(type, column, length);
        if (type.kind === 'struct')
          return { children: writers.map((write, index) => write(items.map((item) => item?.[index] ?? null))) };
        const children = writers.map((write, index) =>
          write(items.map((item) => (item?.[0] === index ? item[1] : null))),
        );
        return { children, typeIds: Int8Array.from(items, (item) => (item?.[0] as number) ?? 0) };
      };
    }
    default:
      return numberWriter(type, arrowType);
  }
}

export function arrowDataWriter(type: SqlType, arrowType: DataType): DataWriter {
  const write = layoutWriter(type, arrowType);
  // A union has no validity bitmap. Nor has Null in IPC, but without one apache-arrow cannot count the NULLs of a
  // slice, and writes -1 for the items of a list.
  const hasBitmap = type.dictionary !== undefined || type.kind !== 'union';
  return (column, length) => {
    const { offsets, values, typeIds, children, dictionary, variadicBuffers } = write(column, length);
    const { nulls } = column;
    let nullCount = type.kind === 'null' ? length : 0;
    if (nulls && type.kind !== 'null') for (let row = 0; row < length; row++) nullCount += nulls[row];
    const validity = !hasBitmap
      ? undefined
      : nullCount > 0
        ? packBits(nulls && type.kind !== 'null' ? nulls : new Uint8Array(length).fill(1), length, 1)
        : new Uint8Array(0);
    return new Data(
      arrowType,
      0,
      length,
      nullCount,
      [offsets, values, validity, typeIds] as never,
      children,
      dictionary,
      variadicBuffers,
    );
  };
}
