import { fail } from '../errors.js';
import { multiplyExact } from '../exact.js';
import type { Exact } from '../value.js';
import { validDate } from './calendar.js';

export function makeDate(year: number, month: number, day: number): number {
  return (
    validDate(year, month, day) ??
    fail('EXECUTION', `There is no date with the year ${year}, month ${month} and day ${day}`)
  );
}

/** Seconds since midnight. */
export function makeTime(hour: number, minute: number, second: number): number {
  if (hour >>> 0 < 24 && minute >>> 0 < 60 && second >>> 0 < 60) return hour * 3600 + minute * 60 + second;
  return fail('EXECUTION', `There is no time with the hour ${hour}, minute ${minute} and second ${second}`);
}

const REMEMBERED_DAYS = 4096;
let rememberedDays: Float64Array | undefined;
let rememberedNanos: Exact[];

/** A date's midnight in nanoseconds. That is a bigint, and dates repeat, so recent ones are kept. */
export function midnightNanos(days: number): Exact {
  if (rememberedDays === undefined) {
    rememberedDays = new Float64Array(REMEMBERED_DAYS);
    rememberedNanos = new Array(REMEMBERED_DAYS).fill(0);
  }
  const slot = days & (REMEMBERED_DAYS - 1);
  if (rememberedDays[slot] !== days) {
    rememberedDays[slot] = days;
    rememberedNanos[slot] = multiplyExact(days, 864e11);
  }
  return rememberedNanos[slot];
}
