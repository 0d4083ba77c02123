import { fail } from '../errors.js';
import { addExact, divideExact, multiplyExact, remainderExact, subtractExact } from '../exact.js';
import type { Exact, Interval } from '../value.js';
import { addMonths } from './calendar.js';
import { floorDivide, fractionalSeconds, within } from './ticks.js';
import { nearWallClock, type TimeZone, toWallClock } from './zone.js';

/** Checks that each field fits Arrow's layout. */
export function createInterval(months: number, days: number, nanos: Exact): Interval {
  if ((months | 0) !== months || (days | 0) !== days) fail('EXECUTION', 'The result is out of range for Interval');
  return {
    months: months | 0,
    days: days | 0,
    nanos: within(nanos, -9223372036854775808n, 9223372036854775807n, 'Interval'),
  };
}

export function addIntervals(a: Interval, b: Interval): Interval {
  return createInterval(a.months + b.months, a.days + b.days, addExact(a.nanos, b.nanos));
}

export function negateInterval({ months, days, nanos }: Interval): Interval {
  return createInterval(-months, -days, subtractExact(0, nanos));
}

/** The interval itself if the narrower Arrow type can hold it, or else null. */
export function narrowInterval(interval: Interval | null, unit: 'yearMonth' | 'dayTime'): Interval | null {
  if (interval === null) return null;
  const { months, days, nanos } = interval;
  if (unit === 'yearMonth') return days === 0 && nanos === 0 ? interval : null;
  const millis = Number(divideExact(nanos, 1e6));
  if (remainderExact(nanos, 1e6) !== 0 || (millis | 0) !== millis) return null;
  const allDays = months * 30 + days;
  return (allDays | 0) === allDays ? { months: 0, days: allDays, nanos } : null;
}

/** Null if the interval has months or days, whose length is not fixed. */
export function intervalToTicks({ months, days, nanos }: Interval, perSecond: number): Exact | null {
  return months === 0 && days === 0 ? divideExact(nanos, 1e9 / perSecond) : null;
}

/** Counts 30 days to a month. */
export function intervalSeconds({ months, days, nanos }: Interval): number {
  return (months * 30 + days) * 86400 + fractionalSeconds(nanos, 1e9);
}

/** Only the whole days of the interval's time count. */
export function addIntervalToDate(date: number, { months, days, nanos }: Interval): number {
  return addMonths(date, months) + days + Number(divideExact(nanos, 864e11));
}

/** Moves a wall clock's reading to another date, keeping the time of day. */
export function shiftDate(ticks: Exact, perSecond: number, months: number, days: number): Exact {
  const date = Number(floorDivide(ticks, perSecond * 86400));
  return addExact(ticks, multiplyExact(addMonths(date, months) + days - date, perSecond * 86400));
}

export function addIntervalToTimestamp(ticks: Exact, perSecond: number, { months, days, nanos }: Interval): Exact {
  return addExact(shiftDate(ticks, perSecond, months, days), floorDivide(nanos, 1e9 / perSecond));
}

/** Months and days move the zone's wall clock, so a day may last 23 or 25 hours. */
export function addIntervalInZone(ticks: Exact, perSecond: number, interval: Interval, zone: TimeZone): Exact {
  const { months, days, nanos } = interval;
  const moved =
    months === 0 && days === 0
      ? ticks
      : nearWallClock(shiftDate(toWallClock(ticks, perSecond, zone), perSecond, months, days), perSecond, zone);
  return addExact(moved, floorDivide(nanos, 1e9 / perSecond));
}
