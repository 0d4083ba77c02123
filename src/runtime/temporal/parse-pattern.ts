import { fail } from '../errors.js';
import type { Exact } from '../value.js';
import { dayOfWeek, daysFromCivil, isoYearOfDays, startOfWeek, validDate, yearOfDays } from './calendar.js';
import { clockChange, NANOSECOND_YEARS } from './failures.js';
import { instantOf, nanosOfDigits, tryParseTime } from './parse.js';
import { findPattern, MONTH_NAMES, NUMBER_WIDTHS, type PatternItem, WEEKDAY_NAMES } from './pattern.js';
import { findTimeZone, type TimeZone } from './zone.js';

/** The numbers that were read, each under the specifier that means it. `p` is 0 or 12, and `z` an offset. */
type Fields = Record<string, number | undefined>;

interface Parsed {
  readonly fields: Fields;
  zone?: TimeZone | null;
}

const SYNONYMS: Readonly<Record<string, string | undefined>> = { e: 'd', k: 'H', l: 'I' };

/** What a sticky expression matches at `position`, or nothing. */
function matchAt(expression: RegExp, text: string, position: number): string {
  expression.lastIndex = position;
  return expression.exec(text)?.[0] ?? '';
}

function skipSpace(text: string, start: number): number {
  let position = start;
  while (text.charCodeAt(position) <= 32) position++;
  return position;
}

/** Each reader gives the position after what it has read, or -1. */
function readItems(items: readonly PatternItem[], text: string, start: number, parsed: Parsed): number {
  let position = start;
  for (const item of items) {
    if (!item.isSpecifier) position = readLiteral(item.text, text, position);
    else if (NUMBER_WIDTHS[item.text]) position = readNumber(item.text, text, skipSpace(text, position), parsed.fields);
    else position = readWord(item.text, text, position, parsed);
    if (position < 0) break;
  }
  return position;
}

/** A space in the format stands for any amount of space. */
function readLiteral(literal: string, text: string, start: number): number {
  let position = start;
  for (let index = 0; index < literal.length; index++) {
    if (literal.charCodeAt(index) <= 32) position = skipSpace(text, position);
    else if (text[position++] !== literal[index]) return -1;
  }
  return position;
}

function readNumber(specifier: string, text: string, start: number, fields: Fields): number {
  const hasSign = 'YGs'.includes(specifier) && (text[start] === '-' || text[start] === '+');
  const first = hasSign ? start + 1 : start;
  const limit = first + (hasSign || specifier === 's' ? 15 : (NUMBER_WIDTHS[specifier] as number));
  let end = first;
  while (end < limit && text[end] >= '0' && text[end] <= '9') end++;
  if (end === first) return -1;
  const value = Number(text.slice(start, end)) + 0;
  const name = SYNONYMS[specifier] ?? specifier;
  if ((fields[name] ?? value) !== value || (name === 'u' && (value < 1 || value > 7))) return -1;
  if (name === 'u') fields.w = value % 7;
  else fields[name] = value;
  return end;
}

function readWord(specifier: string, text: string, start: number, parsed: Parsed): number {
  const { fields } = parsed;
  if ('bBaA'.includes(specifier)) {
    const isMonth = specifier.toLowerCase() === 'b';
    const names = isMonth ? MONTH_NAMES : WEEKDAY_NAMES;
    const stands = (word: string): boolean =>
      text.slice(start, start + word.length).toLowerCase() === word.toLowerCase();
    const index = names.findIndex((name) => stands(name.slice(0, 3)));
    if (index < 0) return -1;
    fields[isMonth ? 'm' : 'w'] = isMonth ? index + 1 : index;
    return start + ('BA'.includes(specifier) && stands(names[index]) ? names[index].length : 3);
  }
  if ('pP'.includes(specifier)) {
    const half = matchAt(/[ap]m/iy, text, start).toLowerCase();
    fields.p = half === 'pm' ? 12 : 0;
    return half ? start + 2 : -1;
  }
  if (specifier[0] === '.') {
    const fraction = matchAt(/\.\d+/y, text, start);
    if (fraction && specifier !== '.f' && fraction.length !== Number(specifier[1]) + 1) return -1;
    if (fraction) fields.f = nanosOfDigits(fraction.slice(1));
    return start + fraction.length;
  }
  if (specifier.endsWith('f')) {
    const count = Number(specifier[0]);
    fields.f = nanosOfDigits(text.slice(start, start + count));
    return matchAt(/\d+/y, text, start).length >= count ? start + count : -1;
  }
  if (specifier === 'Z') {
    const name = matchAt(/\S+/y, text, start);
    parsed.zone = findTimeZone(name);
    return parsed.zone ? start + name.length : -1;
  }
  if (specifier !== '+') return readOffset(text, skipSpace(text, start), specifier === '#z', fields);
  const middle = readItems(findPattern('%F') as PatternItem[], text, start, parsed);
  if (middle < 0 || !matchAt(/[t ]/iy, text, middle)) return -1;
  const end = readItems(findPattern('%T%.f ') as PatternItem[], text, middle + 1, parsed);
  return end < 0 ? -1 : readOffset(text, end, true, fields);
}

