import { type Code, type Helper, js } from '../../../codegen/code/code.js';
import { dividedRange } from '../../../codegen/values/cast-number.js';
import { type Bounded, exactConstant, exactProduct } from '../../../codegen/values/exact.js';
import type { Computed, Operand } from '../../../codegen/values/operand.js';
import { isInt32, isSafe, type Range, rangeOfType, spanning, UNBOUNDED } from '../../../codegen/values/range.js';
import { computedInWords, inlineWords, wordwise } from '../../../codegen/values/words.js';
import { andExact, orExact, shiftLeftExact, shiftRightExact, xorExact } from '../../runtime/scalar/bits.js';
import { widerNumber } from '../../types/coercion.js';
import { INT64, type IntType, UINT64, withoutDictionary } from '../../types/sql-type.js';
import { type Argument, type Resolution, type ScalarFunction, scalar } from '../definition.js';
import { lowBits, wrapped } from './exact-arithmetic.js';

function resolveBitwise(args: readonly Argument[]): Resolution | undefined {
  const known = args.map(({ type }) => withoutDictionary(type)).filter(({ kind }) => kind !== 'null');
  if (args.length !== 2 || !known.every((type) => type.kind === 'int')) return undefined;
  const wider = known.length === 0 ? INT64 : widerNumber(known[0], known[known.length - 1]);
  const type = wider.kind === 'int' ? wider : UINT64;
  return { args: [type, type], returns: type };
}

/** All values with no more bits than the values of these ranges have. */
function sameBitLength(a: Range, b: Range): Range | undefined {
  const { min, max } = spanning(a, b);
  if (!isSafe({ min, max })) return undefined;
  let power = 1;
  while (power <= max || -power > min) power *= 2;
  return { min: min < 0 ? -power : 0, max: power - 1 };
}

function logic(symbol: Code, wide: Helper, a: Operand, b: Operand, type: IntType): Computed {
  const range = sameBitLength(a.range, b.range);
  const code = js`(${a.code} ${symbol} ${b.code})`;
  if (isInt32(a.range) && isInt32(b.range)) return { code, range };
  if (type.bits < 64) return { code: lowBits(code, type), range };
  const split = type.signed && wordwise(a, b, (x, y) => js`(${x} ${symbol} ${y})`);
  return split ? computedInWords(rangeOfType(type), split) : { code: js`${wide}(${a.code}, ${b.code})`, range };
}

function and(a: Operand, b: Operand, type: IntType): Computed {
  const masks = [a.range, b.range].filter((range) => range.min >= 0 && isSafe(range));
  if (masks.length === 0) return logic(js`&`, andExact, a, b, type);
  const range = { min: 0, max: Math.min(...masks.map(({ max }) => max)) };
  // JavaScript's operator keeps the low 32 bits of any number, and the mask wants no others.
  const [x, y] = [a, b].map((operand) => (isSafe(operand.range) ? operand.code : inlineWords(operand)?.[0]));
  return { code: isInt32(range) && x && y ? js`(${x} & ${y})` : logic(js`&`, andExact, a, b, type).code, range };
}

function knownCount({ constant }: Operand, { bits }: IntType): number | undefined {
  return typeof constant === 'number' ? constant & (bits - 1) : undefined;
}

function shiftLeft(a: Operand, b: Operand, type: IntType): Bounded {
  const count = knownCount(b, type);
  if (type.bits < 64) {
    const range = count === undefined ? UNBOUNDED : exactProduct(a, exactConstant(2 ** count)).range;
    const code = js`(${a.code} << (${b.code} & ${type.bits - 1}))`;
    return wrapped({ code, range: isInt32(range) ? range : UNBOUNDED }, type);
  }
  if (count !== undefined) return wrapped(exactProduct(a, exactConstant(1n << BigInt(count))), type);
  return wrapped({ code: js`${shiftLeftExact}(${a.code}, ${b.code})`, range: UNBOUNDED }, type);
}

function shiftRight(a: Operand, b: Operand, type: IntType): Bounded {
  const count = knownCount(b, type);
  const range =
    count !== undefined && isSafe(a.range)
      ? dividedRange(a.range, 2 ** count, Math.floor)
      : spanning(a.range, { min: 0, max: 0 });
  if (type.bits === 64 && !(count !== undefined && count < 32 && isInt32(a.range))) {
    return { code: js`${shiftRightExact}(${a.code}, ${b.code})`, range };
  }
  return {
    code: js`(${a.code} ${type.signed ? js`>>` : js`>>>`} ${count ?? js`(${b.code} & ${type.bits - 1})`})`,
    range,
  };
}

function bitwise(
  name: string,
  summary: string,
  result: string,
  compile: (a: Operand, b: Operand, type: IntType) => Computed,
): ScalarFunction {
  return scalar({
    name,
    summary,
    example: { sql: `12 ${name} 2`, result },
    parameters: ['left', 'right'],
    operator: 'infix',
    infallible: true,
    resolve: resolveBitwise,
    spark: (call) => name.length === 1 && (call.returns as IntType).signed && call.fill(`($1 ${name} $2)`),
    compile: (_, { args: [a, b], returns }) => compile(a, b, returns as IntType),
  });
}

export const bitwiseOperators: readonly ScalarFunction[] = [
  bitwise('&', 'The bits that are set in both integers.', '0', and),
  bitwise('|', 'The bits that are set in either integer.', '14', (...args) => logic(js`|`, orExact, ...args)),
  bitwise('^', 'The bits that are set in just one of the integers.', '14', (...args) =>
    logic(js`^`, xorExact, ...args),
  ),
  bitwise('<<', 'Shifts the bits left. The count is taken modulo the width of the type.', '48', shiftLeft),
  bitwise(
    '>>',
    'Shifts the bits right, keeping the sign. The count is taken modulo the width of the type.',
    '3',
    shiftRight,
  ),
];
