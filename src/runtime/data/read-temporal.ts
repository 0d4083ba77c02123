// From users' dates, times and spans to `Value`s. `digits` is a unit's decimal places of a second: 0, 3, 6 or 9.

import { addExact, multiplyExact, toExact } from '../exact.js';
import type { Exact, Interval } from '../value.js';
import { isDate } from './brands.js';
import { misfit, nullOrMisfit, readInteger } from './read-plain.js';

/** NaN unless the day exists: `Date.parse` alone lets February 30 through. */
function parseDay(text: string): number {
  const time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : Number.NaN;
  return new Date(time).getUTCDate() === Number(text.slice(8)) ? time : Number.NaN;
}

/** Takes a Date, whose day in UTC counts, or `YYYY-MM-DD`, or the milliseconds of a midnight, which is what Arrow's rows hold. */
export function readDate(value: unknown, where: string, ticksPerDay: number): number | null {
  let time = typeof value === 'string' ? parseDay(value) : isDate(value) ? value.getTime() : Number.NaN;
  if (typeof value === 'number' && value % 864e5 === 0 && Math.abs(value) <= 864e13) time = value;
  if (Number.isNaN(time)) return nullOrMisfit(value, where, 'a valid Date or YYYY-MM-DD');
  return Math.floor(time / 864e5) * ticksPerDay + 0;
}

function ticksOf(milliseconds: number, digits: number): Exact {
  if (digits === 0) return Math.floor(milliseconds / 1000) + 0;
  const whole = Math.floor(milliseconds);
  const factor = 10 ** (digits - 3);
  return addExact(multiplyExact(whole, factor), Math.round((milliseconds - whole) * factor));
}

function withFraction(seconds: number, fraction: string | undefined, digits: number): Exact {
  return addExact(multiplyExact(seconds, 10 ** digits), Number((fraction ?? '').padEnd(digits, '0').slice(0, digits)));
}

/** Takes milliseconds as a number, or ticks as a bigint. */
export function readDuration(value: unknown, where: string, digits: number, expected = 'milliseconds'): Exact | null {
  const ticks = Number.isFinite(value) ? ticksOf(value as number, digits) : value;
  if (typeof ticks === 'number' && Number.isSafeInteger(ticks)) return ticks;
  if (typeof ticks === 'bigint' && BigInt.asIntN(64, ticks) === ticks) return toExact(ticks);
  return nullOrMisfit(value, where, expected);
}

/** Takes a Date, ISO 8601 text, or what a duration since 1970 takes. Text without an offset is in UTC, unless `needsOffset`. */
export function readTimestamp(value: unknown, where: string, digits: number, needsOffset: boolean): Exact | null {
  const expected = `a Date or ISO 8601 text${needsOffset ? ' with an offset' : ''}, within its type's range`;
  const parts =
    typeof value === 'string' && /^(.{10})(?:[T ](\d\d:\d\d(?::\d\d)?)(?:\.(\d+))?(Z|[+-]\d\d:\d\d)?)?$/.exec(value);
  if (parts && (parts[4] || !needsOffset)) {
    const time = parseDay(parts[1]) + Date.parse(`1970-01-01T${parts[2] ?? '00:00'}${parts[4] ?? 'Z'}`);
    if (!Number.isNaN(time))
      return readDuration(BigInt(withFraction(time / 1000, parts[3], digits)), where, digits, expected);
  }
  return readDuration(isDate(value) ? value.getTime() : value, where, digits, expected);
}

/** Takes `HH:MM`, with seconds and their fraction if there are any. */
export function readTime(value: unknown, where: string, digits: number): Exact | null {
  const parts = typeof value === 'string' && /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d+))?)?$/.exec(value);
  if (!parts) return nullOrMisfit(value, where, 'a time such as "13:45:00"');
  return withFraction(Number(parts[1]) * 3600 + Number(parts[2]) * 60 + Number(parts[3] ?? 0), parts[4], digits);
}

/** `unit` is Arrow's: 0 has only months, 1 has days and milliseconds, 2 has all three parts. */
export function readInterval(value: unknown, where: string, unit: number): Interval | null {
  const names = ['months', 'days', 'nanoseconds'];
  const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  if (keys.length === 0 || keys.some((key) => !names.includes(key))) {
    return nullOrMisfit(value, where, 'an object of months, days and nanoseconds');
  }
  const [months, days, nanos] = names.map((name, index) => {
    const limit = index < 2 ? 2 ** 31 : 2 ** 63;
    return readInteger((value as Record<string, unknown>)[name], `${where}: ${name}`, -limit, limit, 'an integer') ?? 0;
  });
  const isDayTime = months === 0 && ((Number(nanos) / 1e6) | 0) * 1e6 === nanos;
  if (unit === 0 ? days || nanos : unit === 1 && !isDayTime)
    misfit(value, where, 'an interval with only the parts that its type has');
  return { months: months as number, days: days as number, nanos };
}
