// Our arithmetic in Spark's. Under its ANSI mode an overflow is an error, so wrapping is spelled out. Its decimals
// round a quotient, and give up places beyond the sixth when a result would have more than 38 digits; each form here
// is arranged so that only zeros can be lost. What no longer fits then fails the query.

import { limitsOf } from '../../../codegen/values/cast-number.js';
import type { Expr } from '../../plan/expr.js';
import type { Exact } from '../../runtime/value.js';
import type { DecimalType, FloatType, IntType } from '../../types/sql-type.js';
import { cast, refuse, sharing } from './text.js';
import { sparkType } from './types.js';

export type Operator = '+' | '-' | '*' | '/' | '%';

export interface Term {
  readonly expr: Expr;
  readonly text: string;
}

const MOST_DIGITS = 38;
const KEPT_PLACES = 6;
const WHOLE = 'DECIMAL(38, 0)';
const TRY_NAMES = { '+': 'try_add', '-': 'try_subtract', '*': 'try_multiply' };

const absolute = (value: bigint): bigint => (value < 0n ? -value : value);

/** No value of an integer expression is further from zero. */
export function magnitudeOf(expr: Expr): bigint {
  if (expr.kind === 'literal') return absolute(BigInt((expr.value ?? 0) as Exact));
  const [min, max] = limitsOf(expr.type as IntType);
  const most = min < 0n ? -min : max;
  let known = most;
  if (expr.kind === 'cast' && expr.operand.type.kind === 'int') known = magnitudeOf(expr.operand);
  if (expr.kind === 'call' && Object.hasOwn(TRY_NAMES, expr.fn.name) && expr.args[0].type.kind === 'int')
    known = combined(expr.fn.name, expr.args[0], expr.args[1]);
  if (known > most) return most;
  return known;
}

const combined = (operator: string, a: Expr, b: Expr): bigint =>
  operator === '*' ? magnitudeOf(a) * magnitudeOf(b) : magnitudeOf(a) + magnitudeOf(b);

/** The low bits of a whole decimal. */
export function wrapped64(text: string, type: IntType): string {
  const low = `pmod(${text}${type.signed ? ` + ${2n ** 63n}BD` : ''}, ${2n ** 64n}BD)`;
  return cast(type.signed ? `${low} - ${2n ** 63n}BD` : low, sparkType(type));
}

export function integerArithmetic(operator: Operator, a: Term, b: Term, type: IntType): string {
  const name = sparkType(type);
  const isDecimal = type.bits === 64 && !type.signed;
  if (operator === '%') return `(${a.text} % ${b.text})`;
  if (operator === '/') return cast(isDecimal ? wholeQuotient(a.text, b.text) : `${a.text} div ${b.text}`, name);
  const most = combined(operator, a.expr, b.expr);
  if (most <= limitsOf(type)[1] && (type.signed || operator !== '-'))
    return isDecimal ? cast(`${a.text} ${operator} ${b.text}`, name) : `(${a.text} ${operator} ${b.text})`;
  if (type.bits < 64 && most < 2n ** 63n) {
    const [wide, spare] = [`(${cast(a.text, 'BIGINT')} ${operator} ${b.text})`, 64 - type.bits];
    return cast(
      type.signed ? `shiftright(shiftleft(${wide}, ${spare}), ${spare})` : `${wide} & ${2 ** type.bits - 1}L`,
      name,
    );
  }
  if (type.bits < 64 || most + 2n ** 63n >= 10n ** 38n) refuse("the product may outgrow Spark's decimals");
  const exact = (x: string, y: string): string => wrapped64(`${cast(x, 'DECIMAL(20, 0)')} ${operator} ${y}`, type);
  if (isDecimal) return exact(a.text, b.text);
  return sharing([a.text, b.text], (x, y) => `coalesce(${TRY_NAMES[operator]}(${x}, ${y}), ${exact(x, y)})`);
}

