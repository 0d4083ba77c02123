import type { Exact } from '../value.js';
import {
  dayOfMonth,
  dayOfWeek,
  dayOfYear,
  isoDayOfWeek,
  isoWeekOfDays,
  isoYearOfDays,
  monthOfDays,
  quarterOfDays,
  yearOfDays,
} from './calendar.js';
import { formatFraction, formatOffset, formatTimestamp, formatYear, zeroPadded } from './format.js';
import { failPattern, findPattern, MONTH_NAMES, NUMBER_WIDTHS, type PatternItem, WEEKDAY_NAMES } from './pattern.js';
import { floorDivide, floorModulo, nanosOfSecond } from './ticks.js';
import type { TimeZone } from './zone.js';

/** A wall clock's reading, and its zone's offset if it has a zone. */
interface Reading {
  readonly days: number;
  readonly seconds: number;
  readonly nanos: number;
  readonly offset: number | undefined;
}

/** `hasDate` is false for a time of day. */
export function formatWithPattern(
  ticks: Exact,
  perSecond: number,
  format: string,
  zone: TimeZone | null,
  hasDate: boolean,
): string {
  const utc = Number(floorDivide(ticks, perSecond));
  const offset = zone?.offsetAt(utc);
  const local = utc + (offset ?? 0);
  const days = Math.floor(local / 86400);
  const reading = { days, seconds: local - days * 86400, nanos: nanosOfSecond(ticks, perSecond), offset };
  let result = '';
  for (const item of findPattern(format) ?? failPattern(format, 'it has an unknown specifier')) {
    if (!item.isSpecifier) result += item.text;
    else if (!hasDate && !/[HkIlMSfpP]$/.test(item.text)) failPattern(format, `a time has no %${item.text}`);
    else result += formatItem(item, reading) ?? failPattern(format, `the value has no %${item.text}`);
  }
  return result;
}

function formatItem({ text, padding }: PatternItem, reading: Reading): string | undefined {
  const width = NUMBER_WIDTHS[text];
  if (width === undefined) return wordOf(text, reading);
  const value = numberOf(text, reading);
  if (width === 4 && padding === undefined) return formatYear(value);
  return String(value).padStart(width, padding ?? ('ekl'.includes(text) ? ' ' : '0'));
}

function numberOf(specifier: string, { days, seconds, nanos, offset = 0 }: Reading): number {
  switch (specifier) {
    case 'Y':
      return yearOfDays(days);
    case 'C':
      return Math.floor(yearOfDays(days) / 100);
    case 'y':
      return floorModulo(yearOfDays(days), 100);
    case 'G':
      return isoYearOfDays(days);
    case 'g':
      return floorModulo(isoYearOfDays(days), 100);
    case 'q':
      return quarterOfDays(days);
    case 'm':
      return monthOfDays(days);
    case 'd':
    case 'e':
      return dayOfMonth(days);
    case 'w':
      return dayOfWeek(days);
    case 'u':
      return isoDayOfWeek(days);
    case 'U':
      return Math.floor((dayOfYear(days) + 6 - dayOfWeek(days)) / 7);
    case 'W':
      return Math.floor((dayOfYear(days) + 7 - isoDayOfWeek(days)) / 7);
    case 'V':
      return isoWeekOfDays(days);
    case 'j':
      return dayOfYear(days);
    case 'H':
    case 'k':
      return Math.floor(seconds / 3600);
    case 'I':
    case 'l':
      return Math.floor(seconds / 3600) % 12 || 12;
    case 'M':
      return Math.floor(seconds / 60) % 60;
    case 'S':
      return seconds % 60;
    case 'f':
      return nanos;
    default:
      return days * 86400 + seconds - offset;
  }
}

function wordOf(specifier: string, { days, seconds, nanos, offset }: Reading): string | undefined {
  switch (specifier) {
    case 'B':
    case 'b':
      return MONTH_NAMES[monthOfDays(days) - 1].slice(0, specifier === 'b' ? 3 : undefined);
    case 'A':
    case 'a':
      return WEEKDAY_NAMES[dayOfWeek(days)].slice(0, specifier === 'a' ? 3 : undefined);
    case 'p':
      return seconds < 43200 ? 'AM' : 'PM';
    case 'P':
      return seconds < 43200 ? 'am' : 'pm';
    case '.f':
      return formatFraction(nanos);
  }
  if (specifier.endsWith('f')) return specifier.slice(0, -2) + zeroPadded(nanos, 9).slice(0, Number(specifier.at(-2)));
  if (offset === undefined || specifier === '#z') return undefined;
  const zone = formatOffset(offset, specifier === 'z' ? '' : ':');
  if (specifier === '+') return formatTimestamp(days * 86400 + seconds, 1) + formatFraction(nanos) + zone;
  if (specifier === '::z') return `${zone}:${zeroPadded(Math.abs(offset) % 60, 2)}`;
  return specifier === ':::z' ? zone.slice(0, 3) : zone;
}
