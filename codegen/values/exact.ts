import { addExact, multiplyExact, subtractExact } from '../../src/runtime/exact.js';
import { type Code, js } from '../code/code.js';
import { isSafe, type Range } from './range.js';

/** Code for an exact value. The operations here never wrap, and use each operand once. */
export interface Bounded {
  readonly code: Code;
  readonly range: Range;
}

export function exactConstant(value: number | bigint): Bounded {
  const range = { min: Number(value), max: Number(value) };
  return { code: js`${isSafe(range) ? Number(value) : value}`, range };
}

function bounds(corners: readonly number[]): Range {
  // Zero times an infinite bound is zero.
  const values = corners.map((corner) => corner || 0);
  return { min: Math.min(...values), max: Math.max(...values) };
}

/** Bounds that are only near could cancel out into a safe range that is not true, so they stay open. */
function open({ min, max }: Range): Range {
  const limit = Number.MAX_SAFE_INTEGER;
  return { min: min < -limit ? -Infinity : Math.min(min, limit), max: max > limit ? Infinity : Math.max(max, -limit) };
}

export function exactSum(a: Bounded, b: Bounded): Bounded {
  const [left, right] = [open(a.range), open(b.range)];
  const range = { min: left.min + right.min, max: left.max + right.max };
  return { code: isSafe(range) ? js`(${a.code} + ${b.code})` : js`${addExact}(${a.code}, ${b.code})`, range };
}

export function exactDifference(a: Bounded, b: Bounded): Bounded {
  const [left, right] = [open(a.range), open(b.range)];
  const range = { min: left.min - right.max, max: left.max - right.min };
  return { code: isSafe(range) ? js`(${a.code} - ${b.code})` : js`${subtractExact}(${a.code}, ${b.code})`, range };
}

export function exactProduct(a: Bounded, b: Bounded): Bounded {
  const [left, right] = [open(a.range), open(b.range)];
  if (right.min === 1 && right.max === 1 && b.code.text === '1') return a;
  if (
    /^\d+$/.test(a.code.text) &&
    /^\d+$/.test(b.code.text) &&
    Number.isSafeInteger(Number(a.code.text) * Number(b.code.text))
  ) {
    return exactConstant(Number(a.code.text) * Number(b.code.text));
  }
  const range = bounds([left.min * right.min, left.min * right.max, left.max * right.min, left.max * right.max]);
  if (!isSafe(range) || !isSafe(left) || !isSafe(right)) {
    return { code: js`${multiplyExact}(${a.code}, ${b.code})`, range };
  }
  // Adding zero turns -0 into 0.
  const mayBeNegativeZero = (left.min < 0 && right.min <= 0) || (right.min < 0 && left.min <= 0);
  return { code: mayBeNegativeZero ? js`(${a.code} * ${b.code} + 0)` : js`(${a.code} * ${b.code})`, range };
}
