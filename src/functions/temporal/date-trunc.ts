import { js } from '../../../codegen/code/code.js';
import { type Bounded, exactConstant, exactDifference, exactProduct } from '../../../codegen/values/exact.js';
import type { Operand, Site } from '../../../codegen/values/operand.js';
import { isSafe, UNBOUNDED } from '../../../codegen/values/range.js';
import {
  checked,
  constantOffset,
  floorQuotient,
  floorRemainder,
  giveOrTakeADay,
  isSurelyWithin,
  limitsOf,
  midnight,
  scaledTicks,
  type TickType,
  ticksPerDay,
  ticksPerSecond,
  wallClock,
  zoneCode,
} from '../../../codegen/values/ticks.js';
import { twoWordsOf } from '../../../codegen/values/words.js';
import { QueryError } from '../../runtime/errors.js';
import { divideExact, remainderExact } from '../../runtime/exact.js';
import {
  binTicks,
  floorOnWallClock,
  floorToStride,
  startOfDayInZone,
  startOfMonth,
  startOfQuarter,
  startOfWeek,
  startOfYear,
  strideNanos,
  withinOrNull,
} from '../../runtime/temporal/index.js';
import type { Exact, Interval } from '../../runtime/value.js';
import { dividesWords } from '../../runtime/words.js';
import {
  INTERVAL,
  type SqlType,
  TIMESTAMP,
  type TimestampType,
  timeType,
  UTF8,
  withoutDictionary,
} from '../../types/sql-type.js';
import { type Call, scalar } from '../definition.js';
import { text } from '../signature.js';
import { checkUnit, compileByUnit, literalUnit } from './by-unit.js';

const STARTS: Readonly<Record<string, (days: number) => number>> = {
  year: startOfYear,
  quarter: startOfQuarter,
  month: startOfMonth,
  week: startOfWeek,
};
const UNITS_PER_DAY: Readonly<Record<string, number>> = {
  hour: 24,
  minute: 1440,
  second: 86400,
  millisecond: 864e5,
  microsecond: 864e8,
};

function unitsOf(type: SqlType): string[] {
  return [...(type.kind === 'time' ? [] : [...Object.keys(STARTS), 'day']), ...Object.keys(UNITS_PER_DAY)];
}

function floored(ticks: Bounded, stride: number, origin: Exact): Bounded {
  const range = { min: ticks.range.min - stride, max: ticks.range.max };
  if (twoWordsOf(ticks) && dividesWords(stride) && typeof origin === 'number') {
    const shifted = origin === 0 ? ticks : exactDifference(ticks, exactConstant(origin));
    if (twoWordsOf(shifted)) return exactDifference(ticks, floorRemainder(shifted, stride));
  }
  if (origin !== 0 || !isSafe(range)) return { code: js`${floorToStride}(${ticks.code}, ${stride}, ${origin})`, range };
  return exactProduct(floorQuotient(ticks, stride), exactConstant(stride));
}

function truncateClock(operand: Operand, stride: number, site: Site): Bounded {
  if (stride <= 1) return operand;
  const type = operand.type as TimestampType;
  const [perSecond, offset] = [ticksPerSecond(type), constantOffset(type)];
  if (stride <= perSecond) return floored(operand, stride, 0);
  if (offset !== null) return floored(operand, stride, (-offset * perSecond) % stride || 0);
  if (twoWordsOf(operand)) return exactDifference(operand, floorRemainder(wallClock(operand, site), stride));
  const code = js`${floorOnWallClock}(${operand.code}, ${stride}, ${perSecond}, ${zoneCode(type.zone, site)})`;
  return { code, range: giveOrTakeADay(operand.range, type) };
}

function truncateCalendar(unit: string, operand: Operand, call: Call): Bounded {
  const returns = call.returns as TimestampType;
  let days = floorQuotient(wallClock(operand, call), ticksPerDay(operand.type as TickType));
  const start = STARTS[unit];
  if (start)
    days = { code: js`${start}(${days.code})`, range: { min: start(days.range.min), max: start(days.range.max) } };
  const [perSecond, offset] = [ticksPerSecond(returns), constantOffset(returns)];
  const local = midnight(days, ticksPerDay(returns));
  if (offset !== null) return offset === 0 ? local : exactDifference(local, exactConstant(offset * perSecond));
  const code = js`${startOfDayInZone}(${days.code}, ${zoneCode(returns.zone, call)})`;
  return scaledTicks(
    { code, range: { min: (days.range.min - 1) * 86400, max: (days.range.max + 1) * 86400 } },
    perSecond,
  );
}

