import { type Helper, js } from '../../../codegen/code/code.js';
import type { Bounded } from '../../../codegen/values/exact.js';
import { isSafe } from '../../../codegen/values/range.js';
import { absoluteExact, factorialOf, greatestCommonDivisor, leastCommonMultiple } from '../../runtime/scalar/math.js';
import { commonType } from '../../types/coercion.js';
import { type DecimalType, INT64, type IntType } from '../../types/sql-type.js';
import { type ScalarFunction, scalar } from '../definition.js';
import { type Accepts, integer, numeric, signature } from '../signature.js';
import { checked, magnitude } from './exact-arithmetic.js';

const exactNumber: Accepts = (type) => (type.kind === 'decimal' ? type : integer(type));

function absolute(value: Bounded): Bounded {
  const { code, range } = value;
  if (range.min >= 0) return value;
  return {
    code: isSafe(range) ? js`Math.abs(${code})` : js`${absoluteExact}(${code})`,
    range: { min: Math.max(0 - range.max, 0), max: magnitude(range) },
  };
}

function divisibility(
  name: string,
  helper: Helper,
  largest: (a: number, b: number) => number,
): Omit<ScalarFunction, 'kind' | 'summary'> {
  return {
    name,
    parameters: ['expression_x', 'expression_y'],
    resolve(args) {
      const given = signature({ args: [exactNumber, exactNumber], returns: INT64 })(args);
      const type = given && commonType(given.args);
      return type && { args: [type, type], returns: type };
    },
    compile(_, { args: [a, b], returns }) {
      const range = { min: 0, max: largest(magnitude(a.range) || 1, magnitude(b.range) || 1) };
      return checked({ code: js`${helper}(${a.code}, ${b.code})`, range }, returns as IntType | DecimalType, name);
    },
  };
}

export const exactFunctions: readonly ScalarFunction[] = [
  scalar({
    name: 'abs',
    summary: 'The absolute value. The smallest value of a signed integer type has none, and is an error.',
    example: { sql: 'abs(-3)', result: '3' },
    spark: (call) => call.absolute(),
    parameters: ['numeric_expression'],
    infallible: ([type]) => type.kind !== 'int' || !type.signed,
    resolve: signature({ args: [numeric], returns: ([type]) => type }),
    compile(_, { args: [value], returns }) {
      if (returns.kind === 'float') return js`Math.abs(${value.code})`;
      return returns.kind === 'int' && value.range.min < 0 ? checked(absolute(value), returns, 'abs') : absolute(value);
    },
  }),
  scalar({
    name: 'factorial',
    summary: 'The product of the integers from 1 to a number, which is at most 20.',
    example: { sql: 'factorial(5)', result: '120' },
    parameters: ['numeric_expression'],
    resolve: signature({ args: [integer], returns: INT64 }),
    compile: ([value]) => js`${factorialOf}(${value})`,
  }),
  scalar({
    summary: 'The greatest common divisor of two integers or decimals.',
    example: { sql: 'gcd(12, 18)', result: '6' },
    ...divisibility('gcd', greatestCommonDivisor, Math.max),
  }),
  scalar({
    summary: 'The least common multiple of two integers or decimals.',
    example: { sql: 'lcm(4, 6)', result: '12' },
    ...divisibility('lcm', leastCommonMultiple, (a, b) => a * b),
  }),
];
