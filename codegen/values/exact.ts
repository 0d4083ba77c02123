import { addExact, multiplyExact, subtractExact } from '../../src/runtime/exact.js';
import type { Value } from '../../src/runtime/value.js';
import { type Code, type Helper, join, js } from '../code/code.js';
import { isSafe, type Range } from './range.js';
import type { TwoWords } from './words.js';
import { computedInWords, rangeWithin64Bits, wordSum } from './words.js';

/** Code for an exact value. The operations here never wrap, and use each operand once. */
export interface Bounded {
  readonly code: Code;
  readonly range: Range;
  /** For a value that may be a bigint: plain arithmetic that gives it, as a safe integer, while all of `when` hold. */
  readonly quick?: Quick;
  /** For a value that fits 64 bits: a way to it that makes no bigint. Read it through `twoWordsOf`. */
  readonly words?: TwoWords;
  /** Present if the value is a literal. */
  readonly constant?: Value;
}

interface Quick {
  readonly when: readonly Code[];
  readonly code: Code;
}

function quickOf({ code, range, quick }: Bounded): Quick | undefined {
  if (isSafe(range)) return { when: [], code };
  return quick ?? (/^[A-Za-z]\w*$/.test(code.text) ? { when: [js`typeof ${code} === "number"`], code } : undefined);
}

function guarded(
  helper: Helper,
  a: Bounded,
  b: Bounded,
  range: Range,
  plain: (left: Code, right: Code) => Code,
): Bounded {
  const [left, right] = [quickOf(a), quickOf(b)];
  const code = js`${helper}(${a.code}, ${b.code})`;
  if (!left || !right) return { code, range };
  const result = plain(left.code, right.code);
  const when = [...left.when, ...right.when, js`Math.abs${result} <= ${Number.MAX_SAFE_INTEGER}`];
  return { code, range, quick: { when, code: result } };
}

/**
 * `finished` is `exact` after a wrap or a check that leaves safe integers alone. This tries `exact`'s quick way first.
 * Written in place, the slow way is code that V8 has never seen run, so it boxes no number for its sake.
 */
export function quickly({ quick }: Bounded, finished: Bounded): Bounded {
  if (!quick) return finished;
  return { code: js`(${join(quick.when, js` && `)} ? ${quick.code} : ${finished.code})`, range: finished.range };
}

export function exactConstant(value: number | bigint): Bounded {
  const range = { min: Number(value), max: Number(value) };
  return { code: js`${isSafe(range) ? Number(value) : value}`, range, constant: value };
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

/** A sum or difference of words that surely fits them. */
function inWords(a: Bounded, b: Bounded, isMinus: boolean): Bounded | undefined {
  const split = wordSum(a, b, isMinus);
  const { min, max } = isMinus ? { min: -b.range.max, max: -b.range.min } : b.range;
  const range = rangeWithin64Bits({ min: a.range.min + min, max: a.range.max + max });
  return split && range && computedInWords(range, split);
}

export function exactSum(a: Bounded, b: Bounded): Bounded {
  const wide = inWords(a, b, false);
  if (wide) return wide;
  const [left, right] = [open(a.range), open(b.range)];
  const range = { min: left.min + right.min, max: left.max + right.max };
  const plain = (x: Code, y: Code): Code => js`(${x} + ${y})`;
  return isSafe(range) ? { code: plain(a.code, b.code), range } : guarded(addExact, a, b, range, plain);
}

export function exactDifference(a: Bounded, b: Bounded): Bounded {
  const wide = inWords(a, b, true);
  if (wide) return wide;
  const [left, right] = [open(a.range), open(b.range)];
  const range = { min: left.min - right.max, max: left.max - right.min };
  const plain = (x: Code, y: Code): Code => js`(${x} - ${y})`;
  return isSafe(range) ? { code: plain(a.code, b.code), range } : guarded(subtractExact, a, b, range, plain);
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
    return guarded(multiplyExact, a, b, range, (x, y) => js`(${x} * ${y} + 0)`);
  }
  // Adding zero turns -0 into 0.
  const mayBeNegativeZero = (left.min < 0 && right.min <= 0) || (right.min < 0 && left.min <= 0);
  return { code: mayBeNegativeZero ? js`(${a.code} * ${b.code} + 0)` : js`(${a.code} * ${b.code})`, range };
}
