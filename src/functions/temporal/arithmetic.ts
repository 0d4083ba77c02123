import { type Code, js } from '../../../codegen/code/code.js';
import { type Bounded, exactConstant, exactDifference, exactProduct, exactSum } from '../../../codegen/values/exact.js';
import type { Computed, Operand } from '../../../codegen/values/operand.js';
import { UNBOUNDED } from '../../../codegen/values/range.js';
import {
  checked,
  constantOffset,
  floorQuotient,
  hasTicks,
  INT64_LIMITS,
  limitsOf,
  scaledTicks,
  type TickType,
  ticksPerDay,
  ticksPerSecond,
  zoneCode,
} from '../../../codegen/values/ticks.js';
import { twoWordsOf } from '../../../codegen/values/words.js';
import { addExact, divideExact, multiplyExact } from '../../runtime/exact.js';
import {
  addIntervalInZone,
  addIntervals,
  addIntervalToDate,
  addIntervalToTimestamp,
  addMonths,
  createInterval,
  floorDivide,
  negateInterval,
  shiftDate,
} from '../../runtime/temporal/index.js';
import type { Interval } from '../../runtime/value.js';
import {
  DATE64,
  type DateType,
  durationType,
  INT64,
  INTERVAL,
  type SqlType,
  TICKS_PER_SECOND,
  TIMESTAMP,
  type TimestampType,
  type TimeUnit,
  timestampType,
  timeType,
  withoutDictionary,
} from '../../types/sql-type.js';
import type { Argument, Call, Resolution } from '../definition.js';
import { compileScaling, resolveScaling } from './scaling.js';

/** Whether an operator with an operand of this type belongs here. */
export function isTemporal(type: SqlType): boolean {
  return hasTicks(type) || type.kind === 'interval';
}

/** For `+`, `-`, `*`, `/` and `negate`. Gives undefined for types that do not fit, and for any other operator. */
export function resolveTemporalArithmetic(operator: string, args: readonly Argument[]): Resolution | undefined {
  const [left, right] = args.map(({ type }) => withoutDictionary(type));
  if (operator === 'negate') {
    const isSigned = left.kind === 'interval' || left.kind === 'duration' || left.kind === 'timestamp';
    return isSigned ? { args: [left], returns: left } : undefined;
  }
  if (operator === '*' || operator === '/') return resolveScaling(operator, left, right);
  if (operator === '-') {
    const [from, taken] = [left.kind === 'null' ? right : left, right.kind === 'null' ? left : right];
    return resolveDifference(from, taken) ?? resolveShift(from, taken);
  }
  if (operator !== '+') return undefined;
  const direct = resolveShift(left.kind === 'null' ? INTERVAL : left, right.kind === 'null' ? INTERVAL : right);
  if (direct) return direct;
  const swapped = resolveShift(right, left.kind === 'null' ? INTERVAL : left);
  return swapped && { ...swapped, args: swapped.args.toReversed() };
}

function finerUnit(a: TimeUnit, b: TimeUnit): TimeUnit {
  return TICKS_PER_SECOND[a] >= TICKS_PER_SECOND[b] ? a : b;
}

/** The distance between two points in time. */
function resolveDifference(left: SqlType, right: SqlType): Resolution | undefined {
  if (left.kind === 'date' && right.kind === 'date') {
    const type = left.bits === right.bits ? left : DATE64;
    return { args: [type, type], returns: INT64 };
  }
  const [a, b] = [left, right].map((type) => (type.kind === 'date' ? TIMESTAMP : type));
  if (a.kind !== 'timestamp' || b.kind !== 'timestamp') return undefined;
  const type = timestampType(finerUnit(a.unit, b.unit), a.zone ?? b.zone);
  return { args: [type, type], returns: durationType(type.unit) };
}

/** SQL has no cast from a time to an interval, so that is left to `compileTemporalArithmetic`. */
function unlessTime(given: SqlType, wanted: SqlType): SqlType {
  return given.kind === 'time' ? timeType('nanosecond') : wanted;
}

/** `base` moved by `amount`, in either direction. */
function resolveShift(base: SqlType, amount: SqlType): Resolution | undefined {
  const isSpan = (type: SqlType): boolean => ['interval', 'duration', 'time'].includes(type.kind);
  if (base.kind === 'date' && amount.kind === 'int') return { args: [base, INT64], returns: base };
  if (base.kind === 'date' && amount.kind === 'time') return resolveShift(TIMESTAMP, amount);
  if (!isSpan(amount)) return undefined;
  if (base.kind === 'timestamp' && amount.kind === 'duration') {
    return { args: [base, durationType(base.unit)], returns: base };
  }
  if (base.kind === 'date' || base.kind === 'timestamp')
    return { args: [base, unlessTime(amount, INTERVAL)], returns: base };
  if (!isSpan(base)) return undefined;
  let type: SqlType = INTERVAL;
  if (base.kind === 'duration' && amount.kind === 'duration') type = durationType(finerUnit(base.unit, amount.unit));
  if (base.kind === 'interval' && amount.kind === 'interval' && base.unit === amount.unit) type = base;
  return { args: [unlessTime(base, type), unlessTime(amount, type)], returns: type };
}

