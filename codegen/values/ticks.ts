import { toExact } from '../../src/runtime/exact.js';
import { midnightNanos } from '../../src/runtime/temporal/construct.js';
import { NANOSECOND_YEARS } from '../../src/runtime/temporal/failures.js';
import { floorDivide, floorModulo, within } from '../../src/runtime/temporal/ticks.js';
import { fixedOffset, timeZone, toWallClock } from '../../src/runtime/temporal/zone.js';
import type { Exact } from '../../src/runtime/value.js';
import { dividesWords, floorWords, moduloWords } from '../../src/runtime/words.js';
import {
  type DateType,
  type DurationType,
  type SqlType,
  TICKS_PER_SECOND,
  type TimestampType,
  type TimeType,
} from '../../src/types/sql-type.js';
import { typeName } from '../../src/types/type-name.js';
import { type Code, join, js } from '../code/code.js';
import { type Bounded, exactConstant, exactProduct, exactSum } from './exact.js';
import type { Operand, Site } from './operand.js';
import { isSafe, type Range } from './range.js';
import { computedInWords, inlineWords, rangeWithin64Bits, twoWordsOf, wordProduct } from './words.js';

/** The types whose values count steps of one length. */
export type TickType = DateType | TimeType | TimestampType | DurationType;

export type Limits = readonly [min: Exact, max: Exact];

export const INT32_LIMITS: Limits = [-(2 ** 31), 2 ** 31 - 1];
export const INT64_LIMITS: Limits = [-(2n ** 63n), 2n ** 63n - 1n];
/** The days from the year -262143 to the year 262142, which is what Arrow's calendar covers. */
const CALENDAR_DAYS = [-96465292, 95026236] as const;

export function hasTicks(type: SqlType): type is TickType {
  return type.kind === 'date' || type.kind === 'time' || type.kind === 'timestamp' || type.kind === 'duration';
}

export function ticksPerDay(type: TickType): number {
  return type.kind === 'date' ? (type.bits === 32 ? 1 : 864e5) : TICKS_PER_SECOND[type.unit] * 86400;
}

/** Less than one for a Date32. */
export function ticksPerSecond(type: TickType): number {
  return ticksPerDay(type) / 86400;
}

/** What arithmetic on the type may give. */
export function limitsOf(type: TickType): Limits {
  if (type.kind === 'duration' || ticksPerSecond(type) === 1e9) return INT64_LIMITS;
  const perDay = BigInt(ticksPerDay(type));
  return [toExact(BigInt(CALENDAR_DAYS[0]) * perDay), toExact(BigInt(CALENDAR_DAYS[1] + 1) * perDay - 1n)];
}

/** A range that is surely true: its ends are moved out where they are only near. All ticks fit 64 bits. */
function trueRange({ min, max }: Range): Range {
  const slack = (end: number): number => (Number.isSafeInteger(end) ? 0 : 4096);
  return { min: Math.max(min - slack(min), -(2 ** 63)), max: Math.min(max + slack(max), 2 ** 63) };
}

export function isSurelyWithin(range: Range, [min, max]: Limits): boolean {
  const margin = isSafe(range) ? 0 : 4096;
  return range.min - margin >= min && range.max + margin <= max;
}

export function clamped(range: Range, [min, max]: Limits): Range {
  const clamp = (end: number): number => Math.min(Math.max(end, Number(min)), Number(max));
  return { min: clamp(range.min), max: clamp(range.max) };
}

const yearsOf = (type: TickType): string =>
  ticksPerSecond(type) === 1e9 ? NANOSECOND_YEARS : 'the calendar reaches from the year -262143 to 262142';

/** Throws for a value beyond the limits. */
export function checked(value: Bounded, type: SqlType, limits: Limits): Bounded {
  if (isSurelyWithin(value.range, limits)) return value;
  const years = type.kind === 'duration' || !hasTicks(type) ? undefined : yearsOf(type);
  return {
    code: js`${within}(${value.code}, ${limits[0]}, ${limits[1]}, ${typeName(type) + (years ? `: ${years}` : '')})`,
    range: clamped(value.range, limits),
  };
}

/** Of a value that fits 64 bits. */
export function floorQuotient(value: Bounded, divisor: number): Bounded {
  const { min, max } = trueRange(value.range);
  if (divisor === 1) return { code: value.code, range: { min, max }, words: value.words };
  if (typeof value.constant === 'bigint') return exactConstant(floorDivide(value.constant, divisor));
  const range = { min: Math.floor(min / divisor), max: Math.floor(max / divisor) };
  if (isSafe(value.range)) return { code: js`Math.floor(${value.code} / ${divisor})`, range };
  const words = isSafe(range) && dividesWords(divisor) && inlineWords(value);
  return {
    code: words ? js`${floorWords}(${join(words)}, ${divisor})` : js`${floorDivide}(${value.code}, ${divisor})`,
    range,
  };
}

export function floorRemainder(value: Bounded, divisor: number): Bounded {
  const { min, max } = value.range;
  if (min >= 0 && max < divisor) return value;
  const range = { min: 0, max: divisor - 1 };
  if (min >= 0 && max < 2 ** 31) return { code: js`(${value.code} % ${divisor})`, range };
  const words = dividesWords(divisor) && inlineWords(value);
  return {
    code: words ? js`${moduloWords}(${join(words)}, ${divisor})` : js`${floorModulo}(${value.code}, ${divisor})`,
    range,
  };
}

/** A count of steps as ticks, of which a step has `factor`. */
export function scaledTicks(steps: Bounded, factor: number): Bounded {
  const ticks = exactProduct(steps, exactConstant(factor));
  const isWide = isSafe(steps.range) && !isSafe(ticks.range);
  const range = isWide && rangeWithin64Bits(ticks.range);
  return range ? computedInWords(range, wordProduct(steps.code, factor)) : ticks;
}

/** A date as ticks. */
export function midnight(days: Bounded, perDay: number): Bounded {
  const ticks = scaledTicks(days, perDay);
  return perDay === 864e11 && !ticks.words ? { code: js`${midnightNanos}(${days.code})`, range: ticks.range } : ticks;
}

export function zoneCode(name: string | null, site: Site): Code {
  return name === null ? js`null` : site.hoist('zone', js`${timeZone}(${name})`);
}

/** The zone's offset in seconds if it never changes. A type without a zone has the offset zero. */
export function constantOffset(type: SqlType): number | null {
  return type.kind === 'timestamp' && type.zone !== null ? fixedOffset(type.zone) : 0;
}

/** An operand's ticks as a clock in its zone shows them. */
export function wallClock(operand: Operand, site: Site): Bounded {
  const offset = constantOffset(operand.type);
  if (offset === 0) return operand;
  const type = operand.type as TimestampType;
  const perSecond = ticksPerSecond(type);
  if (offset !== null) return exactSum(operand, exactConstant(offset * perSecond));
  const seconds = twoWordsOf(operand) && perSecond === 1e9 && floorQuotient(operand, perSecond);
  if (seconds) {
    const shift = js`(${zoneCode(type.zone, site)}.offsetAt(${seconds.code}) * ${perSecond})`;
    return exactSum(operand, { code: shift, range: giveOrTakeADay({ min: 0, max: 0 }, type) });
  }
  return {
    code: js`${toWallClock}(${operand.code}, ${perSecond}, ${zoneCode(type.zone, site)})`,
    range: giveOrTakeADay(operand.range, type),
  };
}

/** No zone is a day away from UTC. */
export function giveOrTakeADay({ min, max }: Range, type: TickType): Range {
  return { min: min - ticksPerDay(type), max: max + ticksPerDay(type) };
}
