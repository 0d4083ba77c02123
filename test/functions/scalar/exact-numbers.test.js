// The code for exact numbers depends on what is known of the operands. Here it is generated for many ranges, and
// both its value and the range that it claims are checked against arithmetic on bigints.

import assert from 'node:assert/strict';
import fc from 'fast-check';
import {
  BUILT_IN,
  castCanFail,
  castCode,
  HELPER_MARK,
  js,
  lenientCastCode,
  parseArrowType,
  runtime,
} from '../../../dist/internals.js';

const RUNS = { numRuns: Number(process.env.SINTER_PROPERTY_RUNS ?? 400), seed: 7 };
const INTEGERS = [8, 16, 32, 64].flatMap((bits) => [`Int${bits}`, `UInt${bits}`]).map(parseArrowType);
const DECIMALS = ['32(9, 2)', '64(18, 0)', '128(3, 3)', '128(15, 2)', '128(38, 10)', '128(10, -2)', '256(60, 20)'].map(
  (name) => parseArrowType(`Decimal${name}`),
);

const power = (digits) => 10n ** BigInt(digits);
const scaleOf = (type) => type.scale ?? 0;
const size = (value) => (value < 0n ? -value : value);
const widthLimits = ({ bits, signed = true }) =>
  signed ? [-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n] : [0n, 2n ** BigInt(bits) - 1n];
const limits = (type) =>
  type.kind === 'int' ? widthLimits(type) : [1n - power(type.precision), power(type.precision) - 1n];
const within = (value, [min, max]) => (value >= min && value <= max ? value : 'error');
const wrap = (value, { bits, signed }) => (signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value));
const halfAway = (value, unit) => (value < 0n ? -halfAway(-value, unit) : (2n * value + unit) / (2n * unit));
const floorOf = (value, unit) => (value - (((value % unit) + unit) % unit)) / unit;

function operandOf(type) {
  const [min, max] = limits(type);
  const edge = fc
    .tuple(fc.constantFrom(0, 1, 5, 7, 15, 26, 31, 32, 52, 53, 62, 63, 64, 100), fc.bigInt(-2n, 2n), fc.boolean())
    .map(([bits, offset, negative]) => (negative ? -1n : 1n) * (2n ** BigInt(bits) + offset));
  const value = fc
    .oneof(edge, fc.bigInt(-999n, 999n), fc.bigInt(min, max))
    .map((n) => (within(n, [min, max]) !== 'error' ? n : n < 0n ? min : max));
  return fc
    .tuple(value, value, value, fc.constantFrom('literal', 'tight', 'loose'))
    .map(([n, low, high, knowledge]) => {
      const ends = (knowledge === 'loose' ? [n, low, high] : [n]).map(Number);
      return {
        type,
        value: n,
        literal: knowledge === 'literal',
        range: { min: Math.min(...ends), max: Math.max(...ends) },
      };
    });
}

const operandAmong = (types) => fc.constantFrom(...types).chain(operandOf);

function assertComputes(operands, generate, expected) {
  const args = operands.map(({ type, value, literal, range }, index) => {
    const exact = runtime.toExact(value);
    return literal ? { type, range, code: js`${exact}`, constant: exact } : { type, range, code: js`row[${index}]` };
  });
  const { code, range } = generate(args);
  const source = code.text.replace(new RegExp(`${HELPER_MARK}(\\w+)${HELPER_MARK}`, 'g'), 'runtime.$1');
  const run = () =>
    new Function('runtime', 'row', `return ${source}`)(
      runtime,
      operands.map(({ value }) => runtime.toExact(value)),
    );
  if (expected === 'error') return assert.throws(run, { code: 'EXECUTION' }, source);
  const actual = run();
  assert.equal(actual, expected === null ? null : runtime.toExact(expected), source);
  if (!range || actual === null) return;
  const isTrusted = (bound) => Math.abs(bound) <= Number.MAX_SAFE_INTEGER;
  assert.ok(
    isTrusted(range.min) ? actual >= range.min : range.min < 0 || actual > range.min / 2,
    `${range.min} ${source}`,
  );
  assert.ok(
    isTrusted(range.max) ? actual <= range.max : range.max > 0 || actual < range.max / 2,
    `${range.max} ${source}`,
  );
}

