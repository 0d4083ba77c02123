// Reads UTF-8 in a format of DuckDB's. A field that the format lacks is that of 1900-01-01 00:00:00.

import { appendText, type Bytes, createScratch, decodeUtf8 } from '../bytes/buffer.js';
import { fail } from '../errors.js';
import { textAsBytes } from '../scalar/conversion.js';
import type { Exact } from '../value.js';
import { lateWallClock } from './bucket.js';
import { daysFromCivil, startOfWeek, validDate, yearOfDays } from './calendar.js';
import { MONTH_NAMES, WEEKDAY_NAMES } from './pattern.js';
import { strftimeItems } from './strftime.js';
import { ticksOf, withinOrNull } from './ticks.js';
import { findTimeZone, type TimeZone } from './zone.js';

/** Each specifier's number is kept under its character's code. These are those of several digits, with the most. */
const WIDTHS: Readonly<Record<string, number | undefined>> = { Y: 4, G: 4, j: 3, w: 1, u: 1, g: 3, f: 6, n: 9 };

export interface StrptimeFormat {
  /** Pairs: a specifier's code and its most digits (0 for a word), or a byte of the text and -1. */
  readonly steps: Int32Array;
  /** By the code of a specifier: what was last read for it, or -1 if the format lacks it. */
  readonly fields: Int32Array;
  /** True if the format has only years of four digits, months, days, hours, minutes, seconds and their fractions. */
  readonly isPlain: boolean;
  zone: TimeZone | null;
}

export function compileStrptime(format: string): StrptimeFormat {
  const items = strftimeItems(format.trim().replace(/\s+/g, ' '));
  const steps = items.flatMap((item) => {
    const letter = item === '%e' || item === '%-e' ? 'd' : item[item.length - 1];
    if (item[0] !== '%' || item === '%%')
      return [...textAsBytes(item === '%%' ? '%' : item)].flatMap((byte) => [byte, -1]);
    return [letter.charCodeAt(0), 'aAbBpzZ'.includes(letter) ? 0 : (WIDTHS[letter] ?? 2)];
  });
  const isPlain = items.every((item) => !/^%-?[^-%YmdeHMSgfn]/.test(item));
  return { steps: Int32Array.from(steps), fields: new Int32Array(128).fill(-1), isPlain, zone: null };
}

const isBlank = (byte: number): boolean => byte === 32 || (byte >= 9 && byte <= 13);

/** The place among `names` of the one that stands at `at` in any case, or -1. Only `length` letters of each count. */
function findName(names: readonly string[], length: number, bytes: Uint8Array, at: number, end: number): number {
  return names.findIndex((name) => {
    const size = Math.min(name.length, length);
    let same = 0;
    while (same < size && at + same < end && (bytes[at + same] | 32) === (name.charCodeAt(same) | 32)) same++;
    return same === size;
  });
}

const HALVES = ['am', 'pm'];

/** Gives the position after a name or a zone, or -1. */
function readWord(format: StrptimeFormat, letter: string, bytes: Uint8Array, at: number, end: number): number {
  if (letter === 'z' || letter === 'Z') {
    const pattern = letter === 'z' ? /^(Z|[+-]\d\d(:?\d\d)?)/ : /^[\w/+:-]+/;
    const name = pattern.exec(decodeUtf8(bytes, at, Math.min(at + (letter === 'z' ? 6 : 64), end)))?.[0];
    format.zone = name ? findTimeZone(name) : null;
    return name && format.zone ? at + name.length : -1;
  }
  const names = letter === 'p' ? HALVES : letter === 'b' || letter === 'B' ? MONTH_NAMES : WEEKDAY_NAMES;
  const length = letter < 'a' ? 9 : 3;
  const index = findName(names, length, bytes, at, end);
  if (index < 0) return -1;
  if (names === MONTH_NAMES) format.fields[109] = index + 1;
  else format.fields[letter === 'p' ? 112 : 119] = index;
  return at + Math.min(names[index].length, length);
}

function readFields(format: StrptimeFormat, bytes: Uint8Array, start: number, end: number): boolean {
  const { steps, fields } = format;
  let at = start;
  while (at < end && isBlank(bytes[at])) at++;
  for (let step = 0; step < steps.length; step += 2) {
    const code = steps[step];
    const width = steps[step + 1];
    const from = at;
    if (width > 0) {
      let value = 0;
      for (const stop = Math.min(at + width, end); at < stop && (bytes[at] - 48) >>> 0 < 10; at++) {
        value = value * 10 + bytes[at] - 48;
      }
      if (at === from) return false;
      // %f, %g and %n all give nanoseconds.
      if (code === 102 || code === 103 || code === 110) {
        for (let digits = at - from; digits < 9; digits++) value *= 10;
        fields[110] = value;
      } else fields[code] = value;
    } else if (width === 0) {
      at = readWord(format, String.fromCharCode(code), bytes, at, end);
      if (at < 0) return false;
    } else if (code === 32) {
      while (at < end && isBlank(bytes[at])) at++;
      if (at === from) return false;
    } else if (at === end || bytes[at++] !== code) return false;
  }
  while (at < end && isBlank(bytes[at])) at++;
  return at === end;
}

