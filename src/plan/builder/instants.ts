// Dates and timestamps of different units meet in nanoseconds, whose 64 bits reach only from 1677 to 2262, while
// tables say "no end" with 9999-12-31. So an operand that may lie that far out is never scaled up in 64 bits:
// comparisons use the coarsest unit that is exact, or a decimal count of ticks, and choices use microseconds.

import type { Resolution } from '../../functions/definition.js';
import { conditionalFunctions } from '../../functions/scalar/conditional.js';
import { wholeMicrosecondsFunction } from '../../functions/temporal/conversions.js';
import { multiplyExact, toExact } from '../../runtime/exact.js';
import { findTimeZone, tryParseDate, tryParseTimestamp } from '../../runtime/temporal/index.js';
import type { Exact, Interval } from '../../runtime/value.js';
import { canCast } from '../../types/coercion.js';
import {
  durationType,
  type SqlType,
  TICKS_PER_SECOND,
  type TimestampType,
  type TimeUnit,
  timestampType,
  withoutDictionary,
} from '../../types/sql-type.js';
import type { Expr, FunctionCall } from '../expr.js';
import { literal, someExpr } from '../expr-tree.js';
import type { Binder } from './binder.js';
import { castTo } from './casts.js';
import { comparableSpans } from './spans.js';
import { scaledTicks, TICK_COUNT, UNITS } from './tick-counts.js';

export const isInstant = ({ kind }: SqlType): boolean => kind === 'date' || kind === 'timestamp';
export const isNanoseconds = (type: SqlType): type is TimestampType =>
  type.kind === 'timestamp' && type.unit === 'nanosecond';

/** The unit that holds each value of a date or a timestamp type, exactly and without overflow. */
function unitOf(type: SqlType): TimeUnit {
  if (type.kind === 'timestamp') return type.unit;
  return type.kind === 'date' && type.bits === 64 ? 'millisecond' : 'second';
}

const finest = (units: readonly TimeUnit[]): TimeUnit => UNITS.findLast((unit) => units.includes(unit)) ?? 'second';
const ratio = (fine: TimeUnit, coarse: TimeUnit): number => TICKS_PER_SECOND[fine] / TICKS_PER_SECOND[coarse];
const unitOfNanos = (nanos: bigint): TimeUnit =>
  UNITS.find((unit) => nanos % BigInt(ratio('nanosecond', unit)) === 0n) as TimeUnit;

/** Text as a literal of the coarsest unit that has its digits. Undefined if it is no value of the type. */
function parsed(text: string, type: SqlType): Expr | undefined {
  if (type.kind === 'date' && type.bits === 32) {
    const days = tryParseDate(text);
    return days === null ? undefined : literal(days, type);
  }
  if (type.kind !== 'timestamp') return undefined;
  const zone = type.zone === null ? null : findTimeZone(type.zone);
  const digits = /\.(\d*[1-9])/.exec(text)?.[1].length ?? 0;
  const unit = UNITS[Math.min(Math.ceil(digits / 3), UNITS.indexOf(type.unit))];
  const ticks = type.zone !== null && !zone ? null : tryParseTimestamp(text, TICKS_PER_SECOND[unit], zone);
  return ticks === null ? undefined : literal(ticks, timestampType(unit, type.zone));
}

function coarsestCall(expr: FunctionCall, type: TimestampType): Expr {
  const { fn, args } = expr;
  if (fn.name === 'now' && fn.volatility === 'stable' && args.length === 0)
    return castTo(expr, { ...type, unit: 'millisecond' });
  const [base, span] = args;
  const isShift = (fn.name === '+' || fn.name === '-') && span.kind === 'literal' && span.type.kind === 'interval';
  if (!isShift || span.value === null) return expr;
  const start = coarsest(base);
  const unit = finest([unitOf(start.type), unitOfNanos(BigInt((span.value as Interval).nanos))]);
  if (ratio(unit, type.unit) >= 1) return expr;
  return { ...expr, type: { ...type, unit }, args: [castTo(start, { ...type, unit }), span] };
}

/** The same values in the same zone, in the coarsest unit that is known to hold them. */
function coarsest(expr: Expr): Expr {
  const type = withoutDictionary(expr.type);
  if (expr.kind === 'cast' && !expr.lenient && expr.operand.kind === 'literal') {
    const { value } = expr.operand;
    if (typeof value === 'string') return parsed(value, type) ?? expr;
  }
  if (type.kind !== 'timestamp') return expr;
  if (expr.kind === 'literal') {
    const nanos = BigInt((expr.value ?? 0) as Exact) * BigInt(ratio('nanosecond', type.unit));
    const unit = unitOfNanos(nanos);
    return literal(expr.value === null ? null : toExact(nanos / BigInt(ratio('nanosecond', unit))), { ...type, unit });
  }
  if (expr.kind === 'cast' && !expr.lenient && isInstant(expr.operand.type)) {
    const operand = coarsest(expr.operand);
    const unit = unitOf(operand.type);
    return ratio(type.unit, unit) > 1 ? castTo(operand, { ...type, unit }) : expr;
  }
  return expr.kind === 'call' ? coarsestCall(expr, type) : expr;
}

