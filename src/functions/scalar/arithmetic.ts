import { type Code, js } from '../../../codegen/code/code.js';
import { rescaled, roundedTo } from '../../../codegen/values/cast-number.js';
import { type Bounded, exactDifference, exactProduct, exactSum, quickly } from '../../../codegen/values/exact.js';
import type { Computed, Operand } from '../../../codegen/values/operand.js';
import { isSafe, rangeOfType } from '../../../codegen/values/range.js';
import { computedInWords, twoWordsOf, wordSum } from '../../../codegen/values/words.js';
import { QueryError } from '../../runtime/errors.js';
import { isTemporal } from '../../types/castability.js';
import { asDecimal, MAX_PRECISION, widerNumber } from '../../types/coercion.js';
import {
  type DecimalType,
  decimalType,
  FLOAT64,
  INT64,
  type IntType,
  isNumeric,
  type SqlType,
  withoutDictionary,
} from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { type Argument, type Call, type Resolution, type ScalarFunction, scalar } from '../definition.js';
import { compileTemporalArithmetic, resolveTemporalArithmetic } from '../temporal/arithmetic.js';
import { checked, checkedWidth, lowBits, negated, quotient, remainder, wrapped } from './exact-arithmetic.js';

type Operator = '+' | '-' | '*' | '/' | '%';

const SYMBOLS: Record<Operator, Code> = { '+': js`+`, '-': js`-`, '*': js`*`, '/': js`/`, '%': js`%` };
const EXACT: Record<Operator, (a: Bounded, b: Bounded) => Bounded> = {
  '+': exactSum,
  '-': exactDifference,
  '*': exactProduct,
  '/': quotient,
  '%': remainder,
};

/** A decimal quotient has this many more places than the dividend. */
const QUOTIENT_PLACES = 4;

/** The precision and scale of a result, before they are cut to what the type's width allows. */
function decimalDigits(operator: Operator, a: DecimalType, b: DecimalType): [number, number] {
  const scale = Math.max(a.scale, b.scale);
  const wholeDigits = [a.precision - a.scale, b.precision - b.scale];
  switch (operator) {
    case '*':
      return [a.precision + b.precision + 1, a.scale + b.scale];
    case '/': {
      const places = Math.min(a.scale + QUOTIENT_PLACES, MAX_PRECISION[a.bits]);
      return [a.precision - a.scale + b.scale + places, places];
    }
    case '%':
      return [scale + Math.min(...wholeDigits), scale];
    default:
      return [scale + Math.max(...wholeDigits) + 1, scale];
  }
}

function resolveDecimals(operator: Operator, left: DecimalType, right: DecimalType): Resolution {
  const bits = Math.max(left.bits, right.bits) as DecimalType['bits'];
  const [a, b] = [
    { ...left, bits },
    { ...right, bits },
  ];
  const [precision, scale] = decimalDigits(operator, a, b);
  const most = MAX_PRECISION[bits];
  if (scale > most) {
    throw new QueryError(
      'TYPE',
      `${typeName(a)} ${operator} ${typeName(b)} would have more than ${most} decimal places`,
    );
  }
  return { args: [a, b], returns: decimalType(Math.min(Math.max(precision, scale, 1), most), scale, bits) };
}

function resolveArithmetic(operator: Operator, args: readonly Argument[]): Resolution | undefined {
  if (args.length !== 2) return undefined;
  const [left, right] = args.map(({ type }) => withoutDictionary(type));
  if (isTemporal(left) || isTemporal(right)) {
    return operator === '%' ? undefined : resolveTemporalArithmetic(operator, args);
  }
  const a = left.kind !== 'null' ? left : right.kind !== 'null' ? right : INT64;
  const b = right.kind !== 'null' ? right : a;
  if (!isNumeric(a) || !isNumeric(b)) return undefined;
  const hasFloat = a.kind === 'float' || b.kind === 'float';
  const type = hasFloat && (a.kind === 'decimal' || b.kind === 'decimal') ? FLOAT64 : widerNumber(a, b);
  if (type.kind !== 'decimal') return { args: [type, type], returns: type };
  const bits = a.kind === 'decimal' ? a.bits : b.kind === 'decimal' ? b.bits : 128;
  return a.kind === 'int' && b.kind === 'int'
    ? resolveDecimals(operator, type, type)
    : resolveDecimals(operator, asDecimal(a, bits), asDecimal(b, bits));
}

