// Dates and timestamps, by arithmetic on days and ticks, so that no setting of Spark's has a say. Named zones stay
// here: the cluster's copy of their rules may be of another year than ours.

import { constantOffset, type TickType, ticksPerDay } from '../../../codegen/values/ticks.js';
import type { Interval } from '../../runtime/value.js';
import type { SqlType, TimestampType } from '../../types/sql-type.js';
import type { Term } from './numbers.js';
import { cast, refuse, sharing } from './text.js';
import { fromTicks, ticksOf } from './types.js';

const CALENDAR_PARTS: Readonly<Record<string, (date: string) => string>> = {
  year: (date) => `year(${date})`,
  isoyear: (date) => `extract(YEAROFWEEK FROM ${date})`,
  quarter: (date) => `quarter(${date})`,
  month: (date) => `month(${date})`,
  week: (date) => `weekofyear(${date})`,
  day: (date) => `day(${date})`,
  doy: (date) => `dayofyear(${date})`,
  dow: (date) => `(dayofweek(${date}) - 1)`,
  isodow: (date) => `(weekday(${date}) + 1)`,
};
const UNITS_PER_DAY: Readonly<Record<string, number>> = {
  day: 1,
  hour: 24,
  minute: 1440,
  second: 86_400,
  millisecond: 864e5,
  microsecond: 864e8,
};

const floored = (ticks: string, stride: number): string =>
  stride <= 1 ? ticks : sharing([ticks], (x) => `(${x} - pmod(${x}, ${stride}L))`);
const dateOfDays = (days: string): string => `date_from_unix_date(${cast(days, 'INT')})`;
const daysOf = (date: string): string => cast(`unix_date(${date})`, 'BIGINT');

/** The ticks by which a type's clocks are ahead of UTC. */
function offsetOf(type: TimestampType): number {
  const seconds = constantOffset(type) ?? refuse(`Spark may have other rules for the time zone ${type.zone}`);
  return (seconds * ticksPerDay(type)) / 86_400;
}

const moved = (ticks: string, by: number | bigint): string => (Number(by) === 0 ? ticks : `(${ticks} + ${by}L)`);
const wallClock = (text: string, type: TimestampType): string => moved(ticksOf(text, type), offsetOf(type));
const fromWallClock = (ticks: string, type: TimestampType): string => fromTicks(moved(ticks, -offsetOf(type)), type);

export function dateOf(text: string, type: SqlType): string {
  if (type.kind !== 'timestamp') return text;
  return dateOfDays(`${floored(wallClock(text, type), ticksPerDay(type))} div ${ticksPerDay(type)}L`);
}

export const midnightOf = (date: string, type: TimestampType): string =>
  fromWallClock(`(${daysOf(date)} * ${ticksPerDay(type)}L)`, type);

/** A coarser unit truncates toward zero, and a value without a zone is what the clocks of the new zone show. */
export function convertedTimestamp(text: string, from: TimestampType, to: TimestampType): string {
  const ratio = ticksPerDay(to) / ticksPerDay(from);
  const gainsOffset = from.zone === null && offsetOf(to) !== 0;
  if (ratio === 1 && !gainsOffset) return text;
  const step = ratio >= 1 ? `* ${ratio}L` : `div ${ticksPerDay(from) / ticksPerDay(to)}L`;
  return (gainsOffset ? fromWallClock : fromTicks)(`(${ticksOf(text, from)} ${step})`, to);
}

export function datePart(part: string, { text, expr: { type } }: Term): string | undefined {
  if (Object.hasOwn(CALENDAR_PARTS, part)) return CALENDAR_PARTS[part](dateOf(text, type));
  if (type.kind !== 'timestamp' || !['hour', 'minute', 'second'].includes(part)) return undefined;
  const perDay = ticksPerDay(type);
  const count = `pmod(${wallClock(text, type)}, ${perDay}L) div ${perDay / UNITS_PER_DAY[part]}L`;
  return cast(`(${count}) % 60`, 'INT');
}

export function dateTrunc(unit: string, { text, expr: { type } }: Term, returns: TimestampType): string {
  if (type.kind === 'timestamp' && Object.hasOwn(UNITS_PER_DAY, unit))
    return fromWallClock(floored(wallClock(text, type), ticksPerDay(type) / UNITS_PER_DAY[unit]), type);
  const date = dateOf(text, type);
  return midnightOf(['year', 'quarter', 'month', 'week'].includes(unit) ? `trunc(${date}, '${unit}')` : date, returns);
}

function shifted(text: string, type: TickType, interval: Interval, sign: number): string {
  const [months, perDay] = [sign * interval.months, BigInt(ticksPerDay(type))];
  const nanos = BigInt(sign) * (BigInt(interval.days) * 86_400_000_000_000n + BigInt(interval.nanos));
  const tick = 86_400_000_000_000n / perDay;
  if (nanos % tick !== 0n) refuse('the interval is finer than the type that it is added to');
  const ticks = nanos / tick;
  if (BigInt.asIntN(64, ticks) !== ticks) refuse("the interval is beyond Spark's BIGINT");
  const later = (date: string): string => (months === 0 ? date : `add_months(${date}, ${months})`);
  if (type.kind !== 'timestamp') return ticks === 0n ? later(text) : dateOfDays(moved(daysOf(later(text)), ticks));
  if (interval.days !== 0) offsetOf(type);
  if (months === 0) return fromTicks(moved(ticksOf(text, type), ticks), type);
  return sharing([text], (x) => {
    const days = `(${daysOf(later(dateOf(x, type)))} - ${daysOf(dateOf(x, type))})`;
    return fromTicks(moved(`(${ticksOf(x, type)} + ${days} * ${perDay}L)`, ticks), type);
  });
}

/** The text of an interval is never asked for: it has none in Spark, and must be a literal. */
export function temporalArithmetic(operator: '+' | '-', terms: readonly Term[]): string | undefined {
  const isPoint = ({ expr }: Term): boolean => expr.type.kind === 'date' || expr.type.kind === 'timestamp';
  const [base, amount] = isPoint(terms[0]) ? terms : terms.toReversed();
  const { type } = base.expr;
  const { expr } = amount;
  if (type.kind === 'date' && expr.type.kind === 'date') return `(${daysOf(base.text)} - ${daysOf(amount.text)})`;
  if (type.kind === 'date' && expr.type.kind === 'int')
    return dateOfDays(`${daysOf(base.text)} ${operator} ${amount.text}`);
  if (!isPoint(base) || expr.type.kind !== 'interval' || expr.kind !== 'literal' || expr.value === null)
    return undefined;
  return shifted(base.text, type as TickType, expr.value as Interval, operator === '+' ? 1 : -1);
}