const varies = (part: Expr): boolean =>
  part.kind === 'column' ||
  part.kind === 'parameter' ||
  part.kind === 'subquery' ||
  (part.kind === 'call' && part.fn.volatility === 'volatile');

/** Whether `unit` holds the values of an expression: surely, surely not, or depending on the rows. */
function reach(binder: Binder, expr: Expr, unit: TimeUnit, slack = 0): 'within' | 'beyond' | 'unknown' {
  const { type } = expr;
  const source = expr.kind === 'cast' && expr.operand.type.kind === 'date' ? expr.operand.type : type;
  if (unitOf(type) === unit || (source.kind === 'date' && TICKS_PER_SECOND[unit] <= 1e3)) return 'within';
  if (someExpr(expr, varies)) return 'unknown';
  // A list may hold many thousands of literals, which are not worth compiling. A day covers any zone's offset.
  const isCastLiteral = expr.kind === 'cast' && isInstant(expr.operand.type) && expr.operand.kind === 'literal';
  if (isCastLiteral && reach(binder, expr.operand, unit, 86400) === 'within') return 'within';
  const [value] = binder.context.evaluate([expr]);
  // An error is raised if a row reaches it.
  if (value instanceof Error) return 'unknown';
  const perSecond = type.kind === 'date' && type.bits === 32 ? 1 / 86400 : TICKS_PER_SECOND[unitOf(type)];
  return (Math.abs(Number(value)) / perSecond + slack) * TICKS_PER_SECOND[unit] < 2 ** 63 ? 'within' : 'beyond';
}

const isExtreme = (expr: Expr): expr is FunctionCall =>
  expr.kind === 'call' && conditionalFunctions.includes(expr.fn) && /^(greatest|least)$/.test(expr.fn.name);

/** The results of a COALESCE, a CASE, a `greatest` or a `least`, or else the expression itself. */
function choicesOf(expr: Expr): readonly Expr[] {
  if (isExtreme(expr)) return expr.args.flatMap(choicesOf);
  if (expr.kind === 'coalesce') return expr.operands.flatMap(choicesOf);
  if (expr.kind !== 'case') return [expr];
  return [...expr.branches.map(({ result }) => result), expr.otherwise].flatMap(choicesOf);
}

/** `change` must keep the order of values. */
function mapChoices(expr: Expr, type: SqlType, change: (choice: Expr) => Expr): Expr {
  const inner = (part: Expr): Expr => mapChoices(part, type, change);
  if (isExtreme(expr)) return { ...expr, type, args: expr.args.map(inner) };
  if (expr.kind === 'coalesce') return { ...expr, type, operands: expr.operands.map(inner) };
  if (expr.kind !== 'case') return change(expr);
  const branches = expr.branches.map(({ when, result }) => ({ when, result: inner(result) }));
  return { ...expr, type, branches, otherwise: inner(expr.otherwise) };
}

function tickCount(binder: Binder, instant: Expr, unit: TimeUnit): Expr {
  const factor = ratio(unit, unitOf(instant.type));
  if (instant.kind === 'literal')
    return literal(instant.value === null ? null : multiplyExact(instant.value as Exact, factor), TICK_COUNT);
  return scaledTicks(binder, instant, factor);
}

/** The distance between two instants in the coarsest unit that is exact, where its length counts and not its type. */
function coarsestSpan(expr: Expr): Expr {
  if (expr.kind === 'cast' && !expr.lenient && expr.type.kind === 'interval')
    return { ...expr, operand: coarsestSpan(expr.operand) };
  if (expr.kind !== 'call' || expr.fn.name !== '-' || !isNanoseconds(expr.args[0].type)) return expr;
  if (expr.type.kind !== 'duration') return expr;
  const ends = expr.args.map(coarsest);
  const common = { ...expr.args[0].type, unit: finest(['microsecond', ...ends.map(({ type }) => unitOf(type))]) };
  return { ...expr, type: durationType(common.unit), args: ends.map((end) => castTo(end, common)) };
}