function integerCode(operator: Operator, a: Operand, b: Operand, type: IntType, isCompact: boolean): Bounded {
  const result = EXACT[operator](a, b);
  const wrapping = (operator === '+' || operator === '-') && !isSafe(result.range) && wordSum(a, b, operator === '-');
  if (wrapping) return twoWordsOf(result) ? result : computedInWords(rangeOfType(type), wrapping);
  if (operator === '%') return result;
  // Only the smallest value divided by -1 can overflow.
  if (operator === '/') return type.signed && b.range.min < 0 ? checked(result, type, 'a division') : result;
  if (operator === '*' && type.bits < 64 && !isSafe(result.range)) {
    return { code: lowBits(js`Math.imul(${a.code}, ${b.code})`, type), range: rangeOfType(type) };
  }
  return type.signed && type.bits === 64 && !isCompact ? quickly(result, wrapped(result, type)) : wrapped(result, type);
}

function decimalCode(operator: Operator, a: Operand, b: Operand, type: DecimalType, isCompact: boolean): Bounded {
  const [left, right] = [(a.type as DecimalType).scale, (b.type as DecimalType).scale];
  let shifts = [type.scale - left, type.scale - right];
  if (operator === '*') shifts = [0, 0];
  if (operator === '/') shifts = [Math.max(type.scale - left + right, 0), Math.max(left - right - type.scale, 0)];
  const result = EXACT[operator](rescaled(a, shifts[0]), rescaled(b, shifts[1]));
  const finished = checkedWidth(result, type, `'${operator}'`);
  return type.bits > 32 && !isCompact ? quickly(result, finished) : finished;
}

function compileArithmetic(operator: Operator, call: Call): Code | Computed {
  const { args, returns } = call;
  const [a, b] = args;
  if (operator !== '%' && args.some(({ type }) => isTemporal(type))) return compileTemporalArithmetic(operator, call);
  if (returns.kind === 'float') return roundedTo(returns, js`(${a.code} ${SYMBOLS[operator]} ${b.code})`);
  return returns.kind === 'int'
    ? integerCode(operator, a, b, returns, call.isCompact === true)
    : decimalCode(operator, a, b, returns as DecimalType, call.isCompact === true);
}

function cannotFail(operator: Operator, [a, b]: readonly SqlType[]): boolean {
  if (a.kind !== b.kind) return false;
  if (operator === '/' || operator === '%') return a.kind === 'float';
  if (a.kind === 'decimal') return decimalDigits(operator, a, b as DecimalType)[0] <= MAX_PRECISION[a.bits];
  return isNumeric(a);
}

function arithmetic(name: Operator, summary: string, sql: string, result: string): ScalarFunction {
  return scalar({
    name,
    summary,
    example: { sql, result },
    parameters: ['left', 'right'],
    operator: 'infix',
    infallible: (types) => cannotFail(name, types),
    resolve: (args) => resolveArithmetic(name, args),
    compile: (_, call) => compileArithmetic(name, call),
    spark: (call) => call.arithmetic(name),
  });
}

export const arithmeticOperators: readonly ScalarFunction[] = [
  arithmetic('+', 'The sum. Integers wrap around at their width.', '1 + 2', '3'),
  arithmetic('-', 'The difference. Integers wrap around at their width.', '1 - 2.5', '-1.5'),
  arithmetic('*', 'The product. Integers wrap around at their width.', '1.25::decimal(3, 2) * 4', '5.00'),
  arithmetic(
    '/',
    'The quotient. For integers and decimals it is truncated, and dividing by zero is an error.',
    '7 / 2',
    '3',
  ),
  arithmetic('%', 'The remainder, with the sign of the dividend.', '-7 % 3', '-1'),
  scalar({
    name: 'negate',
    summary: 'A signed number or an interval with its sign changed.',
    example: { sql: '-(1 + 2)', result: '-3' },
    spark: (call) => call.arithmetic('negate'),
    parameters: ['value'],
    operator: 'prefix',
    infallible: ([type]) => isNumeric(type),
    resolve(args) {
      if (args.length !== 1) return undefined;
      const type = args[0].type.kind === 'null' ? INT64 : withoutDictionary(args[0].type);
      if (isTemporal(type)) return resolveTemporalArithmetic('negate', args);
      return isNumeric(type) && (type.kind !== 'int' || type.signed) ? { args: [type], returns: type } : undefined;
    },
    compile([value], call) {
      const { args, returns } = call;
      if (isTemporal(returns)) return compileTemporalArithmetic('negate', call);
      if (returns.kind === 'float') return js`(-${value})`;
      return returns.kind === 'int' ? wrapped(negated(args[0]), returns) : negated(args[0]);
    },
  }),
];
