import { fail } from '../errors.js';
import { addExact, multiplyExact, subtractExact, toExact } from '../exact.js';
import type { Exact, Interval } from '../value.js';
import { monthOfDays, yearOfDays } from './calendar.js';
import { shiftDate } from './interval.js';
import { floorDivide, floorModulo } from './ticks.js';
import { nearWallClock, type TimeZone, toWallClock } from './zone.js';

/** The latest `origin + n * stride` that is not after `ticks`. */
export function floorToStride(ticks: Exact, stride: number, origin: Exact): Exact {
  return subtractExact(ticks, floorModulo(origin === 0 ? ticks : subtractExact(ticks, origin), stride));
}

/** For strides of less than a day, which never leave the offset that `ticks` has. */
export function floorOnWallClock(ticks: Exact, stride: number, perSecond: number, zone: TimeZone): Exact {
  return subtractExact(ticks, floorModulo(toWallClock(ticks, perSecond, zone), stride));
}

/** The first second of a date in a zone. */
export function startOfDayInZone(days: number, zone: TimeZone): Exact {
  return nearWallClock(days * 86400, 1, zone);
}

/** The length of a stride in nanoseconds, or 0 if it is in months. */
export function strideNanos({ months, days, nanos }: Interval, isTime: boolean): Exact {
  const length = addExact(multiplyExact(days, 864e11), nanos);
  if (months !== 0 && (days !== 0 || nanos !== 0)) {
    fail('EXECUTION', 'The stride of date_bin cannot mix months with smaller units');
  }
  if (months <= 0 && length <= 0) fail('EXECUTION', 'The stride of date_bin must be more than zero');
  if (isTime && (months !== 0 || length >= 864e11)) {
    fail('EXECUTION', 'The stride of date_bin must be less than a day for a time');
  }
  return length;
}

/** `origin` is in nanoseconds. */
export function binTicks(stride: Interval, ticks: Exact, perSecond: number, origin: Exact, isTime: boolean): Exact {
  const length = BigInt(strideNanos(stride, isTime));
  const nanos = multiplyExact(ticks, 1e9 / perSecond);
  let start: Exact;
  if (stride.months !== 0) start = binByMonths(nanos, stride.months, origin);
  else {
    const rest = (BigInt(nanos) - BigInt(origin)) % length;
    start = toExact(BigInt(nanos) - (rest < 0n ? rest + length : rest));
  }
  return floorDivide(isTime ? floorModulo(start, 864e11) : start, 1e9 / perSecond);
}

function binByMonths(nanos: Exact, stride: number, origin: Exact): Exact {
  const [to, from] = [Number(floorDivide(nanos, 864e11)), Number(floorDivide(origin, 864e11))];
  const distance = (yearOfDays(to) - yearOfDays(from)) * 12 + monthOfDays(to) - monthOfDays(from);
  const months = Math.floor(distance / stride) * stride;
  const start = shiftDate(origin, 1e9, months, 0);
  return start <= nanos ? start : shiftDate(origin, 1e9, months - stride, 0);
}
