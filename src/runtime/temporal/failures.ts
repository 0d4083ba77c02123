// Errors that show a date or a time as users write it, with the reason why it cannot be had.

import { fail } from '../errors.js';
import { divideExact, remainderExact } from '../exact.js';
import type { Exact } from '../value.js';
import { formatTimestamp } from './format.js';
import { tryParseTimestamp } from './parse.js';
import { floorDivide } from './ticks.js';
import { findTimeZone, fromWallClock, type TimeZone } from './zone.js';

export const NANOSECOND_YEARS = 'nanoseconds reach only from 1677-09-21 to 2262-04-11, and TIMESTAMP(6) further';

export function failTemporalCast(shown: string, typeName: string, cause?: string): never {
  return fail('EXECUTION', `Cannot cast ${shown} to a value of type ${typeName}${cause ? `: ${cause}` : ''}`);
}

/** Why a wall clock's reading is no single instant, or undefined if it is one. */
export function clockChange(ticks: Exact, perSecond: number, zone: TimeZone): string | undefined {
  const seconds = Number(floorDivide(ticks, perSecond));
  if (fromWallClock(seconds, 1, zone) !== null) return undefined;
  return zone.offsetAt(seconds + 86400) > zone.offsetAt(seconds - 86400)
    ? 'the clocks skip that time, as they change forward'
    : 'the clocks show that time twice, as they change back';
}

/** Why text is no timestamp, or undefined if it is not spelt like one. */
export function timestampTextFlaw(text: string, zone: TimeZone | null): string | undefined {
  if (tryParseTimestamp(text, 1, zone) !== null) return NANOSECOND_YEARS;
  const [, clock = text, name] = /^(.{10}[^A-Za-z]*?(?:T[\d:.]+)?) *([A-SU-Z][\w/+-]*|T[A-Z]\S*)$/i.exec(text) ?? [];
  const seconds = tryParseTimestamp(clock, 1, null);
  const named = name === undefined ? zone : findTimeZone(name);
  if (seconds === null) return undefined;
  return named ? clockChange(seconds, 1, named) : `'${name}' is no time zone`;
}

export function wholeMicroseconds(nanos: Exact): Exact {
  if (remainderExact(nanos, 1000) === 0) return divideExact(nanos, 1000);
  return fail(
    'EXECUTION',
    `No timestamp type holds both the digits of ${formatTimestamp(nanos, 1e9)} and the far date beside it: ` +
      'cast it to TIMESTAMP(6)',
  );
}
