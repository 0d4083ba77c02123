import { divideExact, remainderExact } from '../exact.js';
import type { Exact, Interval } from '../value.js';
import { dayOfMonth, monthOfDays, yearOfDays } from './calendar.js';
import { floorDivide, floorModulo, nanosOfSecond } from './ticks.js';
import { type TimeZone, toWallClock } from './zone.js';

// Values as arrow-rs prints them.

export function zeroPadded(value: number, width: number): string {
  return String(value).padStart(width, '0');
}

/** ISO 8601 gives a sign to the years that four digits cannot hold. */
export function formatYear(year: number): string {
  return (year < 0 ? '-' : year > 9999 ? '+' : '') + zeroPadded(Math.abs(year), 4);
}

/** Nothing, or a point and three, six or nine digits. */
export function formatFraction(nanos: number): string {
  if (nanos === 0) return '';
  return `.${zeroPadded(nanos, 9).slice(0, nanos % 1e6 === 0 ? 3 : nanos % 1e3 === 0 ? 6 : 9)}`;
}

export function formatOffset(seconds: number, separator: string): string {
  const minutes = Math.round(Math.abs(seconds) / 60);
  return (seconds < 0 ? '-' : '+') + zeroPadded(Math.floor(minutes / 60), 2) + separator + zeroPadded(minutes % 60, 2);
}

export function formatDate(days: number): string {
  return `${formatYear(yearOfDays(days))}-${zeroPadded(monthOfDays(days), 2)}-${zeroPadded(dayOfMonth(days), 2)}`;
}

export function formatTime(ticks: Exact, perSecond: number): string {
  const seconds = Number(floorDivide(ticks, perSecond));
  const minutes = Math.floor(seconds / 60);
  const clock = `${zeroPadded(Math.floor(minutes / 60), 2)}:${zeroPadded(minutes % 60, 2)}:${zeroPadded(seconds % 60, 2)}`;
  return clock + formatFraction(nanosOfSecond(ticks, perSecond));
}

/** A timestamp without a zone, or a Date64 with `perSecond` 1000. */
export function formatTimestamp(ticks: Exact, perSecond: number): string {
  const perDay = perSecond * 86400;
  return `${formatDate(Number(floorDivide(ticks, perDay)))}T${formatTime(floorModulo(ticks, perDay), perSecond)}`;
}

export function formatZonedTimestamp(ticks: Exact, perSecond: number, zone: TimeZone): string {
  const offset = zone.offsetAt(Number(floorDivide(ticks, perSecond)));
  const suffix = offset === 0 ? 'Z' : formatOffset(offset, ':');
  return formatTimestamp(toWallClock(ticks, perSecond, zone), perSecond) + suffix;
}

/** `ticks` is less than a minute, in either direction. */
function formatSeconds(ticks: number, perSecond: number): string {
  const size = Math.abs(ticks);
  const fraction = perSecond === 1 ? '' : `.${String(perSecond + (size % perSecond)).slice(1)}`;
  return `${ticks < 0 ? '-' : ''}${Math.floor(size / perSecond)}${fraction} secs`;
}

export function formatDuration(ticks: Exact, perSecond: number): string {
  const minutes = divideExact(ticks, perSecond * 60);
  const hours = divideExact(minutes, 60);
  const seconds = formatSeconds(Number(remainderExact(ticks, perSecond * 60)), perSecond);
  return `${divideExact(hours, 24)} days ${remainderExact(hours, 24)} hours ${remainderExact(minutes, 60)} mins ${seconds}`;
}

export function formatIsoDuration(ticks: Exact, perSecond: number): string {
  if (ticks === 0) return 'P0D';
  const size = ticks < 0 ? -ticks : ticks;
  const fraction = formatFraction(nanosOfSecond(size, perSecond)).replace(/0+$/, '');
  return `${ticks < 0 ? '-' : ''}PT${floorDivide(size, perSecond)}${fraction}S`;
}

export function formatInterval(
  { months, days, nanos }: Interval,
  unit: 'yearMonth' | 'dayTime' | 'monthDayNano' = 'monthDayNano',
): string {
  if (unit === 'yearMonth') return `${Math.floor(months / 12)} years ${floorModulo(months, 12)} mons`;
  const minutes = Number(divideExact(nanos, 6e10));
  const hours = Math.trunc(minutes / 60);
  const rest = Number(remainderExact(nanos, 6e10));
  const parts = [
    months && `${months} mons`,
    days && `${days} days`,
    hours && `${hours} hours`,
    minutes % 60 && `${minutes % 60} mins`,
    rest && (unit === 'dayTime' ? formatSeconds(rest / 1e6, 1e3) : formatSeconds(rest, 1e9)),
  ];
  return parts.filter(Boolean).join(' ') || '0 secs';
}
