import { addExact, multiplyExact, subtractExact } from '../exact.js';
import type { Exact, Interval } from '../value.js';
import { binTicks } from './bin.js';
import { daysFromCivil, monthOfDays, startOfMonth, yearOfDays } from './calendar.js';
import { floorDivide } from './ticks.js';
import { fromWallClock, nearWallClock, type TimeZone, toWallClock } from './zone.js';

/** Monday, 3 January 2000, so that buckets of weeks begin on Mondays. */
export const BUCKET_ORIGIN_DAY = 10959;

/** Buckets of months begin on the first of a month, whatever the day of the origin. */
export function bucketTicks(width: Interval, ticks: Exact, perSecond: number, origin: Exact): Exact {
  const start = width.months === 0 ? origin : multiplyExact(startOfMonth(Number(floorDivide(origin, 864e11))), 864e11);
  return binTicks(width, ticks, perSecond, start, false);
}

/** Days and months follow the zone's clock. Shorter buckets are all equally long. */
export function bucketInZone(width: Interval, ticks: Exact, perSecond: number, zone: TimeZone): Exact {
  const origin = multiplyExact(BUCKET_ORIGIN_DAY, 864e11);
  if (width.nanos !== 0) return bucketTicks(width, ticks, perSecond, nearWallClock(origin, 1e9, zone));
  return nearWallClock(bucketTicks(width, toWallClock(ticks, perSecond, zone), perSecond, origin), perSecond, zone);
}

/** A skipped time moves on by the length of the gap, and a repeated one is the later. */
export function lateWallClock(ticks: Exact, perSecond: number, zone: TimeZone): Exact {
  const instant = fromWallClock(ticks, perSecond, zone);
  if (instant !== null) return instant;
  const seconds = Number(floorDivide(ticks, perSecond));
  return subtractExact(ticks, Math.min(zone.offsetAt(seconds - 86400), zone.offsetAt(seconds + 86400)) * perSecond);
}

export function monthsOfDays(days: number): number {
  return yearOfDays(days) * 12 + monthOfDays(days) - 1;
}

export function endOfMonth(days: number): number {
  return daysFromCivil(yearOfDays(days), monthOfDays(days) + 1, 0);
}

/** Counts 30 days to a month. */
export function intervalNanos({ months, days, nanos }: Interval): Exact {
  return addExact(multiplyExact(months * 30 + days, 864e11), nanos);
}