/** Takes operands of one type. Timestamps and spans may become others of one type, which compare right and cannot overflow. */
export function comparable(binder: Binder, operands: readonly Expr[]): readonly Expr[] {
  const { type } = operands[0];
  if (type.kind === 'interval') return comparableSpans(binder, operands.map(coarsestSpan));
  if (type.kind !== 'timestamp') return operands;
  const choices = operands.flatMap(choicesOf).map(coarsest);
  const allWithin = (unit: TimeUnit): boolean => choices.every((choice) => reach(binder, choice, unit) === 'within');
  if (allWithin(type.unit)) return operands;
  const common = timestampType(finest(choices.map((choice) => unitOf(choice.type))), type.zone);
  if (allWithin(common.unit))
    return operands.map((operand) => mapChoices(operand, common, (choice) => castTo(coarsest(choice), common)));
  return operands.map((operand) =>
    mapChoices(operand, TICK_COUNT, (choice) => tickCount(binder, coarsest(choice), common.unit)),
  );
}

/**
 * Takes the values that a result is chosen from, all of one type. If that is nanoseconds, and one of them may lie
 * beyond its years, they become microseconds. Where another may have finer digits, only a constant is reason enough.
 */
export function reachingFar(binder: Binder, values: readonly Expr[]): readonly Expr[] {
  const { type } = values[0];
  if (!isNanoseconds(type)) return values;
  const own = values.map(coarsest);
  const reaches = own.map((value) => reach(binder, value, 'nanosecond'));
  const mayLoseDigits = own.some((value) => isNanoseconds(value.type));
  if (!reaches.includes('beyond') && (mayLoseDigits || !reaches.includes('unknown'))) return values;
  const micros = timestampType('microsecond', type.zone);
  return own.map((value) =>
    isNanoseconds(value.type)
      ? { kind: 'call', type: micros, fn: wholeMicrosecondsFunction, args: [value] }
      : castTo(value, micros),
  );
}

/** A cast to a date or a coarser timestamp does not pass through the nanoseconds of a literal or of a choice. */
export function bypassingNanoseconds(expr: Expr, to: SqlType): Expr {
  const zone = to.kind === 'timestamp' ? to.zone : null;
  if (!isNanoseconds(expr.type) || !isInstant(to) || isNanoseconds(to)) return expr;
  const choices = choicesOf(expr);
  // A change of zone, or the day in a zone, need not keep the order of instants.
  const keepsOrder = zone === expr.type.zone;
  if (choices.length > 1 && keepsOrder && choices.some((choice) => !isNanoseconds(coarsest(choice).type)))
    return mapChoices(expr, to, (choice) => castTo(coarsest(choice), to));
  if (expr.kind !== 'cast' || expr.operand.kind !== 'literal') return expr;
  const direct = coarsest(expr);
  return canCast(direct.type, to) ? direct : expr;
}

/** The functions whose result is one of these arguments, or a list of them, or one that is rounded down. */
const CARRIED: Readonly<Record<string, (position: number) => boolean>> = {
  coalesce: () => true,
  nvl: () => true,
  nvl2: (position) => position > 0,
  if: (position) => position > 0,
  nullif: () => true,
  greatest: () => true,
  least: () => true,
  make_array: () => true,
  date_trunc: (position) => position === 1,
  date_bin: (position) => position === 1,
};

/** A resolved call, with `reachingFar` applied to the arguments that its result carries. */
export function callReachingFar(
  binder: Binder,
  name: string,
  args: readonly Expr[],
  resolution: Resolution,
): { readonly args: readonly Expr[]; readonly resolution: Resolution } {
  const { returns } = resolution;
  if (name === 'date_part') return { args: args.map(coarsestSpan), resolution };
  if (name === '-' && returns.kind === 'duration' && isNanoseconds(args[0].type)) {
    // Nanoseconds would fail for every row, so no working query sees this unit.
    if (!args.some((arg) => reach(binder, coarsest(arg), 'nanosecond') === 'beyond')) return { args, resolution };
    return { args: reachingFar(binder, args), resolution: { ...resolution, returns: durationType('microsecond') } };
  }
  const result = returns.kind === 'list' ? returns.element : returns;
  if (!isNanoseconds(result) || !Object.hasOwn(CARRIED, name)) return { args, resolution };
  const positions = [...args.keys()].filter(CARRIED[name]);
  const carried = reachingFar(
    binder,
    positions.map((position) => castTo(args[position], result)),
  );
  const { type } = carried[0];
  if (isNanoseconds(type)) return { args, resolution };
  return {
    // `date_trunc` takes a date as it is.
    args: args.map((arg, position) => (arg.type.kind === 'date' ? arg : (carried[positions.indexOf(position)] ?? arg))),
    resolution: { ...resolution, returns: returns.kind === 'list' ? { ...returns, element: type } : type },
  };
}
