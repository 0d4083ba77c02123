import { divideExact } from '../../src/runtime/exact.js';
import { decimalAsText } from '../../src/runtime/scalar/decimal.js';
import {
  clockChange,
  createInterval,
  failTemporalCast,
  formatDate,
  formatDuration,
  formatInterval,
  formatTime,
  formatTimestamp,
  formatZonedTimestamp,
  fromWallClock,
  intervalToTicks,
  NANOSECOND_YEARS,
  narrowInterval,
  ticksOfFloat,
  timestampTextFlaw,
  tryParseDate,
  tryParseDate64,
  tryParseInterval,
  tryParseTime,
  tryParseTimestamp,
  withinOrNull,
} from '../../src/runtime/temporal/index.js';
import type { IntervalType, SqlType } from '../../src/types/sql-type.js';
import { typeName } from '../../src/types/type-name.js';
import { type Code, js } from '../code/code.js';
import { type Bounded, exactConstant, exactDifference, exactProduct } from './exact.js';
import type { Computed, Operand, Site } from './operand.js';
import { isSafe, rangeOfType } from './range.js';
import {
  clamped,
  constantOffset,
  floorQuotient,
  floorRemainder,
  giveOrTakeADay,
  hasTicks,
  INT32_LIMITS,
  INT64_LIMITS,
  isSurelyWithin,
  type Limits,
  midnight,
  scaledTicks,
  type TickType,
  ticksPerDay,
  ticksPerSecond,
  wallClock,
  zoneCode,
} from './ticks.js';

/** A cast whose code, if it is `fallible`, gives `null` for a value that does not fit. */
interface Attempt extends Computed {
  readonly fallible?: boolean;
}

/**
 * A cast of a value that is not NULL, from or to a date, time, timestamp, duration or interval. Gives undefined if there
 * is none. With `lenient` the code gives `null` where it would throw.
 */
export function temporalCastCode(operand: Operand, to: SqlType, site: Site, lenient = false): Computed | undefined {
  const cast = attempt(operand, to, site);
  if (!cast?.fallible || lenient) return cast;
  const failure = js`${failTemporalCast}(${shownCode(operand, site)}, ${typeName(to)}, ${causeCode(operand, to, site)})`;
  return { code: js`(${cast.code} ?? ${failure})`, range: cast.range };
}

function shownCode(operand: Operand, site: Site): Code {
  const { type, code } = operand;
  if (type.kind === 'string') return js`"string '" + ${code} + "'"`;
  return type.kind === 'decimal' ? js`${decimalAsText}(${code}, ${type.scale})` : (toText(operand, site)?.code ?? code);
}

/** Why a cast has failed, where its value and its type do not tell. */
function causeCode({ type: from, code }: Operand, to: SqlType, site: Site): Code {
  if (from.kind === 'string')
    return to.kind === 'timestamp' ? js`${timestampTextFlaw}(${code}, ${zoneCode(to.zone, site)})` : js`""`;
  if (from.kind === 'interval') return js`"the type cannot hold all of its parts"`;
  const range = js`${to.kind === 'timestamp' && to.unit === 'nanosecond' ? NANOSECOND_YEARS : 'it is out of range'}`;
  const isWallClock = from.kind === 'date' || (from.kind === 'timestamp' && from.zone === null);
  if (!isWallClock || to.kind !== 'timestamp' || constantOffset(to) !== null) return range;
  const [ticks, perSecond] = ticksPerDay(from) === 1 ? [js`${code} * 86400`, 1] : [code, ticksPerSecond(from)];
  return js`${clockChange}(${ticks}, ${perSecond}, ${zoneCode(to.zone, site)}) ?? ${range}`;
}

/** Undefined if `temporalCastCode` has no such cast. */
export function temporalCastCanFail(from: SqlType, to: SqlType): boolean | undefined {
  const code = js`value`;
  const site: Site = { hoist: () => code, freshName: () => code, startTime: () => code, external: () => code };
  const cast = attempt({ type: from, code, range: rangeOfType(from) }, to, site);
  return cast && cast.fallible === true;
}