/** Seconds since 1970 at the start of the hour, for a format that is not plain. */
function unusualHour(fields: Int32Array): number | null {
  const field = (letter: string): number => fields[letter.charCodeAt(0)];
  const [short, half, ordinal, day] = [field('y'), field('p'), field('j'), field('d')];
  const year = short >= 0 ? short + (short < 69 ? 2000 : 1900) : field('Y') >= 0 ? field('Y') : 1900;
  let hour = Math.max(field('H'), field('I'), 0);
  if (hour > (half >= 0 || field('I') >= 0 ? 12 : 23) || field('I') === 0) return null;
  if (half >= 0) hour = (hour % 12) + 12 * half;
  if (field('w') > 6 || field('u') > 7 || field('u') === 0) return null;
  const weekday = Math.max(field('w'), field('u'));
  const sinceMonday = weekday < 0 ? 0 : (weekday + 6) % 7;
  const newYear = daysFromCivil(year, 1, 1);
  const week = Math.max(field('U'), field('W'), field('V'));
  let days = validDate(year, Math.abs(field('m')), Math.abs(day));
  if (week > 53 || field('V') === 0) return null;
  if (day < 0 && ordinal >= 0) days = yearOfDays(newYear + ordinal - 1) === year ? newYear + ordinal - 1 : null;
  else if (day < 0 && field('U') >= 0) days = startOfWeek(newYear + 7) + 7 * week - 8 + Math.max(weekday % 7, 0);
  else if (day < 0 && field('W') >= 0) days = startOfWeek(newYear + 6) + 7 * week - 7 + sinceMonday;
  else if (day < 0 && (week >= 0 || field('G') >= 0)) {
    const isoYear = field('G') >= 0 ? field('G') : year;
    days = startOfWeek(daysFromCivil(isoYear, 1, 4)) + 7 * Math.max(week - 1, 0) + sinceMonday;
  }
  return days === null ? null : days * 86400 + hour * 3600;
}

/** Null if the text does not fit the format, or names no time that the type holds. */
export function strptimeBytes(
  format: StrptimeFormat,
  { array: bytes }: Bytes,
  start: number,
  end: number,
  perSecond: number,
): Exact | null {
  if (!readFields(format, bytes, start, end)) return null;
  const { fields, zone } = format;
  // Y, m, d, H, M, S and n. The -1 of a missing month or day becomes 1.
  let hours: number | null;
  if (format.isPlain) {
    const days = validDate(fields[89] < 0 ? 1900 : fields[89], Math.abs(fields[109]), Math.abs(fields[100]));
    hours = days === null || fields[72] > 23 ? null : days * 86400 + Math.max(fields[72], 0) * 3600;
  } else hours = unusualHour(fields);
  if (hours === null || fields[77] > 59 || fields[83] > 59) return null;
  const seconds = hours + Math.max(fields[77], 0) * 60 + Math.max(fields[83], 0);
  const ticks = ticksOf(zone ? lateWallClock(seconds, 1, zone) : seconds, Math.max(fields[110], 0), perSecond);
  return typeof ticks === 'number' ? ticks : withinOrNull(ticks, -(2n ** 63n), 2n ** 63n - 1n);
}

const scratch = /* @__PURE__ */ createScratch();

export function strptime(format: StrptimeFormat, text: string, perSecond: number): Exact | null {
  return strptimeBytes(format, scratch, 0, appendText(text, scratch, 0), perSecond);
}

/** Uses the first of the formats that fits. */
export function strptimeAny(
  compile: (format: string, option: string) => StrptimeFormat,
  formats: readonly (string | null)[],
  text: string,
  perSecond: number,
): Exact | null {
  for (const format of formats) {
    const ticks = format === null ? null : strptime(compile(format, ''), text, perSecond);
    if (ticks !== null) return ticks;
  }
  return null;
}

export function failStrptime(text: string, formats: string | readonly (string | null)[]): never {
  const tried = [formats].flat().join("' or '");
  return fail(
    'EXECUTION',
    `Cannot read '${text}' as a timestamp with the format '${tried}'. try_strptime gives NULL instead.`,
  );
}
