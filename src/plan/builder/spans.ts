// Intervals compare field by field, so as an interval a duration of 60 days would be less than `INTERVAL '1 day'`.
// Beside a duration they are compared by their length instead, with 24 hours to a day and 30 days to a month.

import { intervalLengthFunction } from '../../functions/temporal/conversions.js';
import { toExact } from '../../runtime/exact.js';
import { intervalNanos } from '../../runtime/temporal/index.js';
import type { Interval } from '../../runtime/value.js';
import { durationType, TICKS_PER_SECOND, type TimeUnit } from '../../types/sql-type.js';
import type { Expr } from '../expr.js';
import { literal } from '../expr-tree.js';
import type { Binder } from './binder.js';
import { castTo } from './casts.js';
import { scaledTicks, TICK_COUNT, UNITS } from './tick-counts.js';

const nanosPerTick = (unit: TimeUnit): bigint => BigInt(1e9 / TICKS_PER_SECOND[unit]);
const isDuration = ({ type }: Expr): boolean => type.kind === 'duration';
const withoutCast = (expr: Expr): Expr =>
  expr.kind === 'cast' && !expr.lenient && isDuration(expr.operand) ? expr.operand : expr;

/** Undefined unless it is a duration, or a literal whose length is a whole number of the unit that fits. */
function inUnit(span: Expr, unit: TimeUnit): Expr | undefined {
  const type = durationType(unit);
  if (span.type.kind === 'duration')
    return UNITS.indexOf(span.type.unit) <= UNITS.indexOf(unit) ? castTo(span, type) : undefined;
  if (span.kind !== 'literal') return undefined;
  if (span.value === null) return literal(null, type);
  const nanos = BigInt(intervalNanos(span.value as Interval));
  const ticks = nanos / nanosPerTick(unit);
  const fits = nanos % nanosPerTick(unit) === 0n && BigInt.asIntN(64, ticks) === ticks;
  return fits ? literal(toExact(ticks), type) : undefined;
}

function inNanos(binder: Binder, span: Expr): Expr {
  return span.type.kind === 'duration'
    ? scaledTicks(binder, span, Number(nanosPerTick(span.type.unit)))
    : { kind: 'call', type: TICK_COUNT, fn: intervalLengthFunction, args: [span] };
}

/** Takes operands that have been made intervals. If one was a duration, gives their lengths in one type. */
export function comparableSpans(binder: Binder, operands: readonly Expr[]): readonly Expr[] {
  const spans = operands.map(withoutCast);
  if (!spans.some(isDuration)) return operands;
  for (const unit of UNITS) {
    const durations = spans.map((span) => inUnit(span, unit));
    if (!durations.includes(undefined)) return durations as Expr[];
  }
  return spans.map((span) => inNanos(binder, span));
}