function attempt(operand: Operand, to: SqlType, site: Site): Attempt | undefined {
  const from = operand.type;
  if (to.kind === 'string') return toText(operand, site);
  if (from.kind === 'string') return fromText(operand.code, to, site);
  if (to.kind === 'interval') return toInterval(operand, to);
  if (from.kind === 'interval') {
    if (to.kind !== 'duration') return undefined;
    return { code: js`${intervalToTicks}(${operand.code}, ${ticksPerSecond(to)})`, fallible: true };
  }
  if (hasTicks(from)) return hasTicks(to) ? betweenTicks(operand, from, to, site) : toNumber(operand, to);
  return hasTicks(to) ? fromNumber(operand, to) : undefined;
}

function toText({ type, code }: Operand, site: Site): Attempt | undefined {
  if (type.kind === 'interval') return { code: js`${formatInterval}(${code}, ${type.unit})` };
  if (!hasTicks(type)) return undefined;
  if (type.kind === 'date' && type.bits === 32) return { code: js`${formatDate}(${code})` };
  if (type.kind === 'timestamp' && type.zone !== null) {
    return { code: js`${formatZonedTimestamp}(${code}, ${ticksPerSecond(type)}, ${zoneCode(type.zone, site)})` };
  }
  const format = type.kind === 'time' ? formatTime : type.kind === 'duration' ? formatDuration : formatTimestamp;
  return { code: js`${format}(${code}, ${ticksPerSecond(type)})` };
}

function fromText(text: Code, to: SqlType, site: Site): Attempt | undefined {
  const parsed = (code: Code): Attempt => ({ code, fallible: true });
  switch (to.kind) {
    case 'date':
      return parsed(js`${to.bits === 32 ? tryParseDate : tryParseDate64}(${text})`);
    case 'time':
      return parsed(js`${tryParseTime}(${text}, ${ticksPerSecond(to)})`);
    case 'timestamp':
      return parsed(js`${tryParseTimestamp}(${text}, ${ticksPerSecond(to)}, ${zoneCode(to.zone, site)})`);
    case 'interval': {
      const defaultUnit = { yearMonth: 'year', dayTime: 'day', monthDayNano: 'month' }[to.unit];
      const interval = js`${tryParseInterval}(${text}, ${defaultUnit})`;
      return parsed(to.unit === 'monthDayNano' ? interval : js`${narrowInterval}(${interval}, ${to.unit})`);
    }
    default:
      return undefined;
  }
}

function toInterval(operand: Operand, to: IntervalType): Attempt | undefined {
  const { type: from, code } = operand;
  if (from.kind === 'interval') {
    if (to.unit === 'monthDayNano' || to.unit === from.unit) return { code };
    return { code: js`${narrowInterval}(${code}, ${to.unit})`, fallible: true };
  }
  if (from.kind === 'int' && from.bits === 32 && from.signed && to.unit === 'yearMonth') {
    return { code: js`${createInterval}(${code}, 0, 0)` };
  }
  if (from.kind !== 'duration' || to.unit !== 'monthDayNano') return undefined;
  const nanos = rescaled(operand, ticksPerDay(from), 864e11);
  const interval = js`${createInterval}(0, 0, ${nanos.code})`;
  if (nanos === operand) return { code: interval };
  return { code: js`(${fitted(nanos, INT64_LIMITS).code} === null ? null : ${interval})`, fallible: true };
}

function fitted(value: Bounded, limits: Limits): Attempt & Bounded {
  if (isSurelyWithin(value.range, limits)) return { code: value.code, range: value.range, words: value.words };
  const code = js`${withinOrNull}(${value.code}, ${limits[0]}, ${limits[1]})`;
  return { code, range: clamped(value.range, limits), fallible: true };
}

function storageLimits(type: TickType): Limits {
  const isNarrow = type.kind === 'date' ? type.bits === 32 : type.kind === 'time' && ticksPerSecond(type) <= 1e3;
  return isNarrow ? INT32_LIMITS : INT64_LIMITS;
}

