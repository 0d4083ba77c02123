import { limitsOf } from '../../../codegen/values/ticks.js';
import { QueryError } from '../../runtime/errors.js';
import { toExact } from '../../runtime/exact.js';
import { textAsBoolean, textAsFloat, textAsInteger } from '../../runtime/scalar/conversion.js';
import { exactWithin, textAsDecimal } from '../../runtime/scalar/decimal.js';
import { narrowInterval } from '../../runtime/temporal/interval.js';
import {
  instantOf,
  nanosOfDigits,
  tryParseDate,
  tryParseTime,
  tryParseTimestamp,
} from '../../runtime/temporal/parse.js';
import { tryParseInterval } from '../../runtime/temporal/parse-interval.js';
import { parseTimestampWithPatterns, parseTimeWithPatterns } from '../../runtime/temporal/parse-pattern.js';
import { floorDivide } from '../../runtime/temporal/ticks.js';
import { type TimeZone, timeZone } from '../../runtime/temporal/zone.js';
import type { Exact, Value } from '../../runtime/value.js';
import { type DecimalType, type IntType, type SqlType, TICKS_PER_SECOND } from '../../types/sql-type.js';
import { type DateOrder, type SpelledDate, spelledDate } from './dates.js';
import { type DecimalSeparator, isCode, isLostAsFloat, NOT_FINITE, plainNumber } from './numbers.js';
import { remembering } from './remembering.js';

/** How a column's values are written. */
export interface Spelling {
  /** The type was guessed, so a value that it would hold only in part does not fit. */
  readonly isGuessed: boolean;
  readonly decimalSeparator?: DecimalSeparator;
  readonly hasThousands?: boolean;
  readonly dateOrder?: DateOrder;
  /** A strftime pattern, which is tried first. */
  readonly pattern?: string;
  /** The session's, for a guessed timestamp. With one, a time of the clock and an instant cannot stand for each other. */
  readonly sessionZone?: string;
}

/** Gives null for text that is no value of the type. */
export type Converter = (text: string) => Value;

export function orNull<T>(attempt: () => T): T | null {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof QueryError && error.code === 'EXECUTION') return null;
    throw error;
  }
}

function numberConverter(spelling: Spelling, convert: Converter): Converter {
  return (text) => {
    const plain = plainNumber(text, spelling.decimalSeparator ?? '.', spelling.hasThousands ?? false);
    return plain === undefined || (spelling.isGuessed && isCode(plain)) ? null : convert(plain);
  };
}

/** Whether a number has no digits but zeros after this many places. */
function fitsScale(plain: string, scale: number): boolean {
  const [digits, exponent = 0] = plain.split(/e/i);
  const [whole, fraction = ''] = digits.split('.');
  return !/[1-9]/.test((whole + fraction).slice(Math.max(whole.length + Number(exponent) + scale, 0)));
}

function integerConverter({ bits, signed }: IntType, spelling: Spelling): Converter {
  const max = toExact(2n ** BigInt(signed ? bits - 1 : bits) - 1n);
  const min = signed ? toExact(-BigInt(max) - 1n) : 0;
  return numberConverter(spelling, (plain) => {
    const value = textAsInteger(plain) ?? (fitsScale(plain, 0) ? textAsDecimal(plain, 0) : null);
    return value === null ? null : exactWithin(value, min, max);
  });
}

function decimalConverter({ precision, scale }: DecimalType, spelling: Spelling): Converter {
  const max = toExact(10n ** BigInt(precision) - 1n);
  return numberConverter(spelling, (plain) => {
    const value = spelling.isGuessed && !fitsScale(plain, scale) ? null : textAsDecimal(plain, scale);
    return value === null ? null : exactWithin(value, -max, max);
  });
}

function floatConverter(bits: number, spelling: Spelling): Converter {
  const finite = numberConverter(spelling, (plain) => {
    if (spelling.isGuessed && isLostAsFloat(plain)) return null;
    return bits === 64 ? Number(plain) : textAsFloat(plain, bits);
  });
  return (text) => finite(text) ?? (NOT_FINITE.test(text) ? textAsFloat(text, bits) : null);
}

