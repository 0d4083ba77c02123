import { divideExact, toExact } from '../../src/runtime/exact.js';
import { floatAsInteger, roundToHalf, textAsFloat, textAsInteger } from '../../src/runtime/scalar/conversion.js';
import {
  decimalAsFloat,
  divideRounding,
  exactPowerOfTen,
  exactWithin,
  floatAsDecimal,
  floatPowerOfTen,
  textAsDecimal,
  wideDecimalAsFloat,
  wideWithin,
} from '../../src/runtime/scalar/decimal.js';
import type { DecimalType, FloatType, IntType, SqlType } from '../../src/types/sql-type.js';
import { type Code, js } from '../code/code.js';
import { type Bounded, exactConstant, exactProduct } from './exact.js';
import type { Computed, Operand } from './operand.js';
import { isInt32, isSafe, isWithin, type Range, rangeOfType } from './range.js';
import { inlineWords, nearCode } from './words.js';

/** A conversion whose code gives `null`, if it is `partial`, for a value that does not fit. */
export interface Attempt extends Computed {
  readonly partial?: boolean;
}

type ExactType = IntType | DecimalType;

export const scaleOf = (type: SqlType): number => (type.kind === 'decimal' ? type.scale : 0);

/** The smallest and the largest unscaled value of a type. */
export function limitsOf(type: ExactType): readonly [bigint, bigint] {
  if (type.kind === 'decimal') return [1n - 10n ** BigInt(type.precision), 10n ** BigInt(type.precision) - 1n];
  const count = 1n << BigInt(type.bits);
  return type.signed ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
}

/** Keeps a value between two limits, with no check where its range proves that it is. The code is written once. */
export function limited({ code, range }: Bounded, [min, max]: readonly [bigint, bigint]): Attempt & Bounded {
  const limits = { min: Number(min), max: Number(max) };
  if (isWithin(range, limits)) return { code, range };
  const takesAllSafe = limits.min < -Number.MAX_SAFE_INTEGER && limits.max > Number.MAX_SAFE_INTEGER;
  const clamp = (bound: number): number => Math.min(Math.max(bound, limits.min), limits.max);
  const upper = isSafe(range) ? Math.min(limits.max, Number.MAX_SAFE_INTEGER) : toExact(max);
  return {
    code: js`${takesAllSafe ? wideWithin : exactWithin}(${code}, ${toExact(min)}, ${upper})`,
    range: { min: clamp(range.min), max: clamp(range.max) },
    partial: true,
  };
}

/** The range of a quotient by a positive constant, which `round` makes an integer. */
export function dividedRange(range: Range, divisor: number, round: (quotient: number) => number): Range {
  const limit = Number.MAX_SAFE_INTEGER;
  // A bound that is only near must not turn into one that is trusted.
  const min = range.min < -limit ? -Infinity : round(Math.min(range.min, limit) / divisor);
  const max = range.max > limit ? Infinity : round(Math.max(range.max, -limit) / divisor);
  return { min: min + 0, max: max + 0 };
}

/** Drops the last `digits` digits. */
export function truncatedDigits({ code, range }: Bounded, digits: number): Bounded {
  const divisor = exactPowerOfTen(digits);
  const result = dividedRange(range, Number(divisor), Math.trunc);
  if (!isSafe(range) || typeof divisor !== 'number')
    return { code: js`${divideExact}(${code}, ${divisor})`, range: result };
  return {
    code: isInt32(result) ? js`((${code} / ${divisor}) | 0)` : js`(Math.trunc(${code} / ${divisor}) + 0)`,
    range: result,
  };
}

/** Moves the decimal point by `digits` places: to the right exactly, to the left rounding half away from zero. */
export function rescaled(value: Bounded, digits: number): Bounded {
  if (digits === 0) return value;
  if (digits > 0) return exactProduct(value, exactConstant(exactPowerOfTen(digits)));
  const divisor = exactPowerOfTen(-digits);
  const outward = (quotient: number): number => Math.sign(quotient) * Math.round(Math.abs(quotient));
  return {
    code: js`${divideRounding}(${value.code}, ${divisor})`,
    range: dividedRange(value.range, Number(divisor), outward),
  };
}

/** Rounds a double to a float's width. */
export function roundedTo({ bits }: FloatType, code: Code): Code {
  return bits === 64 ? code : bits === 32 ? js`Math.fround(${code})` : js`${roundToHalf}(${code})`;
}

/** An integer or a decimal as the nearest double. The code is written once. */
export function asDouble(value: Bounded, scale: number): Code {
  const { code, range } = value;
  const words = inlineWords(value);
  if (scale === 0 && words) return nearCode(words);
  if (scale === 0) return isSafe(range) ? code : js`Number(${code})`;
  if (scale < 0 || scale > 22) return js`${wideDecimalAsFloat}(${code}, ${scale})`;
  const divisor = floatPowerOfTen(scale);
  return isSafe(range) ? js`(${code} / ${divisor})` : js`${decimalAsFloat}(${code}, ${divisor}, ${scale})`;
}

export function toFloat(operand: Operand, to: FloatType): Attempt {
  const { type: from, code } = operand;
  switch (from.kind) {
    case 'boolean':
      return { code: js`(${code} ? 1 : 0)` };
    case 'float':
      return { code: from.bits <= to.bits ? code : roundedTo(to, code) };
    case 'string':
      return { code: js`${textAsFloat}(${code}, ${to.bits})`, partial: true };
    default:
      return { code: roundedTo(to, asDouble(operand, scaleOf(from))) };
  }
}

export function toExactType(operand: Operand, to: ExactType): Attempt {
  const { type: from, code } = operand;
  const [limits, scale] = [limitsOf(to), scaleOf(to)];
  // `exactWithin` hands a null on, since it gives either its argument or null.
  const parsed = (value: Code): Attempt => ({
    ...limited({ code: value, range: { min: -Infinity, max: Infinity } }, limits),
    partial: true,
  });
  switch (from.kind) {
    case 'boolean':
      return limited(rescaled({ code: js`(${code} ? 1 : 0)`, range: { min: 0, max: 1 } }, scale), limits);
    case 'string':
      return parsed(to.kind === 'int' ? js`${textAsInteger}(${code})` : js`${textAsDecimal}(${code}, ${scale})`);
    case 'float': {
      if (to.kind === 'decimal') return parsed(js`${floatAsDecimal}(${code}, ${floatPowerOfTen(scale)}, ${scale})`);
      if (to.bits === 64) return parsed(js`${floatAsInteger}(${code})`);
      const { min, max } = rangeOfType(to);
      return {
        code: js`(${code} > ${min - 1} && ${code} < ${max + 1} ? Math.trunc(${code}) + 0 : null)`,
        partial: true,
      };
    }
    default: {
      const digits = scale - scaleOf(from);
      const value = to.kind === 'int' && digits < 0 ? truncatedDigits(operand, -digits) : rescaled(operand, digits);
      return exactCastCanFail(from as ExactType, to) ? limited(value, limits) : value;
    }
  }
}

/** Judged by the types alone. A decimal is taken at its word here, so widening one is never checked. */
export function exactCastCanFail(from: ExactType, to: ExactType): boolean {
  const digits = scaleOf(to) - scaleOf(from);
  const [[min, max], [lowest, highest]] = [limitsOf(from), limitsOf(to)];
  const power = 10n ** BigInt(Math.abs(digits));
  const carry = to.kind === 'decimal' ? 1n : 0n;
  if (digits < 0) return min / power - carry < lowest || max / power + carry > highest;
  return min * power < lowest || max * power > highest;
}
