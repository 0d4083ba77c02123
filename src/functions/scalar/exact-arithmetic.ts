import { type Code, join, js } from '../../../codegen/code/code.js';
import { limited, limitsOf } from '../../../codegen/values/cast-number.js';
import type { Bounded } from '../../../codegen/values/exact.js';
import { isInt32, isSafe, isWithin, type Range, rangeOfType, UNBOUNDED } from '../../../codegen/values/range.js';
import { inlineWords } from '../../../codegen/values/words.js';
import { divideExact, remainderExact, wrapInt64, wrapUint64 } from '../../runtime/exact.js';
import { dividedByZero, negateExact, overflow } from '../../runtime/scalar/decimal.js';
import { dividesWords, remainderWords } from '../../runtime/words.js';
import type { DecimalType, DurationType, IntType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';

/** The largest absolute value in a range. */
export const magnitude = ({ min, max }: Range): number => Math.max(-min, max);

export const mayBeZero = ({ min, max }: Range): boolean => min <= 0 && max >= 0;

/** Keeps the low bits of a number, as a type of at most 32 bits holds them. */
export function lowBits(code: Code, { bits, signed }: IntType): Code {
  if (bits === 32) return signed ? js`(${code} | 0)` : js`(${code} >>> 0)`;
  return signed ? js`((${code} << ${32 - bits}) >> ${32 - bits})` : js`(${code} & ${2 ** bits - 1})`;
}

/** Wraps around at the type's width, unless the range shows that the value fits. */
export function wrapped(value: Bounded, type: IntType): Bounded {
  const range = rangeOfType(type);
  if (isWithin(value.range, range)) return value;
  if (type.bits < 64) return { code: lowBits(value.code, type), range };
  // Bounds that are only near still rule out wrapping if they are far from the edge.
  if (value.range.min >= range.min / 2 && value.range.max <= range.max / 2) return value;
  return { code: js`${type.signed ? wrapInt64 : wrapUint64}(${value.code})`, range };
}

/** Fails for a value outside the type: beyond an integer's width, or a decimal's precision. */
export function checked(value: Bounded, type: IntType | DecimalType, operation: string): Bounded {
  return checkedWithin(value, limitsOf(type), `${operation} of ${typeName(type)}`);
}

/** Fails for a decimal or a duration that its bits cannot hold. Arithmetic does not enforce the precision, as in Arrow. */
export function checkedWidth(value: Bounded, type: DecimalType | DurationType, operation: string): Bounded {
  const half = 1n << BigInt(type.kind === 'decimal' ? type.bits - 1 : 63);
  if (magnitude(value.range) < Number(half / 2n)) return value;
  return checkedWithin(value, [-half, half - 1n], `${operation} of ${typeName(type)}`);
}

function checkedWithin(value: Bounded, limits: readonly [bigint, bigint], what: string): Bounded {
  const { code, range, partial } = limited(value, limits);
  return { code: partial ? js`(${code} ?? ${overflow}(${what}))` : code, range };
}

export function negated({ code, range }: Bounded): Bounded {
  return {
    code: isSafe(range) ? js`(0 - ${code})` : js`${negateExact}(${code})`,
    range: { min: 0 - range.max, max: 0 - range.min },
  };
}

function guarded(divisor: Bounded, code: Code): Code {
  return mayBeZero(divisor.range) ? js`(${divisor.code} === 0 ? ${dividedByZero}() : ${code})` : code;
}

/** Truncates toward zero. The divisor may be written twice. */
export function quotient(a: Bounded, b: Bounded): Bounded {
  if (!isSafe(a.range)) {
    const range = a.range.min >= 0 && b.range.min >= 0 ? { min: 0, max: Infinity } : UNBOUNDED;
    return { code: js`${divideExact}(${a.code}, ${b.code})`, range };
  }
  const divisors = [b.range.min, b.range.max, -1, 1].filter(
    (end) => end !== 0 && end >= b.range.min && end <= b.range.max,
  );
  const corners = divisors.flatMap((divisor) => [Math.trunc(a.range.min / divisor), Math.trunc(a.range.max / divisor)]);
  const range = corners.length > 0 ? { min: Math.min(...corners) + 0, max: Math.max(...corners) + 0 } : a.range;
  if (!isSafe(b.range)) return { code: js`${divideExact}(${a.code}, ${b.code})`, range };
  const code = isInt32(range) ? js`((${a.code} / ${b.code}) | 0)` : js`(Math.trunc(${a.code} / ${b.code}) + 0)`;
  return { code: guarded(b, code), range };
}

/** Has the sign of the dividend. Both operands may be written twice. */
export function remainder(a: Bounded, b: Bounded): Bounded {
  const most = isSafe(b.range) ? Math.max(magnitude(b.range) - 1, 0) : Infinity;
  const range = { min: Math.max(Math.min(a.range.min, 0), 0 - most), max: Math.min(Math.max(a.range.max, 0), most) };
  const words = typeof b.constant === 'number' && dividesWords(b.constant) && inlineWords(a);
  if (words) return { code: js`${remainderWords}(${join(words)}, ${b.code})`, range };
  if (!isSafe(a.range) || !isSafe(b.range)) return { code: js`${remainderExact}(${a.code}, ${b.code})`, range };
  // On doubles `%` is a slow library call, where a division and a product are exact too.
  const code =
    isInt32(a.range) && isInt32(b.range)
      ? js`((${a.code} % ${b.code}) | 0)`
      : js`(${a.code} - Math.trunc(${a.code} / ${b.code}) * ${b.code})`;
  return { code: guarded(b, code), range };
}
