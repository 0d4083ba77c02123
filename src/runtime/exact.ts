import { fail } from './errors.js';
import type { Exact } from './value.js';

// The fast paths are short enough for V8 to inline. A double result within the safe range is exact,
// because rounding is monotonic: a true result beyond the range never rounds back into it.

/** Puts a bigint into canonical form. */
export function toExact(value: bigint): Exact {
  return value >= -9007199254740991n && value <= 9007199254740991n ? Number(value) : value;
}

export function addExact(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a + b) <= 9007199254740991) return a + b;
  return toExact(BigInt(a) + BigInt(b));
}

export function subtractExact(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= 9007199254740991) return a - b;
  return toExact(BigInt(a) - BigInt(b));
}

export function multiplyExact(a: Exact, b: Exact): Exact {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a * b) <= 9007199254740991) return a * b + 0;
  return toExact(BigInt(a) * BigInt(b));
}

/** Truncates toward zero. */
export function divideExact(a: Exact, b: Exact): Exact {
  if (b === 0) fail('EXECUTION', 'Divide by zero');
  // A quotient of safe integers is never close enough to the next integer to round up to it.
  return typeof a === 'number' && typeof b === 'number' ? Math.trunc(a / b) + 0 : toExact(BigInt(a) / BigInt(b));
}

/** Takes the sign of the dividend. */
export function remainderExact(a: Exact, b: Exact): Exact {
  if (b === 0) fail('EXECUTION', 'Divide by zero');
  return typeof a === 'number' && typeof b === 'number' ? (a % b) + 0 : toExact(BigInt(a) % BigInt(b));
}

export function wrapInt64(value: Exact): Exact {
  return typeof value === 'number' ? value : toExact(BigInt.asIntN(64, value));
}

export function wrapUint64(value: Exact): Exact {
  return typeof value === 'number' && value >= 0 ? value : toExact(BigInt.asUintN(64, BigInt(value)));
}
