// Multiplying and dividing spans of time. The factor is taken as an exact fraction, and only the result is rounded.

import { fail } from '../errors.js';
import { multiplyExact, toExact } from '../exact.js';
import type { Exact, Interval } from '../value.js';
import { createInterval } from './interval.js';

/** `scale` is a decimal's, or null for a float, which counts as the digits that it is printed with: 0.1 is a tenth. */
function fractionOf(factor: Exact, scale: number | null, divides: boolean): [bigint, bigint] {
  if (scale === null) {
    if (!Number.isFinite(factor)) fail('EXECUTION', `A span of time cannot be scaled by ${factor}`);
    const [digits, exponent] = (factor as number).toExponential().split('e');
    return fractionOf(BigInt(digits.replace('.', '')), (digits.split('.')[1]?.length ?? 0) - Number(exponent), divides);
  }
  const [above, below] = [BigInt(factor) * 10n ** BigInt(Math.max(-scale, 0)), 10n ** BigInt(Math.max(scale, 0))];
  if (!divides) return [above, below];
  if (above === 0n) fail('EXECUTION', 'Divide by zero');
  return above < 0n ? [-below, -above] : [below, above];
}

const nearest = (above: bigint, below: bigint): Exact =>
  toExact((2n * above + (above < 0n ? -below : below)) / (2n * below));

export function scaleTicks(ticks: Exact, factor: Exact, scale: number | null, divides: boolean): Exact {
  if (!scale && Number.isSafeInteger(factor)) {
    if (!divides) return multiplyExact(ticks, factor);
    // Below 2 ** 51, a quotient is never so close to a half that the double is.
    if (typeof ticks === 'number' && Math.abs(ticks) < 2 ** 51 && factor !== 0) {
      const quotient = ticks / (factor as number);
      return quotient < 0 ? 0 - Math.round(-quotient) : Math.round(quotient) + 0;
    }
  }
  const [above, below] = fractionOf(factor, scale, divides);
  return nearest(BigInt(ticks) * above, below);
}

/** What is left of a month becomes days, of which it has 30, and what is left of a day becomes hours. */
export function scaleInterval(span: Interval, factor: Exact, scale: number | null, divides: boolean): Interval {
  if (!divides && !scale && Number.isSafeInteger(factor)) {
    const times = factor as number;
    return createInterval(span.months * times, span.days * times, multiplyExact(span.nanos, times));
  }
  const [above, below] = fractionOf(factor, scale, divides);
  const [months, days] = [BigInt(span.months) * above, BigInt(span.days) * above];
  const spilled = (months % below) * 30n;
  const rest = (days % below) + (spilled % below);
  return createInterval(
    Number(months / below),
    Number(days / below + spilled / below + rest / below),
    nearest(BigInt(span.nanos) * above + (rest % below) * 86400000000000n, below),
  );
}