export function floatArithmetic(operator: Operator, a: Term, b: Term, type: FloatType): string {
  const plain = (x: string, y: string): string => `(${x} ${operator} ${y})`;
  if (operator !== '/' && operator !== '%') return plain(a.text, b.text);
  // Spark refuses a zero divisor. Its reciprocal is the infinity of the same sign.
  const byZero = (x: string, y: string): string => `${x} * ${operator === '/' ? `pow(${y}, -1)` : "double('NaN')"}`;
  const text =
    b.expr.kind === 'literal' && b.expr.value !== 0
      ? plain(a.text, b.text)
      : sharing([a.text, b.text], (x, y) => `IF(${y} = 0, ${byZero(x, y)}, ${plain(x, y)})`);
  return type.bits === 32 ? cast(text, 'FLOAT') : text;
}

/** A decimal times a power of ten that leaves it whole. */
function scaledUp(text: string, places: number): string {
  if (places >= MOST_DIGITS) refuse("the operands have too many places for Spark's decimals");
  return cast(places === 0 ? text : `${text} * 1${'0'.repeat(places)}BD`, WHOLE);
}

/** The decimal whose unscaled value a whole number is. */
export function scaledDown(text: string, type: DecimalType, digits = type.precision): string {
  const { scale } = type;
  if (scale === 0) return cast(text, sparkType(type));
  if (scale > KEPT_PLACES && digits + scale >= MOST_DIGITS)
    return cast(`concat(${cast(cast(text, WHOLE), 'STRING')}, 'E-${scale}')`, sparkType(type));
  return cast(`${cast(text, `DECIMAL(${digits}, 0)`)} * 0.${'1'.padStart(scale, '0')}BD`, sparkType(type));
}

const wholeQuotient = (dividend: string, divisor: string): string =>
  sharing([dividend, divisor], (x, y) => `((${x} - ${x} % ${y}) / ${y})`);

/** Truncated to the places of `type`, which are no fewer than the dividend's. */
export function decimalQuotient(dividend: string, divisor: string, divisorScale: number, type: DecimalType): string {
  const [x, y] = [scaledUp(dividend, type.scale + divisorScale), scaledUp(divisor, divisorScale)];
  // `div` gives a BIGINT.
  return scaledDown(type.precision <= 18 ? `${x} div ${y}` : wholeQuotient(x, y), type);
}

/** Spark's own minus sign, which its `abs` uses too, rounds to this many digits. */
const NEGATED_DIGITS = 34;

export function negatedDecimal(text: string, type: DecimalType): string {
  if (type.precision <= NEGATED_DIGITS) return `(-${text})`;
  if (type.precision < MOST_DIGITS || type.scale <= KEPT_PLACES) return cast(`0BD - ${text}`, sparkType(type));
  // A difference would lose a place.
  const flipped = `replace(concat('-', ${cast(text, 'STRING')}), '--', '')`;
  return cast(flipped, sparkType(type));
}

export function absoluteDecimal(text: string, type: DecimalType): string {
  if (type.precision <= NEGATED_DIGITS) return `abs(${text})`;
  return sharing([text], (x) => `IF(${x} < 0BD, ${negatedDecimal(x, type)}, ${x})`);
}

export function decimalArithmetic(operator: Operator, a: Term, b: Term, type: DecimalType): string {
  const [left, right] = [a.expr.type, b.expr.type] as DecimalType[];
  if (operator === '/') return decimalQuotient(a.text, b.text, right.scale, type);
  if (operator === '%' || type.precision < MOST_DIGITS || type.scale <= KEPT_PLACES)
    return `(${a.text} ${operator} ${b.text})`;
  if (operator === '*') return scaledDown(`${scaledUp(a.text, left.scale)} * ${scaledUp(b.text, right.scale)}`, type);
  if (type.scale === MOST_DIGITS) refuse("the operands have too many places for Spark's decimals");
  const narrower = `DECIMAL(${MOST_DIGITS - 1}, ${type.scale})`;
  return `(${cast(a.text, narrower)} ${operator} ${cast(b.text, narrower)})`;
}
