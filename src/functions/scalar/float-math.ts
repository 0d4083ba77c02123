import { type Code, js } from '../../../codegen/code/code.js';
import { roundedTo } from '../../../codegen/values/cast-number.js';
import { logarithm, raisedTo, squareRoot } from '../../runtime/scalar/math.js';
import { BOOLEAN, FLOAT32, FLOAT64, type FloatType, type SqlType, withoutDictionary } from '../../types/sql-type.js';
import { type Argument, type Resolution, type ScalarFunction, scalar } from '../definition.js';
import { type Accepts, double, numeric, signature } from '../signature.js';

/** Float32 stays as it is; every other number becomes Float64. */
export const singleOrDouble: Accepts = (type) => (type.kind === 'float' && type.bits === 32 ? FLOAT32 : double(type));

/** Two floats meet in the wider type. Any other number makes it Float64. */
function resolveFloatPair(args: readonly Argument[]): Resolution | undefined {
  const known = args.map(({ type }) => withoutDictionary(type)).filter(({ kind }) => kind !== 'null');
  if (args.length !== 2 || !known.every(double)) return undefined;
  const floats = known.map((type): FloatType => (type.kind === 'float' ? type : FLOAT64));
  const type = floats.sort((a, b) => b.bits - a.bits)[0] ?? FLOAT64;
  return { args: [type, type], returns: type };
}

const inType = (returns: SqlType, code: Code): Code => roundedTo(returns as FloatType, code);

type Row = readonly [name: string, summary: string, argument: string, result: string, compile: (value: Code) => Code];

const OF_ONE_NUMBER: readonly Row[] = [
  ['acos', 'The inverse cosine, in radians.', '-1', '3.141592653589793', (x) => js`Math.acos(${x})`],
  ['acosh', 'The inverse hyperbolic cosine.', '1', '0.0', (x) => js`Math.acosh(${x})`],
  ['asin', 'The inverse sine, in radians.', '1', '1.5707963267948966', (x) => js`Math.asin(${x})`],
  ['asinh', 'The inverse hyperbolic sine.', '1', '0.881373587019543', (x) => js`Math.asinh(${x})`],
  ['atan', 'The inverse tangent, in radians.', '1', '0.7853981633974483', (x) => js`Math.atan(${x})`],
  ['atanh', 'The inverse hyperbolic tangent.', '1', 'inf', (x) => js`Math.atanh(${x})`],
  ['cbrt', 'The cube root.', '-27', '-3.0', (x) => js`Math.cbrt(${x})`],
  ['cos', 'The cosine of an angle in radians.', 'pi()', '-1.0', (x) => js`Math.cos(${x})`],
  ['cosh', 'The hyperbolic cosine.', '0', '1.0', (x) => js`Math.cosh(${x})`],
  ['cot', 'The cotangent of an angle in radians.', '0', 'inf', (x) => js`(1 / Math.tan(${x}))`],
  ['degrees', 'An angle in radians, as degrees.', 'pi()', '180.0', (x) => js`(${x} * (180 / Math.PI))`],
  ['exp', 'The number e raised to a power.', '1', '2.718281828459045', (x) => js`Math.exp(${x})`],
  ['ln', 'The natural logarithm.', '2', '0.6931471805599453', (x) => js`Math.log(${x})`],
  ['log10', 'The logarithm to base 10.', '1000', '3.0', (x) => js`Math.log10(${x})`],
  ['log2', 'The logarithm to base 2.', '1024', '10.0', (x) => js`Math.log2(${x})`],
  ['radians', 'An angle in degrees, as radians.', '180', '3.141592653589793', (x) => js`(${x} * (Math.PI / 180))`],
  ['signum', 'The sign: -1, 0 or 1.', '-4.2', '-1.0', (x) => js`(Math.sign(${x}) + 0)`],
  ['sin', 'The sine of an angle in radians.', 'pi() / 2', '1.0', (x) => js`Math.sin(${x})`],
  ['sinh', 'The hyperbolic sine.', '1', '1.1752011936438014', (x) => js`Math.sinh(${x})`],
  ['sqrt', 'The square root. A negative number is an error.', '2.25', '1.5', (x) => js`${squareRoot}(${x})`],
  ['tan', 'The tangent of an angle in radians.', '1', '1.5574077246549023', (x) => js`Math.tan(${x})`],
  ['tanh', 'The hyperbolic tangent.', '1', '0.7615941559557649', (x) => js`Math.tanh(${x})`],
];