/** For a call that `resolveTemporalArithmetic` has accepted. The code throws if the result is out of range. */
export function compileTemporalArithmetic(operator: string, call: Call): Computed {
  if (operator === '*' || operator === '/') return compileScaling(operator, call);
  const { returns } = call;
  const args = call.args.map(
    (arg): Operand =>
      arg.type.kind === 'time'
        ? { type: INTERVAL, code: js`${createInterval}(0, 0, ${arg.code})`, range: UNBOUNDED }
        : arg,
  );
  if (operator === 'negate') {
    if (returns.kind === 'interval') return { code: js`${negateInterval}(${args[0].code})` };
    return checked(exactDifference(exactConstant(0), args[0]), returns, INT64_LIMITS);
  }
  const isMinus = operator === '-';
  const [base, amount] = isMinus || args[0].type.kind === returns.kind ? args : args.toReversed();
  if (returns.kind === 'interval') return { code: js`${addIntervals}(${base.code}, ${signed(amount, isMinus).code})` };
  const type = base.type as TickType;
  if (returns.kind === 'int') {
    return exactDifference(floorQuotient(base, ticksPerDay(type)), floorQuotient(amount, ticksPerDay(type)));
  }
  let result: Bounded;
  if (amount.type.kind === 'interval') {
    const interval = signed(amount, isMinus);
    result = type.kind === 'date' ? shiftedDate(base, type, interval) : shiftedTimestamp(base, interval, call);
  } else {
    const ticks = amount.type.kind === 'int' ? exactProduct(amount, exactConstant(ticksPerDay(type))) : amount;
    result = isMinus ? exactDifference(base, ticks) : exactSum(base, ticks);
  }
  return checked(result, returns, limitsOf(returns as TickType));
}

interface SignedInterval {
  readonly code: Code;
  readonly constant?: Interval;
}

function signed(operand: Operand, isMinus: boolean): SignedInterval {
  const known = (operand.constant ?? undefined) as Interval | undefined;
  if (!isMinus) return { code: operand.code, constant: known };
  const constant = known && { months: 0 - known.months, days: 0 - known.days, nanos: multiplyExact(known.nanos, -1) };
  return { code: js`${negateInterval}(${operand.code})`, constant };
}

/** Where a value may lie after a move by `months`, each of which has 28 to 31 days. */
function movedByMonths(value: Bounded, code: Code, months: number, perDay: number): Bounded {
  const [least, most] = [months * 28 * perDay, months * 31 * perDay].sort((a, b) => a - b);
  const reach = 3 * perDay;
  return { code, range: exactSum(value, { code, range: { min: least - reach, max: most + reach } }).range };
}

function shiftedDate(date: Operand, type: DateType, { code, constant }: SignedInterval): Bounded {
  if (type.bits === 64) {
    const days = js`${addIntervalToDate}(0, { ...${code}, months: 0 })`;
    return { code: js`${shiftDate}(${date.code}, 1e3, ${code}.months, ${days})`, range: UNBOUNDED };
  }
  if (!constant) return { code: js`${addIntervalToDate}(${date.code}, ${code})`, range: UNBOUNDED };
  const { months, days, nanos } = constant;
  const moved = months === 0 ? date : movedByMonths(date, js`${addMonths}(${date.code}, ${months})`, months, 1);
  return exactSum(moved, exactConstant(addExact(days, divideExact(nanos, 864e11))));
}

function monthsLater(timestamp: Operand, months: number): Bounded {
  const type = timestamp.type as TimestampType;
  const perDay = ticksPerDay(type);
  if (!twoWordsOf(timestamp) || type.unit !== 'nanosecond') {
    const code = js`${shiftDate}(${timestamp.code}, ${ticksPerSecond(type)}, ${months}, 0)`;
    return movedByMonths(timestamp, code, months, perDay);
  }
  const date = floorQuotient(timestamp, perDay).code;
  const days = movedByMonths(exactConstant(0), js`(${addMonths}(${date}, ${months}) - ${date})`, months, 1);
  return exactSum(timestamp, scaledTicks(days, perDay));
}

function shiftedTimestamp(timestamp: Operand, { code, constant }: SignedInterval, call: Call): Bounded {
  const type = timestamp.type as TimestampType;
  const [perSecond, offset] = [ticksPerSecond(type), constantOffset(type)];
  const followsZone = constant
    ? (constant.months !== 0 && offset !== 0) || (constant.days !== 0 && offset === null)
    : offset !== 0;
  if (followsZone) {
    const zone = zoneCode(type.zone, call);
    return { code: js`${addIntervalInZone}(${timestamp.code}, ${perSecond}, ${code}, ${zone})`, range: UNBOUNDED };
  }
  if (!constant)
    return { code: js`${addIntervalToTimestamp}(${timestamp.code}, ${perSecond}, ${code})`, range: UNBOUNDED };
  const { months, days, nanos } = constant;
  return exactSum(
    months === 0 ? timestamp : monthsLater(timestamp, months),
    exactConstant(addExact(multiplyExact(days, ticksPerDay(type)), floorDivide(nanos, 1e9 / perSecond))),
  );
}