function truncate(unit: string, call: Call): Bounded {
  const operand = call.args[1];
  const type = operand.type as TickType;
  const result =
    unit in UNITS_PER_DAY && type.kind !== 'date'
      ? truncateClock(operand, ticksPerDay(type) / UNITS_PER_DAY[unit], call)
      : truncateCalendar(unit, operand, call);
  return type.kind === 'time' ? result : checked(result, call.returns, limitsOf(call.returns as TickType));
}

/** A timestamp or a time as it is. Text and dates are read as timestamps. */
function moment(given: SqlType): TickType | undefined {
  const type = withoutDictionary(given);
  if (type.kind === 'timestamp' || type.kind === 'time') return type;
  return text(type) || type.kind === 'date' ? TIMESTAMP : undefined;
}

export const dateTrunc = scalar({
  name: 'date_trunc',
  aliases: ['datetrunc'],
  summary:
    'The start of the year, quarter, month, week, day, hour, minute, second, millisecond or microsecond that a timestamp or time lies in.',
  example: { sql: "date_trunc('month', TIMESTAMP '2024-05-17 10:30:00')", result: '2024-05-01T00:00:00' },
  spark: (call) => call.dateTrunc(literalUnit(call.constants[0])),
  parameters: ['precision', 'expression'],
  resolve(args) {
    const returns = args.length === 2 && text(withoutDictionary(args[0].type)) && moment(args[1].type);
    if (!returns) return undefined;
    checkUnit('date_trunc', literalUnit(args[0].constant), returns, unitsOf(returns));
    // A Date32 is truncated before it grows into nanoseconds.
    const given = withoutDictionary(args[1].type);
    return { args: [UTF8, given.kind === 'date' && given.bits === 32 ? given : returns], returns };
  },
  compile: (_, call) => compileByUnit('date_trunc', call, unitsOf(call.returns), (unit) => truncate(unit, call)),
});

/** A literal stride and origin as ticks of the value, if they are whole and the stride is a number. */
function literalBins([stride, value, origin]: readonly Operand[]):
  | readonly [stride: number, origin: Exact]
  | undefined {
  const start = origin ? (origin.constant as Exact | null | undefined) : 0;
  if (!stride.constant || start === undefined || start === null || value.type.kind === 'time') return undefined;
  const tick = 1e9 / ticksPerSecond(value.type as TickType);
  let nanos: Exact;
  try {
    nanos = strideNanos(stride.constant as Interval, false);
  } catch (error) {
    // The general code throws it again, if a row reaches the call.
    if (error instanceof QueryError) return undefined;
    throw error;
  }
  if (nanos === 0 || remainderExact(nanos, tick) !== 0 || remainderExact(start, tick) !== 0) return undefined;
  const ticks = divideExact(nanos, tick);
  return typeof ticks === 'number' ? [ticks, remainderExact(divideExact(start, tick), ticks)] : undefined;
}

export const dateBin = scalar({
  name: 'date_bin',
  summary:
    'The start of the bin that a timestamp or time lies in. Bins are one interval long and count from an origin, by default the start of 1970 in UTC.',
  example: { sql: "date_bin(INTERVAL '15 minutes', TIMESTAMP '2024-05-17 10:38:00')", result: '2024-05-17T10:30:00' },
  parameters: ['interval', 'expression', 'origin?'],
  nulls: 'partial',
  resolve(args) {
    if (args.length < 2 || args.length > 3) return undefined;
    const stride = withoutDictionary(args[0].type);
    const [returns, ...origins] = args.slice(1).map(({ type }) => moment(type));
    if (!returns || !(stride.kind === 'interval' || stride.kind === 'duration' || text(stride))) return undefined;
    if (origins.length === 0) return { args: [INTERVAL, returns], returns };
    if (returns.kind === 'time') {
      const fits = origins[0]?.kind === 'time' || text(args[2].type);
      return fits ? { args: [INTERVAL, returns, timeType('nanosecond')], returns } : undefined;
    }
    if (origins[0]?.kind !== 'timestamp') return undefined;
    return { args: [INTERVAL, returns, { ...origins[0], unit: 'nanosecond' }], returns };
  },
  compile([stride, ticks, origin], { args, returns }) {
    const type = returns as TickType;
    const bins = literalBins(args);
    const general = js`${binTicks}(${stride}, ${ticks}, ${ticksPerSecond(type)}, ${origin ?? 0}, ${type.kind === 'time'})`;
    const start = bins ? floored(args[1], ...bins) : { code: general, range: UNBOUNDED };
    const [min, max] = limitsOf(type);
    if (isSurelyWithin(start.range, [min, max])) return start;
    return { code: js`${withinOrNull}(${start.code}, ${min}, ${max})`, range: start.range };
  },
});