/** A coarser unit truncates toward zero, as in Arrow. */
function rescaled(value: Bounded, fromPerDay: number, toPerDay: number): Bounded {
  if (fromPerDay === toPerDay) return value;
  if (fromPerDay === 1) return midnight(value, toPerDay);
  if (fromPerDay < toPerDay) return scaledTicks(value, toPerDay / fromPerDay);
  const divisor = fromPerDay / toPerDay;
  const floored = floorQuotient(value, divisor);
  if (value.range.min >= 0) return floored;
  const { min, max } = floored.range;
  const code = isSafe(value.range)
    ? js`(Math.trunc(${value.code} / ${divisor}) + 0)`
    : js`${divideExact}(${value.code}, ${divisor})`;
  return { code, range: { min, max: max < 0 ? max + 1 : max } };
}

function betweenTicks(operand: Operand, from: TickType, to: TickType, site: Site): Attempt | undefined {
  const [fromPerDay, toPerDay] = [ticksPerDay(from), ticksPerDay(to)];
  const isInstant = from.kind === 'date' || from.kind === 'timestamp';
  if (to.kind === 'date' && to.bits === 32) {
    return isInstant ? fitted(floorQuotient(wallClock(operand, site), fromPerDay), INT32_LIMITS) : undefined;
  }
  if (to.kind === 'time' && from.kind === 'timestamp') {
    return rescaled(floorRemainder(wallClock(operand, site), fromPerDay), fromPerDay, toPerDay);
  }
  if (to.kind === 'date' || to.kind === 'timestamp' ? !isInstant : from.kind !== to.kind) return undefined;
  const ticks = rescaled(operand, fromPerDay, toPerDay);
  const gainsZone = to.kind === 'timestamp' && (from.kind !== 'timestamp' || from.zone === null);
  const offset = gainsZone ? constantOffset(to) : 0;
  if (offset === 0)
    return toPerDay > fromPerDay ? fitted(ticks, storageLimits(to)) : { code: ticks.code, range: ticks.range };
  // A value without a zone is what the clocks in the new zone show.
  const perSecond = ticksPerSecond(to);
  if (offset !== null) return fitted(exactDifference(ticks, exactConstant(offset * perSecond)), INT64_LIMITS);
  const code = js`${fromWallClock}(${ticks.code}, ${perSecond}, ${zoneCode(to.kind === 'timestamp' ? to.zone : null, site)})`;
  return { ...fitted({ code, range: giveOrTakeADay(ticks.range, to) }, INT64_LIMITS), fallible: true };
}

/** A number is a count of the type's ticks. */
function fromNumber(operand: Operand, to: TickType): Attempt | undefined {
  const { type: from, code, range } = operand;
  const limits = storageLimits(to);
  if (from.kind === 'int') {
    return from.bits === 64 && from.signed && limits === INT64_LIMITS ? { code, range } : fitted(operand, limits);
  }
  if (from.kind === 'decimal') {
    const factor = exactConstant(10n ** BigInt(Math.abs(from.scale)));
    if (from.scale <= 0) return fitted(exactProduct(operand, factor), limits);
    const whole = js`${divideExact}(${code}, ${factor.code})`;
    return fitted({ code: whole, range: { min: Math.min(range.min, 0), max: Math.max(range.max, 0) } }, limits);
  }
  if (from.kind !== 'float') return undefined;
  const whole = js`(Number.isFinite(${code}) ? ${ticksOfFloat}(${code}) : null)`;
  return fitted({ code: whole, range: { min: -Infinity, max: Infinity } }, limits);
}

function toNumber(operand: Operand, to: SqlType): Attempt | undefined {
  const { code, range } = operand;
  if (to.kind === 'int') {
    if (to.bits === 64 && to.signed) return { code, range };
    const size = 2n ** BigInt(to.signed ? to.bits - 1 : to.bits);
    return fitted(operand, [to.signed ? -size : 0, size - 1n]);
  }
  if (to.kind === 'decimal' && to.scale >= 0) {
    const largest = 10n ** BigInt(to.precision) - 1n;
    return fitted(exactProduct(operand, exactConstant(10n ** BigInt(to.scale))), [-largest, largest]);
  }
  if (to.kind !== 'float' || to.bits === 16) return undefined;
  return { code: to.bits === 64 ? js`Number(${code})` : js`Math.fround(Number(${code}))` };
}
