import { rangeOfType } from '../../../codegen/values/range.js';
import { constantOffset } from '../../../codegen/values/ticks.js';
import type { Cast, Comparison, Expr, InList } from '../../plan/expr.js';
import { comparison, literal } from '../../plan/expr-tree.js';
import { toExact } from '../../runtime/exact.js';
import type { Exact, Value } from '../../runtime/value.js';
import { type SqlType, TICKS_PER_SECOND, withoutDictionary } from '../../types/sql-type.js';
import { sameType } from '../../types/type-name.js';

const INTEGER_DIGITS = { 8: 3, 16: 5, 32: 10, 64: 19 };
const SECONDS_PER_DAY = 86_400n;

/** For a cast that loses nothing and keeps the order: what it multiplies the stored number by. */
function factorOf({ operand: { type: from }, type: to, lenient }: Cast): bigint | undefined {
  if (from.kind === 'int' && to.kind === 'int') {
    return (to.signed || !from.signed) && to.bits >= from.bits * (to.signed === from.signed ? 1 : 2) ? 1n : undefined;
  }
  if (from.kind === 'int' && to.kind === 'float') return to.bits === 64 && from.bits <= 32 ? 1n : undefined;
  if (lenient) return undefined;
  if ((from.kind === 'int' || from.kind === 'decimal') && to.kind === 'decimal') {
    const [digits, scale] =
      from.kind === 'int' ? [INTEGER_DIGITS[from.bits], 0] : [from.precision - from.scale, from.scale];
    // At the greatest precision the cast comes from a coercion that ran out of digits. The comparison needs none.
    const fits = to.precision - to.scale >= digits || to.precision === 38 || to.precision === 76;
    return fits && to.scale >= scale ? 10n ** BigInt(to.scale - scale) : undefined;
  }
  if (to.kind !== 'timestamp') return undefined;
  const ticks = BigInt(TICKS_PER_SECOND[to.unit]);
  if (from.kind === 'date') return from.bits === 32 && constantOffset(to) === 0 ? ticks * SECONDS_PER_DAY : undefined;
  // Only a wall clock that is read in a zone away from UTC moves.
  if (from.kind !== 'timestamp' || (from.zone === null && constantOffset(to) !== 0)) return undefined;
  return ticks / BigInt(TICKS_PER_SECOND[from.unit]) || undefined;
}

/** Whether a cast changes only how its values are laid out in Arrow. */
export function keepsValues(from: SqlType, to: SqlType): boolean {
  return (from.kind === 'string' && to.kind === 'string') || sameType(withoutDictionary(from), withoutDictionary(to));
}

export function holdsInteger(type: SqlType, value: Exact): boolean {
  if (type.kind === 'decimal') return Math.abs(Number(value)) < 10 ** type.precision;
  const { min, max } = type.kind === 'timestamp' ? { min: -(2 ** 63), max: 2 ** 63 } : rangeOfType(type);
  return typeof value === 'number' ? value >= min && value <= max : value >= min && value < max;
}

/** The greatest value of the operand's type whose cast is not above `value`, and whether its cast is equal to it. */
function uncast(cast: Cast, value: Value): { value: Value; exact: boolean } | undefined {
  const from = cast.operand.type;
  if (value === null || keepsValues(from, cast.type)) return { value, exact: true };
  if (from.kind === 'float' && cast.type.kind === 'float') {
    return from.bits === 32 && cast.type.bits === 64 && Math.fround(value as number) === value
      ? { value, exact: true }
      : undefined;
  }
  const factor = factorOf(cast);
  if (factor === undefined || !Number.isFinite(Number(value))) return undefined;
  const whole = typeof value === 'number' ? BigInt(Math.floor(value)) : (value as bigint);
  const remainder = ((whole % factor) + factor) % factor;
  const floor = toExact((whole - remainder) / factor);
  const exact = remainder === 0n && (typeof value !== 'number' || Number.isInteger(value));
  return holdsInteger(from, floor) ? { value: floor, exact } : undefined;
}

/**
 *     CAST(price AS Decimal(30, 15)) < 0.055   =>   price <= 0.05
 *
 * The column is then compared as it is stored, and a source can skip data by it.
 */
export function unwrapComparison(expr: Comparison): Expr {
  const { operator, left, right } = expr;
  if (left.kind !== 'cast') return expr;
  if (right.kind === 'cast' && sameType(left.operand.type, right.operand.type)) {
    const lossless = keepsValues(left.operand.type, left.type) || (factorOf(left) && factorOf(right));
    return lossless ? unwrapComparison(comparison(operator, left.operand, right.operand)) : expr;
  }
  const bound = right.kind === 'literal' ? uncast(left, right.value) : undefined;
  if (!bound) return expr;
  const rounded =
    operator === '<' || operator === '<=' ? '<=' : operator === '>' || operator === '>=' ? '>' : undefined;
  const unwrapped = bound.exact ? operator : rounded;
  return unwrapped
    ? unwrapComparison(comparison(unwrapped, left.operand, literal(bound.value, left.operand.type)))
    : expr;
}

export function unwrapList(expr: InList): InList {
  const { operand } = expr;
  if (operand.kind !== 'cast') return expr;
  const values: Value[] = [];
  for (const value of expr.values) {
    const bound = uncast(operand, value);
    if (!bound?.exact) return expr;
    values.push(bound.value);
  }
  return unwrapList({ ...expr, operand: operand.operand, values });
}