function daysOf(date: SpelledDate, order: DateOrder | undefined): number | null {
  return order ? date[order] : date.dmy === date.mdy ? date.dmy : null;
}

function ticksConverter(perSecond: number, zone: TimeZone | null, spelling: Spelling): (text: string) => Exact | null {
  const { pattern, dateOrder, isGuessed, sessionZone } = spelling;
  return (text) => {
    const patterned = pattern ? orNull(() => parseTimestampWithPatterns(text, [pattern], perSecond, zone)) : null;
    if (patterned !== null) return patterned;
    const date = spelledDate(text);
    if (date === undefined) return isGuessed ? null : tryParseTimestamp(text, perSecond, zone);
    const days = daysOf(date, dateOrder);
    const { seconds = 0, fraction = '', offset } = date.time ?? {};
    const nanos = fraction === '' ? 0 : nanosOfDigits(fraction);
    if (days === null || (isGuessed && nanos % (1e9 / perSecond) !== 0)) return null;
    if (sessionZone !== undefined && zone === null && offset !== undefined) return null;
    return instantOf(days * 86400 + seconds - (offset ?? 0), nanos, perSecond, offset === undefined ? zone : null);
  };
}

function dateConverter(spelling: Spelling): Converter {
  const { pattern, dateOrder, isGuessed } = spelling;
  return (text) => {
    const seconds = pattern ? orNull(() => parseTimestampWithPatterns(text, [pattern], 1, null)) : null;
    if (seconds !== null) return floorDivide(seconds, 86400);
    const date = spelledDate(text);
    if (date === undefined) return isGuessed ? null : tryParseDate(text);
    return isGuessed && date.time ? null : daysOf(date, dateOrder);
  };
}

function hexAsBytes(text: string): Uint8Array | null {
  if (text.length % 2 !== 0 || /[^\da-f]/i.test(text)) return null;
  return Uint8Array.from({ length: text.length / 2 }, (_, at) => Number.parseInt(text.slice(2 * at, 2 * at + 2), 16));
}

/** ISO 8601's `PT1.5S`, or a count of ticks. */
function durationConverter(perSecond: number, [min, max]: readonly [Exact, Exact]): Converter {
  return (text) => {
    const parts = /^(-?)PT([\d.]+)S$/.exec(text);
    const ticks = parts ? textAsDecimal(parts[1] + parts[2], Math.log10(perSecond)) : textAsInteger(text);
    return text === 'P0D' ? 0 : ticks === null ? null : exactWithin(ticks, min, max);
  };
}

/** Reads text without spaces around it as a type that is not nested. */
export function converterOf(type: SqlType, spelling: Spelling): Converter {
  switch (type.kind) {
    case 'string':
      return (text) => text;
    case 'boolean':
      if (!spelling.isGuessed) return textAsBoolean;
      return (text) => (/^true$/i.test(text) ? true : /^false$/i.test(text) ? false : null);
    case 'int':
      return integerConverter(type, spelling);
    case 'decimal':
      return decimalConverter(type, spelling);
    case 'float':
      return floatConverter(type.bits, spelling);
    case 'date':
      return type.bits === 32 ? remembering(dateConverter(spelling)) : ticksConverter(1e3, null, spelling);
    case 'timestamp': {
      const zone = type.zone === null ? null : timeZone(spelling.sessionZone ?? type.zone);
      return ticksConverter(TICKS_PER_SECOND[type.unit], zone, spelling);
    }
    case 'time':
      return (text) => {
        const { pattern } = spelling;
        const nanos = pattern ? orNull(() => parseTimeWithPatterns(text, [pattern])) : null;
        const perSecond = TICKS_PER_SECOND[type.unit];
        return nanos === null ? tryParseTime(text, perSecond) : floorDivide(nanos, 1e9 / perSecond);
      };
    case 'duration':
      return durationConverter(TICKS_PER_SECOND[type.unit], limitsOf(type));
    case 'interval':
      return (text) =>
        type.unit === 'monthDayNano' ? tryParseInterval(text) : narrowInterval(tryParseInterval(text), type.unit);
    case 'binary':
      return (text) => (type.size === undefined || text.length === 2 * type.size ? hexAsBytes(text) : null);
    default:
      return () => null;
  }
}