const resolveOneNumber = signature({ args: [singleOrDouble], returns: ([type]) => type });
const numberTest = {
  parameters: ['numeric_expression'],
  infallible: true,
  resolve: signature({ args: [numeric], returns: BOOLEAN }),
};

export const floatFunctions: readonly ScalarFunction[] = [
  ...OF_ONE_NUMBER.map(([name, summary, argument, result, compile]) =>
    scalar({
      name,
      summary,
      example: { sql: `${name}(${argument})`, result },
      parameters: ['numeric_expression'],
      infallible: name !== 'sqrt',
      resolve: resolveOneNumber,
      // Java and JavaScript may round the others differently.
      spark: name === 'sqrt' ? "IF($1 < 0, raise_error('A negative number has no square root'), sqrt($1))" : undefined,
      compile: ([value], { returns }) => inType(returns, compile(value)),
    }),
  ),
  scalar({
    name: 'atan2',
    summary: 'The angle of the point (x, y), in radians.',
    example: { sql: 'atan2(0, -1)', result: '3.141592653589793' },
    parameters: ['expression_y', 'expression_x'],
    infallible: true,
    resolve: resolveFloatPair,
    compile: ([y, x], { returns }) => inType(returns, js`Math.atan2(${y}, ${x})`),
  }),
  scalar({
    name: 'isnan',
    summary: 'Whether a number is NaN.',
    example: { sql: 'isnan(0.0 / 0)', result: 'true' },
    spark: "($1 = double('NaN'))",
    ...numberTest,
    compile: ([value]) => js`(${value} !== ${value})`,
  }),
  scalar({
    name: 'iszero',
    summary: 'Whether a number is zero, of either sign.',
    example: { sql: 'iszero(-0.0)', result: 'true' },
    spark: '(abs($1) = 0)',
    ...numberTest,
    compile: ([value]) => js`(${value} === 0)`,
  }),
  scalar({
    name: 'log',
    summary: 'The logarithm to a base. With one argument the base is 10.',
    example: { sql: 'log(2, 32)', result: '5.0' },
    parameters: ['base?', 'numeric_expression'],
    infallible: true,
    resolve(args) {
      if (args.length < 1 || args.length > 2 || !args.every(({ type }) => double(type))) return undefined;
      const value = withoutDictionary(args[args.length - 1].type);
      return { args: args.map(() => FLOAT64), returns: value.kind === 'float' ? value : FLOAT64 };
    },
    compile: ([first, second], { returns }) =>
      inType(
        returns,
        second
          ? js`${logarithm}(${first}, ${second}, ${(returns as FloatType).bits === 32})`
          : js`Math.log10(${first})`,
      ),
  }),
  scalar({
    name: 'nanvl',
    summary: 'The first argument, or the second if the first is NaN.',
    example: { sql: 'nanvl(0.0 / 0, 1)', result: '1.0' },
    spark: 'IF(isnan($1), $2, $1)',
    parameters: ['expression_x', 'expression_y'],
    nulls: 'handled',
    infallible: true,
    resolve: resolveFloatPair,
    compile: ([x, y]) => js`(${x} === ${x} ? ${x} : ${y})`,
  }),
  scalar({
    name: 'pi',
    summary: 'The number π.',
    example: { sql: 'pi()', result: '3.141592653589793' },
    parameters: [],
    infallible: true,
    resolve: signature({ args: [], returns: FLOAT64 }),
    compile: () => js`Math.PI`,
  }),
  scalar({
    name: 'power',
    aliases: ['pow'],
    summary: 'A number raised to a power, as a Float64. Zero to a negative power is an error.',
    example: { sql: 'power(2, 10)', result: '1024.0' },
    parameters: ['base', 'exponent'],
    resolve: signature({ args: [double, double], returns: FLOAT64 }),
    compile: ([base, exponent], { args }) =>
      args[1].constant === 2 ? js`(${base} * ${base})` : js`${raisedTo}(${base}, ${exponent})`,
  }),
  scalar({
    name: 'random',
    aliases: ['rand'],
    summary: 'A random number from 0 up to but not including 1, new for each row.',
    example: { sql: 'random() < 1', result: 'true' },
    parameters: [],
    volatility: 'volatile',
    infallible: true,
    resolve: signature({ args: [], returns: FLOAT64 }),
    compile: () => js`Math.random()`,
  }),
];