function assertCall(name, operands, reference) {
  const definition = BUILT_IN.find('scalar', name);
  const given = operands.map(({ type, value, literal }) => ({
    type,
    constant: literal ? runtime.toExact(value) : undefined,
  }));
  const { returns, args: types } = definition.resolve(given);
  const expected = reference(...operands.map(({ value }) => value), returns);
  const { infallible } = definition;
  if (typeof infallible === 'function' ? infallible(types) : infallible) assert.notEqual(expected, 'error');
  const generate = (args) => {
    const result = definition.compile(
      args.map(({ code }) => code),
      { args, returns },
    );
    return result.code ? result : { code: result };
  };
  assertComputes(operands, generate, expected);
}

const INTEGER_OPERATORS = {
  '+': (a, b, type) => wrap(a + b, type),
  '-': (a, b, type) => wrap(a - b, type),
  '*': (a, b, type) => wrap(a * b, type),
  '/': (a, b, type) => (b === 0n ? 'error' : within(a / b, limits(type))),
  '%': (a, b) => (b === 0n ? 'error' : a % b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b, type) => wrap(a << (b & BigInt(type.bits - 1)), type),
  '>>': (a, b, type) => a >> (b & BigInt(type.bits - 1)),
};

function decimalResult(operator, a, b, [left, right], type) {
  const [x, y] = [a * power(80 - left), b * power(80 - right)];
  if (y === 0n && '/%'.includes(operator)) return 'error';
  const atScale = (value) => value / power(80 - type.scale);
  const results = {
    '+': () => atScale(x + y),
    '-': () => atScale(x - y),
    '*': () => a * b,
    '/': () => atScale((x * power(80)) / y),
    '%': () => atScale(x % y),
  };
  return within(results[operator](), widthLimits(type));
}

describe('Exact numbers, whatever is known of their range', () => {
  for (const [operator, reference] of Object.entries(INTEGER_OPERATORS)) {
    it(`give the right integer for ${operator}`, () => {
      const pair = fc.constantFrom(...INTEGERS).chain((type) => fc.tuple(operandOf(type), operandOf(type)));
      fc.assert(
        fc.property(pair, (operands) => assertCall(operator, operands, reference)),
        RUNS,
      );
    });
  }

  for (const operator of '+-*/%') {
    it(`give the right decimal for ${operator}`, () => {
      const check = (a, b) =>
        assertCall(operator, [a, b], (x, y, type) => decimalResult(operator, x, y, [a.type.scale, b.type.scale], type));
      fc.assert(fc.property(operandAmong(DECIMALS.slice(1)), operandAmong(DECIMALS.slice(2)), check), RUNS);
    });
  }

  it('change their sign', () => {
    const check = (operand) => {
      assertCall('abs', [operand], (value, type) => within(size(value), limits(type)));
      if (operand.type.signed === false) return;
      assertCall('negate', [operand], (value, type) => (type.kind === 'int' ? wrap(-value, type) : -value));
    };
    fc.assert(fc.property(operandAmong([...INTEGERS, ...DECIMALS]), check), RUNS);
  });

  it('are rounded', () => {
    const check = (operand, count, literal) => {
      const { scale } = operand.type;
      const whole = power(Math.max(scale, 0));
      assertCall('floor', [operand], (value, type) => within(floorOf(value, whole) * whole, limits(type)));
      assertCall('ceil', [operand], (value, type) => within(-floorOf(-value, whole) * whole, limits(type)));
      const places = { type: INTEGERS[4], value: BigInt(count), literal, range: { min: count, max: count } };
      const unit = power(Math.max(scale - count, 0));
      assertCall('trunc', [operand, places], (value) => (value / unit) * unit);
      assertCall('round', [operand, places], (value, _, type) =>
        within((halfAway(value, unit) * unit) / power(scale - type.scale), limits(type)),
      );
    };
    fc.assert(fc.property(operandAmong(DECIMALS), fc.integer({ min: -70, max: 22 }), fc.boolean(), check), RUNS);
  });

  it('are cast to each other', () => {
    const check = (operand, to) => {
      const digits = scaleOf(to) - scaleOf(operand.type);
      const unit = power(Math.abs(digits));
      const { value } = operand;
      const expected = within(
        digits >= 0 ? value * unit : to.kind === 'int' ? value / unit : halfAway(value, unit),
        limits(to),
      );
      if (expected === 'error') assert.ok(castCanFail(operand.type, to));
      assertComputes([operand], ([arg]) => castCode(arg, to), expected);
      assertComputes([operand], ([arg]) => lenientCastCode(arg, to), expected === 'error' ? null : expected);
    };
    const types = [...INTEGERS, ...DECIMALS];
    fc.assert(fc.property(operandAmong(types), fc.constantFrom(...types), check), {
      ...RUNS,
      numRuns: 4 * RUNS.numRuns,
    });
  });
});
