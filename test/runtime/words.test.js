import assert from 'node:assert/strict';
import fc from 'fast-check';
import { runtime } from '../../dist/internals.js';

const { carryLimbs, dividesWords, floorWords, fromFourWords, fromTwoWords, joinLimbs, moduloWords, toExact, wordAt } =
  runtime;

const signed = (bits) => fc.bigInt({ min: -(2n ** BigInt(bits - 1)), max: 2n ** BigInt(bits - 1) - 1n });
const wordsOf = (value, count) => Array.from({ length: count }, (_, index) => wordAt(toExact(value), index));
const divisors = fc.oneof(
  fc.constantFrom(1e3, 1e6, 1e9, 6e10, 36e11, 864e11, 2 ** 30),
  fc.integer({ min: 1, max: 2 ** 30 }),
);

describe('integers as words', () => {
  it('come back as they were, as numbers where those are safe', () => {
    fc.assert(fc.property(signed(64), (value) => assert.equal(fromTwoWords(...wordsOf(value, 2)), toExact(value))));
    fc.assert(fc.property(signed(128), (value) => assert.equal(fromFourWords(...wordsOf(value, 4)), toExact(value))));
  });

  it('divide as bigints do, also next to a multiple', () => {
    const check = (any, divisor, offset) => {
      const big = BigInt(divisor);
      const value = BigInt.asIntN(64, offset === null ? any : any - (any % big) + BigInt(offset));
      const rest = ((value % big) + big) % big;
      assert.ok(dividesWords(divisor));
      assert.equal(moduloWords(...wordsOf(value, 2), divisor), Number(rest));
      if (divisor > 1024) assert.equal(floorWords(...wordsOf(value, 2), divisor), Number((value - rest) / big));
    };
    fc.assert(fc.property(signed(64), divisors, fc.option(fc.integer({ min: -2, max: 2 }), { freq: 2 }), check), {
      numRuns: 5000,
    });
  });

  it('add up in limbs without loss', () => {
    fc.assert(
      fc.property(fc.array(signed(128)), (values) => {
        const limbs = values.reduce((total, value) => carryLimbs(total, toExact(value)), [0, 0, 0, 0, 0]);
        assert.equal(joinLimbs(limbs), toExact(values.reduce((total, value) => total + value, 0n)));
      }),
    );
  });
});
