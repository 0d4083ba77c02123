import { fail } from '../errors.js';
import { divideExact, multiplyExact, remainderExact } from '../exact.js';
import type { Exact } from '../value.js';
import { divideRounding, exactPowerOfTen, floatPowerOfTen, negateExact } from './decimal.js';

export function absoluteExact(value: Exact): Exact {
  return value < 0 ? negateExact(value) : value;
}

export function squareRoot(value: number): number {
  return value < 0
    ? fail('EXECUTION', `Cannot take the square root of the negative number ${value}`)
    : Math.sqrt(value);
}

export function raisedTo(base: number, exponent: number): number {
  if (base === 0 && exponent < 0) fail('EXECUTION', 'Zero raised to a negative power is undefined');
  // JavaScript gives NaN for these, where IEEE 754 gives 1.
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  return base ** exponent;
}

/** The usual bases have functions of their own, which are exact at their powers. */
export function logarithm(base: number, value: number, single: boolean): number {
  if (base === 10) return Math.log10(value);
  if (base === 2) return Math.log2(value);
  return single ? Math.fround(Math.log(value)) / Math.fround(Math.log(base)) : Math.log(value) / Math.log(base);
}

export function factorialOf(value: Exact): Exact {
  if (value < 0) fail('EXECUTION', `The factorial of the negative number ${value} is undefined`);
  if (value > 20) fail('EXECUTION', `Arithmetic overflow in factorial(${value})`);
  let product: Exact = 1;
  for (let factor = 2; factor <= value; factor++) product = multiplyExact(product, factor);
  return product;
}

export function greatestCommonDivisor(a: Exact, b: Exact): Exact {
  while (b !== 0) [a, b] = [b, remainderExact(a, b)];
  return absoluteExact(a);
}

export function leastCommonMultiple(a: Exact, b: Exact): Exact {
  return a === 0 || b === 0 ? 0 : absoluteExact(multiplyExact(divideExact(a, greatestCommonDivisor(a, b)), b));
}

export function roundHalfAway(value: number): number {
  return value < 0 ? -Math.round(-value) : Math.round(value);
}

/** Rounds or truncates to `places` places, which may be negative. `factor` is ten to their absolute value. */
export function roundFloat(value: number, places: number, factor: number, truncate: boolean, single: boolean): number {
  const wide = places < 0 ? value / factor : value * factor;
  // Here a float has no digits to lose, and scaling it back could only add an error.
  if (!(Math.abs(wide) < (single ? 8388608 : 4503599627370496))) return value;
  const scaled = single ? Math.fround(wide) : wide;
  const whole = truncate ? Math.trunc(scaled) : roundHalfAway(scaled);
  return whole === 0 ? whole : places < 0 ? whole * factor : whole / factor;
}

export function roundFloatTo(value: number, places: number, truncate: boolean, single: boolean): number {
  return roundFloat(value, places, floatPowerOfTen(Math.abs(places)), truncate, single);
}

/** Makes the last `digits` digits zero. */
export function roundDigits(value: Exact, digits: number, truncate: boolean): Exact {
  if (digits <= 0) return value;
  // No exact type has this many digits.
  if (digits > 80) return 0;
  const unit = exactPowerOfTen(digits);
  return multiplyExact(truncate ? divideExact(value, unit) : divideRounding(value, unit), unit);
}
