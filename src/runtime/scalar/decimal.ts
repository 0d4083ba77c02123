import { fail } from '../errors.js';
import { toExact } from '../exact.js';
import type { Exact } from '../value.js';

/** Exact up to 10^22, and correctly rounded beyond, which `10 ** n` is not on every engine. */
export function floatPowerOfTen(exponent: number): number {
  return Number(`1e${exponent}`);
}

export function exactPowerOfTen(exponent: number): Exact {
  return toExact(10n ** BigInt(exponent));
}

/** Divides by a positive number. A half is rounded away from zero. */
export function divideRounding(value: Exact, divisor: Exact): Exact {
  if (typeof value !== 'number' || typeof divisor !== 'number') return divideRoundingWide(value, divisor);
  const quotient = Math.trunc(value / divisor);
  const twiceRest = 2 * (value - quotient * divisor);
  return twiceRest >= divisor ? quotient + 1 : twiceRest <= -divisor ? quotient - 1 : quotient + 0;
}

function divideRoundingWide(value: Exact, divisor: Exact): Exact {
  const wide = BigInt(divisor);
  return toExact((2n * BigInt(value) + (value < 0 ? -wide : wide)) / (2n * wide));
}

/** Divides by a positive number, rounding down. */
export function divideFlooring(value: Exact, divisor: Exact): Exact {
  if (typeof value === 'number' && typeof divisor === 'number') return Math.floor(value / divisor) + 0;
  const wide = BigInt(divisor);
  return toExact((BigInt(value) - (value < 0 ? wide - 1n : 0n)) / wide);
}

export function negateExact(value: Exact): Exact {
  return typeof value === 'number' ? 0 - value : -value;
}

/** The value if it lies between the bounds, both included, and otherwise null. */
export function exactWithin(value: Exact, min: Exact, max: Exact): Exact | null {
  return value >= min && value <= max ? value : null;
}

/** The same for bounds that take in every safe integer. Comparing a number with a bigint is slow. */
export function wideWithin(value: Exact, min: Exact, max: Exact): Exact | null {
  return typeof value === 'number' || (value >= min && value <= max) ? value : null;
}

export function overflow(what: string): never {
  return fail('EXECUTION', `Arithmetic overflow in ${what}`);
}

/** The nearest double. `divisor` is ten to the `scale`, which is at most 22. */
export function decimalAsFloat(value: Exact, divisor: number, scale: number): number {
  return typeof value === 'number' ? value / divisor : wideDecimalAsFloat(value, scale);
}

export function wideDecimalAsFloat(value: Exact, scale: number): number {
  return Number(`${value}e${-scale}`);
}

/**
 * The unscaled decimal, or null for NaN and the infinities. `factor` is ten to the `scale`.
 * Past 15 digits the product shows rounding noise, so there the shortest digits that name the float are taken.
 */
export function floatAsDecimal(value: number, factor: number, scale: number): Exact | null {
  const scaled = value * factor;
  if (Math.abs(scaled) < 1e15) return scaled < 0 ? 0 - Math.round(-scaled) : Math.round(scaled) + 0;
  return unusualTextAsDecimal(String(value), scale);
}

/** The unscaled decimal, rounded half away from zero, or null if the text is no number or absurdly large. */
export function textAsDecimal(text: string, scale: number): Exact | null {
  const negative = text.charCodeAt(0) === 45;
  let value = 0;
  let digits = 0;
  let point = -1;
  for (let index = negative ? 1 : 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 48;
    if (digit >= 0 && digit <= 9) {
      value = value * 10 + digit;
      digits++;
    } else if (digit === -2 && point < 0) point = digits;
    else return unusualTextAsDecimal(text, scale);
  }
  let missing = scale - (point < 0 ? 0 : digits - point);
  if (digits === 0 || missing < 0 || digits + missing > 15) return unusualTextAsDecimal(text, scale);
  for (; missing > 0; missing--) value *= 10;
  return negative ? 0 - value : value;
}

function unusualTextAsDecimal(text: string, scale: number): Exact | null {
  const parts = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text.trim());
  if (parts === null) return null;
  const [, sign, whole, fraction = '', exponent = '0'] = parts;
  if (whole === '' && fraction === '') return null;
  const digits = (whole + fraction).replace(/^0+/, '');
  const kept = digits.length - fraction.length + Number(exponent) + scale;
  if (digits === '' || kept < 0) return 0;
  if (kept > 80) return null;
  const head = digits.slice(0, kept).padEnd(kept, '0');
  const carry = digits.charAt(kept) >= '5' ? 1 : 0;
  const size = kept <= 15 ? Number(head) + carry : toExact(BigInt(head) + BigInt(carry));
  return sign === '-' ? negateExact(size) : size;
}

export function decimalAsText(value: Exact, scale: number): string {
  if (scale <= 0) return value === 0 ? '0' : value + '0'.repeat(-scale);
  const digits = String(value < 0 ? -value : value).padStart(scale + 1, '0');
  return `${value < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

export function dividedByZero(): never {
  return fail('EXECUTION', 'Divide by zero');
}
