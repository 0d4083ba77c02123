// Instants and spans of different units can always be compared as decimal counts of the finer unit, which cannot overflow.

import type { ScalarFunction } from '../../functions/definition.js';
import { decimalType, INT64, type TimeUnit } from '../../types/sql-type.js';
import type { Expr } from '../expr.js';
import { literal } from '../expr-tree.js';
import type { Binder } from './binder.js';
import { castTo } from './casts.js';

/** From the coarsest to the finest. */
export const UNITS: readonly TimeUnit[] = ['second', 'millisecond', 'microsecond', 'nanosecond'];

export const TICK_COUNT = decimalType(38, 0);

/** The ticks of a timestamp or a duration, times `factor`. */
export function scaledTicks(binder: Binder, value: Expr, factor: number): Expr {
  const ticks = castTo(castTo(value, INT64), TICK_COUNT);
  if (factor === 1) return ticks;
  const fn = binder.context.functions.find('scalar', '*') as ScalarFunction;
  return { kind: 'call', type: TICK_COUNT, fn, args: [ticks, literal(factor, TICK_COUNT)] };
}
