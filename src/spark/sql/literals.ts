import type { Value } from '../../runtime/value.js';
import { valueFormatter } from '../../types/display.js';
import type { SqlType } from '../../types/sql-type.js';
import { cast, quoteText } from './text.js';
import { fromTicks, sparkType, wireType } from './types.js';

const SUFFIXES = { 8: 'Y', 16: 'S', 32: '', 64: 'L' };

/** A number, as text that Spark's CAST reads exactly. */
function numberText(value: Value, type: SqlType): string {
  if (type.kind === 'decimal') return valueFormatter(type)(value);
  return Object.is(value, -0) ? '-0.0' : String(value);
}

/** A decimal has only the digits that it needs, which keeps Spark's arithmetic in machine words. */
export function literalText(value: Value, given: SqlType): string {
  if (value === null) return cast('NULL', sparkType(given));
  const type = wireType(given);
  const signed = (suffix: string): string => `${numberText(value, type)}${suffix}`.replace(/^-.*/, '($&)');
  const parts = value as Value[][];
  switch (type.kind) {
    case 'int':
      return given.kind === 'timestamp' ? fromTicks(signed('L'), given) : signed(SUFFIXES[type.bits]);
    case 'decimal':
      return signed('BD');
    case 'float': {
      const isPlain = Number.isFinite(value) && !Object.is(value, -0);
      const double = isPlain ? signed('D') : cast(quoteText(numberText(value, type)), 'DOUBLE');
      return type.bits === 32 ? cast(double, 'FLOAT') : double;
    }
    case 'string':
      return quoteText(value as string);
    case 'binary':
      return `X'${valueFormatter(type)(value)}'`;
    case 'date':
      return Math.abs(value as number) < 1e5
        ? `DATE '${valueFormatter(type)(value)}'`
        : `date_from_unix_date(${value})`;
    case 'list':
      return cast(`array(${parts.map((each) => literalText(each, type.element)).join(', ')})`, sparkType(type));
    case 'map': {
      const entries = parts.map(([key, item]) => `${literalText(key, type.key)}, ${literalText(item, type.value)}`);
      return cast(`map(${entries.join(', ')})`, sparkType(type));
    }
    case 'struct':
      return cast(
        `struct(${type.fields.map(({ type }, at) => literalText(parts[at], type)).join(', ')})`,
        sparkType(type),
      );
    default:
      return String(value).toUpperCase();
  }
}

/** What a parameter is sent as. Text goes as bytes, since Spark puts parameters into the query's text before it parses it. */
export type Argument = string | Uint8Array | null;

const encoder = new TextEncoder();

/** Gives the text for a value, and hands `bind` each argument in return for its marker. */
export function parameterText(value: Value, given: SqlType, bind: (argument: Argument) => string): string {
  const type = wireType(given);
  if (value === null) return cast(bind(null), sparkType(given));
  if (type.kind === 'list')
    return cast(`array(${(value as Value[]).map((each) => parameterText(each, type.element, bind))})`, sparkType(type));
  if (type.kind === 'map' || type.kind === 'struct') return literalText(value, type);
  if (type.kind === 'binary') return bind(value as Uint8Array);
  if (type.kind === 'string') return cast(bind(encoder.encode(value as string)), 'STRING');
  const marker = bind(numberText(value, type));
  if (type.kind === 'date') return `date_from_unix_date(${cast(marker, 'INT')})`;
  const number = cast(marker, sparkType(type));
  return given.kind === 'timestamp' ? fromTicks(number, given) : number;
}
