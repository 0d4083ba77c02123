// Which runtime helpers carry each type in from JavaScript, in from Arrow, and out to row objects.

import { ARROW_DURATION, ARROW_TIME, ARROW_TIMESTAMP } from '../../src/runtime/data/arrow-layout.js';
import * as data from '../../src/runtime/data/index.js';
import type { SqlType, TimeUnit } from '../../src/types/sql-type.js';
import { typeName } from '../../src/types/type-name.js';
import { Converter } from './converter.js';
import { representationOf } from './representation.js';

const DIGITS: Record<TimeUnit, number> = { second: 0, millisecond: 3, microsecond: 6, nanosecond: 9 };
const INTERVAL_UNITS = { yearMonth: 0, dayTime: 1, monthDayNano: 2 };
const MILLISECONDS_PER_DAY = 864e5;

const ticksPerDay = (bits: number): number => (bits === 32 ? 1 : MILLISECONDS_PER_DAY);

/** The keys of a row object or of a struct's object: the second `a` becomes `a:1`, unless that is a name already. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const repeats = new Map<string, number>();
  return names.map((name) => {
    let count = repeats.get(name) ?? 0;
    while (count > 0 && taken.has(`${name}:${count}`)) count++;
    repeats.set(name, count + 1);
    const key = count === 0 ? name : `${name}:${count}`;
    taken.add(key);
    return key;
  });
}

/** `exact` refuses a decimal with more places than its type has, where it would be rounded otherwise. */
export function readerOf(type: SqlType, exact = false): Converter {
  const inner = (child: SqlType): Converter => readerOf(child, exact);
  switch (type.kind) {
    case 'null':
      return new Converter(data.readNull);
    case 'boolean':
      return new Converter(data.readBoolean);
    case 'int': {
      if (type.signed && type.bits >= 32) return new Converter(type.bits === 32 ? data.readInt32 : data.readInt64);
      const limit = 2 ** (type.signed ? type.bits - 1 : type.bits);
      return new Converter(data.readInteger, type.signed ? -limit : 0, limit, `an integer that fits ${typeName(type)}`);
    }
    case 'float':
      return new Converter({ 16: data.readFloat16, 32: data.readFloat32, 64: data.readFloat }[type.bits]);
    case 'decimal':
      return new Converter(data.readDecimal, type.precision, type.scale, exact);
    case 'string':
      return new Converter(data.readString);
    case 'binary':
      return new Converter(data.readBinary, type.size);
    case 'date':
      return new Converter(data.readDate, ticksPerDay(type.bits));
    case 'time':
      return new Converter(data.readTime, DIGITS[type.unit]);
    case 'timestamp':
      return new Converter(data.readTimestamp, DIGITS[type.unit], !/^(UTC|Z|[+-]00:?00)$/i.test(type.zone ?? 'UTC'));
    case 'duration':
      return new Converter(data.readDuration, DIGITS[type.unit]);
    case 'interval':
      return new Converter(data.readInterval, INTERVAL_UNITS[type.unit]);
    case 'list':
      return new Converter(data.readList, inner(type.element), type.size);
    case 'struct':
      return new Converter(
        data.readStruct,
        distinctNames(type.fields.map((field) => field.name)),
        type.fields.map((field) => inner(field.type)),
      );
    case 'map':
      return new Converter(data.readMap, inner(type.key), inner(type.value));
    case 'union':
      return new Converter(
        data.readUnion,
        type.fields.map((field) => inner(field.type)),
      );
  }
}

function sized(decoder: Converter, size: number | undefined): Converter {
  return size === undefined ? decoder : new Converter(data.decodeSized, decoder, size);
}

export function decoderOf(type: SqlType): Converter {
  switch (type.kind) {
    case 'null':
      return new Converter(data.decodeNothing);
    case 'boolean':
      return new Converter(data.decodeBooleans);
    case 'int':
      return new Converter(type.bits === 64 ? data.decodeLongs : data.decodeNumbers, readerOf(type));
    case 'float':
      return new Converter(type.bits === 16 ? data.decodeHalves : data.decodeNumbers, readerOf(type));
    case 'decimal':
      return new Converter(data.decodeDecimals, type.scale, 10n ** BigInt(type.precision), readerOf(type));
    case 'string':
      return new Converter(data.decodeStrings);
    case 'binary':
      return sized(new Converter(data.decodeBinaries), type.size);
    case 'date':
      return new Converter(data.decodeDates, ticksPerDay(type.bits));
    case 'time':
    case 'timestamp':
    case 'duration': {
      const typeId = { time: ARROW_TIME, timestamp: ARROW_TIMESTAMP, duration: ARROW_DURATION }[type.kind];
      return new Converter(data.decodeScaled, typeId, DIGITS[type.unit], 2n ** 63n);
    }
    case 'interval':
      return new Converter(data.decodeIntervals, INTERVAL_UNITS[type.unit]);
    case 'list':
      return sized(new Converter(data.decodeLists, decoderOf(type.element)), type.size);
    case 'struct':
      return new Converter(
        data.decodeStructs,
        type.fields.map((field) => decoderOf(field.type)),
        type.fields.map((field) => field.name),
      );
    case 'map':
      return new Converter(data.decodeLists, new Converter(data.decodeStructs, [type.key, type.value].map(decoderOf)));
    case 'union':
      return new Converter(
        data.decodeUnions,
        type.fields.map((field) => decoderOf(field.type)),
      );
  }
}

export function packerOf(type: SqlType): data.Packer {
  const representation = representationOf(type);
  return representation === 'string'
    ? data.packStrings
    : representation === 'object'
      ? data.packObjects
      : data.packNumbers;
}

export function writerOf(type: SqlType, column: string): Converter {
  const inner = (child: SqlType): Converter => writerOf(child, column);
  switch (type.kind) {
    case 'int':
      return type.bits === 64 ? new Converter(data.plainInt64, column) : new Converter(data.plainSelf);
    case 'decimal':
      return new Converter(
        data.plainDecimal,
        type.scale,
        type.scale >= 0 && type.scale <= 22 ? Number(`1e${type.scale}`) : 0,
      );
    case 'binary':
      return new Converter(data.plainBinary);
    case 'date':
      return new Converter(data.plainDate, column, MILLISECONDS_PER_DAY / ticksPerDay(type.bits), 1);
    case 'time':
      return new Converter(data.plainTime, DIGITS[type.unit]);
    case 'timestamp': {
      const digits = DIGITS[type.unit];
      return new Converter(data.plainDate, column, digits === 0 ? 1000 : 1, 10 ** Math.max(digits - 3, 0));
    }
    case 'duration':
      return new Converter(data.plainDuration, DIGITS[type.unit]);
    case 'interval':
      return new Converter(data.plainInterval, column);
    case 'list':
      return new Converter(data.plainList, inner(type.element));
    case 'struct':
      return new Converter(
        data.plainStruct,
        distinctNames(type.fields.map((field) => field.name)),
        type.fields.map((field) => inner(field.type)),
      );
    case 'map': {
      const entry = new Converter(data.plainTuple, [inner(type.key), inner(type.value)]);
      return new Converter(type.key.kind === 'string' ? data.plainRecord : data.plainList, entry);
    }
    case 'union':
      return new Converter(
        data.plainUnion,
        type.fields.map((field) => inner(field.type)),
      );
    default:
      return new Converter(data.plainSelf);
  }
}