function readOffset(text: string, start: number, isPermissive: boolean, fields: Fields): number {
  const offset = matchAt(/Z|UTC|[+-](?:[01]\d|2[0-3])(?:[: ]?[0-5]\d)?/iy, text, start);
  const digits = offset.replace(/\D/g, '');
  if (offset === '' || (!isPermissive && digits.length < 4)) return -1;
  fields.z = (Number(digits.slice(0, 2)) * 3600 + Number(digits.slice(2)) * 60) * (offset[0] === '-' ? -1 : 1);
  return start + offset.length;
}

function parse(text: string, format: string): Parsed | null {
  const parsed: Parsed = { fields: {} };
  const items = findPattern(format);
  return items && readItems(items, text, 0, parsed) === text.length ? parsed : null;
}

/** Two digits without a century mean 1970 to 2069. */
function yearOf(full?: number, short?: number, century?: number): number | undefined {
  if (full !== undefined || short === undefined) return full;
  return short + (century === undefined ? (short < 70 ? 2000 : 1900) : century * 100);
}

function dateOf({ Y, y, C, G, g, m, d, j, U, W, V, w }: Fields): number | null {
  const [year, isoYear] = [yearOf(Y, y, C), yearOf(G, g)];
  let days: number | null = null;
  if (year !== undefined && m !== undefined && d !== undefined) days = validDate(year, m, d);
  else if (year !== undefined) {
    const newYear = daysFromCivil(year, 1, 1);
    if (j !== undefined) days = newYear + j - 1;
    else if (w !== undefined && U !== undefined) days = startOfWeek(newYear + 7) - 1 + (U - 1) * 7 + w;
    else if (w !== undefined && W !== undefined) days = startOfWeek(newYear + 6) + (W - 1) * 7 + ((w + 6) % 7);
    if (days !== null && yearOfDays(days) !== year) return null;
  } else if (isoYear !== undefined && V !== undefined && w !== undefined) {
    days = startOfWeek(daysFromCivil(isoYear, 1, 4)) + (V - 1) * 7 + ((w + 6) % 7);
    if (isoYearOfDays(days) !== isoYear) return null;
  }
  return days !== null && (w ?? dayOfWeek(days)) === dayOfWeek(days) ? days : null;
}

/** Seconds since midnight. */
function clockOf({ H, I, p, M = 0, S = 0 }: Fields): number | null {
  if (I !== undefined && (p === undefined || I < 1 || I > 12)) return null;
  const hour = H ?? (I === undefined ? 0 : (I % 12) + (p as number));
  return hour < 24 && M < 60 && S <= 60 ? hour * 3600 + M * 60 + S : null;
}

function ticksFrom({ fields, zone }: Parsed, perSecond: number, defaultZone: TimeZone | null): Exact | null {
  const { s, z, f = 0 } = fields;
  const [days, clock] = [dateOf(fields), clockOf(fields)];
  if (days === null || clock === null) return s === undefined ? null : instantOf(s, f, perSecond, null);
  const seconds = days * 86400 + clock - (z ?? 0);
  if (s !== undefined) return s === seconds ? instantOf(s, f, perSecond, null) : null;
  return instantOf(seconds, f, perSecond, z === undefined ? (zone ?? defaultZone) : null);
}

function failParse(text: string, what: string, formats: readonly (string | null)[], cause?: string): never {
  const tried = formats.map((format) => `'${format}'`).join(' or ');
  return fail(
    'EXECUTION',
    `Cannot read '${text}' as a ${what}${tried && ` with the format ${tried}`}${cause ? `: ${cause}` : ''}`,
  );
}

/** Uses the first format that fits. NULL formats are passed over, and if all are NULL so is the result. */
export function parseTimestampWithPatterns(
  text: string,
  formats: readonly (string | null)[],
  perSecond: number,
  zone: TimeZone | null,
): Exact | null {
  let cause: string | undefined;
  for (const format of formats) {
    const parsed = format === null ? null : parse(text, format);
    if (!parsed) continue;
    const ticks = ticksFrom(parsed, perSecond, zone);
    if (ticks !== null) return ticks;
    const [clock, named] = [ticksFrom({ ...parsed, zone: null }, 1, null), parsed.zone ?? zone];
    if (clock !== null) cause ??= (named && clockChange(clock, 1, named)) ?? NANOSECOND_YEARS;
  }
  return formats.every((format) => format === null) ? null : failParse(text, 'timestamp', formats, cause);
}

/** Nanoseconds since midnight. Without formats, the spellings of a cast are accepted. */
export function parseTimeWithPatterns(text: string, formats: readonly (string | null)[]): number | null {
  if (formats.length === 0) return (text.includes(':') ? tryParseTime(text, 1e9) : null) ?? failParse(text, 'time', []);
  for (const format of formats) {
    const fields = format === null ? undefined : parse(text, format)?.fields;
    const clock = fields && (fields.H ?? fields.I) !== undefined ? clockOf(fields) : null;
    if (clock !== null) return clock * 1e9 + (fields?.f ?? 0);
  }
  return formats.every((format) => format === null) ? null : failParse(text, 'time', formats);
}
