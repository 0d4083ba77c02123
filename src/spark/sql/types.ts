// How each of our types is held in Spark.
//
// | Ours                   | Spark's                                                       |
// |------------------------|---------------------------------------------------------------|
// | Unsigned integers      | The next wider type, as Spark reads them from Parquet         |
// | Decimals               | The same scale, and a precision that is no greater            |
// | Nanosecond timestamps  | BIGINT ticks, since Spark's end at microseconds               |
// | Other timestamps       | TIMESTAMP. One without a zone is the instant that UTC shows.  |
// | Null                   | BOOLEAN                                                       |

import {
  BINARY,
  BOOLEAN,
  decimalType,
  INT64,
  type IntType,
  intType,
  isNested,
  listType,
  mapType,
  type SqlType,
  structType,
  type TimestampType,
  UTF8,
  withoutDictionary,
} from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { cast, quoteName, refuse } from './text.js';

const INTEGERS = { 8: 'TINYINT', 16: 'SMALLINT', 32: 'INT', 64: 'BIGINT' };
const TICK_NAMES = { second: 'seconds', millisecond: 'millis', microsecond: 'micros' };

/** The Arrow type in which values travel, in either direction. A cast leads from it to `given`, and back. */
export function wireType(given: SqlType): SqlType {
  const type = withoutDictionary(given);
  const part = (inner: SqlType): SqlType =>
    inner.kind === 'null' || inner.kind === 'timestamp'
      ? refuse(`Spark has no type for ${typeName(type)}`)
      : wireType(inner);
  switch (type.kind) {
    case 'null':
    case 'boolean':
      return BOOLEAN;
    case 'int':
      if (type.signed) return type;
      return type.bits === 64 ? decimalType(20, 0) : intType((type.bits * 2) as IntType['bits'], true);
    case 'string':
      return UTF8;
    case 'binary':
      return BINARY;
    case 'timestamp':
      return INT64;
    case 'list':
      return listType(part(type.element));
    case 'map':
      return mapType(part(type.key), part(type.value));
    case 'struct':
      if (type.fields.some(({ name }) => name.includes('${'))) break;
      if (new Set(type.fields.map(({ name }) => name.toLowerCase())).size < Math.max(type.fields.length, 1)) break;
      return structType(type.fields.map(({ name, type }) => ({ name, type: part(type) })));
    case 'float':
      if (type.bits === 16) break;
      return type;
    case 'decimal':
      if (type.bits !== 128 || type.scale < 0 || type.scale > type.precision) break;
      return type;
    case 'date':
      if (type.bits === 64) break;
      return type;
    case 'time':
    case 'duration':
    case 'interval':
    case 'union':
      break;
  }
  return refuse(`Spark has no type for ${typeName(type)}`);
}

export function sparkType(given: SqlType): string {
  if (given.kind === 'timestamp' && given.unit !== 'nanosecond') return 'TIMESTAMP';
  const type = wireType(given);
  switch (type.kind) {
    case 'int':
      return INTEGERS[type.bits];
    case 'float':
      return type.bits === 32 ? 'FLOAT' : 'DOUBLE';
    case 'decimal':
      return `DECIMAL(${type.precision}, ${type.scale})`;
    case 'list':
      return `ARRAY<${sparkType(type.element)}>`;
    case 'map':
      return `MAP<${sparkType(type.key)}, ${sparkType(type.value)}>`;
    case 'struct':
      return `STRUCT<${type.fields.map(({ name, type }) => `${quoteName(name)}: ${sparkType(type)}`).join(', ')}>`;
    default:
      return type.kind.toUpperCase();
  }
}

/** Spark orders the NULLs within a nested value otherwise, and cannot compare maps. */
export function requireComparable(type: SqlType): void {
  if (isNested(type)) refuse(`Spark compares ${typeName(type)} in another way`);
}

export const ticksOf = (text: string, { unit }: TimestampType): string =>
  unit === 'nanosecond' ? text : `unix_${TICK_NAMES[unit]}(${text})`;

export const fromTicks = (text: string, { unit }: TimestampType): string =>
  unit === 'nanosecond' ? text : `timestamp_${TICK_NAMES[unit]}(${text})`;

export function toWire(text: string, type: SqlType): string {
  if (type.kind === 'timestamp') return ticksOf(text, type);
  return wireType(type).kind === 'decimal' ? cast(text, sparkType(type)) : text;
}

export const fromWire = (text: string, type: SqlType): string =>
  type.kind === 'timestamp' ? fromTicks(text, type) : text;
