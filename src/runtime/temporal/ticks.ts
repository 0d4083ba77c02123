import { fail } from '../errors.js';
import { addExact, multiplyExact, toExact } from '../exact.js';
import type { Exact } from '../value.js';

// Times, timestamps and durations count ticks. A unit is passed as `perSecond`: 1, 1e3, 1e6 or 1e9.

/** Rounds toward minus infinity. `divisor` is a positive safe integer. */
export function floorDivide(ticks: Exact, divisor: number): Exact {
  return typeof ticks === 'number' ? Math.floor(ticks / divisor) : floorDivideWide(ticks, divisor);
}

function floorDivideWide(ticks: bigint, divisor: number): Exact {
  // Up to 2 ** 63, doubles are off by less than the margin in all, so they settle what is not that close to a multiple.
  const near = Number(ticks);
  const quotient = Math.floor(near / divisor);
  const rest = near - quotient * divisor;
  if (rest > 4096 && rest < divisor - 4096 && Math.abs(near) <= 2 ** 63) return quotient;
  const wide = divisor === 1e9 ? 1000000000n : BigInt(divisor);
  return toExact((ticks < 0n ? ticks - wide + 1n : ticks) / wide);
}

/** From 0 up to `divisor`, whatever the sign of `ticks`. */
export function floorModulo(ticks: Exact, divisor: number): number {
  // A product is much faster than the remainder of two doubles, and is exact as long as it is below `ticks`.
  if (typeof ticks === 'number' && ticks >= 0) return ticks - Math.floor(ticks / divisor) * divisor;
  const rest = typeof ticks === 'number' ? ticks % divisor : Number(ticks % BigInt(divisor));
  return rest < 0 ? rest + divisor : rest + 0;
}

/** Digits of `nanos` that the unit lacks are dropped. */
export function ticksOf(seconds: Exact, nanos: number, perSecond: number): Exact {
  return addExact(multiplyExact(seconds, perSecond), Math.floor(nanos / (1e9 / perSecond)));
}

export function nanosOfSecond(ticks: Exact, perSecond: number): number {
  return floorModulo(ticks, perSecond) * (1e9 / perSecond);
}

export function withinOrNull(value: Exact | null, min: Exact, max: Exact): Exact | null {
  return value !== null && value >= min && value <= max ? value : null;
}

/** `type` is the type's name, with what it holds. */
export function within(value: Exact, min: Exact, max: Exact, type: string): Exact {
  // Comparing a number with a bigint is slow, and limits that are bigints lie beyond every number on either side.
  if (typeof value === 'number' && typeof min === 'bigint' && typeof max === 'bigint') return value;
  return value >= min && value <= max ? value : fail('EXECUTION', `The result is out of range for ${type}`);
}

/** Seconds as the nearest double. Whole seconds are split off first, since the ticks may have more than 53 bits. */
export function fractionalSeconds(ticks: Exact, perSecond: number): number {
  if (typeof ticks === 'number') return ticks / perSecond;
  return Number(floorDivide(ticks, perSecond)) + floorModulo(ticks, perSecond) / perSecond;
}

/** Truncates toward zero. */
export function ticksOfFloat(value: number): Exact {
  if (Math.abs(value) <= 9007199254740991) return Math.trunc(value) + 0;
  return Number.isFinite(value) ? BigInt(value) : fail('EXECUTION', `${value} is not a point in time`);
}
