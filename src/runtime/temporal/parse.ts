import type { Exact } from '../value.js';
import { validDate } from './calendar.js';
import { floorDivide, ticksOf, withinOrNull } from './ticks.js';
import { findTimeZone, fromWallClock, type TimeZone } from './zone.js';

// The spellings that a cast from text accepts. Each parser gives null for any other text.

/** NaN unless there are `count` digits at `start`. */
function digitsAt(text: string, start: number, count: number): number {
  let value = 0;
  for (let index = start; index < start + count; index++) {
    const digit = text.charCodeAt(index) - 48;
    if (!(digit >= 0 && digit <= 9)) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}

/** The digits after a decimal point. Those beyond the ninth are dropped. */
export function nanosOfDigits(digits: string): number {
  return Number(digits.slice(0, 9).padEnd(9, '0'));
}

function leadingDate(text: string): number | null {
  if (text[4] !== '-' || text[7] !== '-') return null;
  return validDate(digitsAt(text, 0, 4), digitsAt(text, 5, 2), digitsAt(text, 8, 2));
}

/** Days since 1970, from `2024-01-31`, `2024-1-3`, `20240131`, `+12024-01-31` or a timestamp. */
export function tryParseDate(text: string): number | null {
  if (text.length === 10 && text[7] === '-' && text[0] !== '+' && text[0] !== '-') return leadingDate(text);
  const match = /^(\d{4}|[+-]\d{4,})-(\d\d?)-(\d\d?)$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (match) return validDate(Number(match[1]), Number(match[2]), Number(match[3]));
  const seconds = tryParseTimestamp(text, 1, null);
  return seconds === null ? null : Number(floorDivide(seconds, 86400));
}

/** Milliseconds since 1970. Unlike a Date32, a Date64 keeps the time of day. */
export function tryParseDate64(text: string): Exact | null {
  const ticks = tryParseTimestamp(text, 1e3, null);
  if (ticks !== null) return ticks;
  const days = tryParseDate(text);
  return days === null ? null : days * 864e5;
}

/** Ticks since midnight, from `9:05`, `09:05:30.25`, `9:05 PM` or a count of ticks. */
export function tryParseTime(text: string, perSecond: number): number | null {
  const match = /^(\d\d?):([0-5]\d)(?::([0-5]\d|60)(?:\.(\d+))?)?(?: ([AP])M)?$/i.exec(text);
  if (!match) return /^\d+$/.test(text) && Number(text) < 86400 * perSecond ? Number(text) : null;
  let hour = Number(match[1]);
  if (match[5] ? hour < 1 || hour > 12 : hour > 23) return null;
  if (match[5]) hour = (hour % 12) + (match[5].toUpperCase() === 'P' ? 12 : 0);
  const seconds = hour * 3600 + Number(match[2]) * 60 + Number(match[3] ?? 0);
  return Number(ticksOf(seconds, nanosOfDigits(match[4] ?? ''), perSecond));
}

/**
 * Ticks since 1970, from a date, then perhaps `T` or a space and a time, then perhaps an offset or a zone's name.
 * Text that names no zone is read in `zone`, or as UTC.
 */
export function tryParseTimestamp(text: string, perSecond: number, zone: TimeZone | null): Exact | null {
  const days = leadingDate(text);
  if (days === null) return null;
  let seconds = days * 86400;
  let nanos = 0;
  let end = 10;
  if (text.length > 10) {
    if (text[10] !== 'T' && text[10] !== ' ' && text[10] !== 't') return null;
    const colons = text[13] === ':' ? 1 : 0;
    const hasSeconds = colons === 0 || text[16] === ':';
    const hour = digitsAt(text, 11, 2);
    const minute = digitsAt(text, 13 + colons, 2);
    const second = hasSeconds ? digitsAt(text, 15 + 2 * colons, 2) : 0;
    if (!(hour < 24 && minute < 60 && second <= 60)) return null;
    seconds += hour * 3600 + minute * 60 + second;
    end = hasSeconds ? 17 + 2 * colons : 16;
    if (hasSeconds && text[end] === '.') {
      const start = ++end;
      while (digitsAt(text, end, 1) >= 0) end++;
      if (end === start) return null;
      const count = Math.min(end - start, 9);
      nanos = digitsAt(text, start, count) * 10 ** (9 - count);
    }
  }
  if (end === text.length) return instantOf(seconds, nanos, perSecond, zone);
  const named = findTimeZone(text.slice(end).trimStart());
  return named && instantOf(seconds, nanos, perSecond, named);
}

/** The ticks of a wall clock's reading. Null if the zone has no such single instant, or 64 bits cannot hold it. */
export function instantOf(seconds: number, nanos: number, perSecond: number, zone: TimeZone | null): Exact | null {
  const utc = zone ? fromWallClock(seconds, 1, zone) : seconds;
  if (utc === null) return null;
  const ticks = ticksOf(utc, nanos, perSecond);
  return typeof ticks === 'number' ? ticks : withinOrNull(ticks, -9223372036854775808n, 9223372036854775807n);
}
