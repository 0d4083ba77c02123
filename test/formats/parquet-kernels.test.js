import assert from 'node:assert/strict';
import fc from 'fast-check';
import {
  codesBelow,
  HybridDecoder,
  kernelsFor,
  loadArena,
  packSnappy,
  ScanSpace,
  unpackSnappy,
  unpackSnappyBy,
} from '../../dist/internals.js';

const numRuns = Number(process.env.RUNS ?? 300);
const GUARD = 0xa5;

/** Literals and copies of what came before, near and far, short and long. */
const repetitive = fc
  .array(fc.tuple(fc.uint8Array({ maxLength: 70 }), fc.nat(), fc.nat(150), fc.boolean()), {
    maxLength: 40,
    size: 'max',
  })
  .map((pieces) => {
    const bytes = [];
    for (const [literal, back, length, isNear] of pieces) {
      bytes.push(...literal);
      const distance = 1 + (back % (isNear ? Math.min(bytes.length, 20) : bytes.length));
      for (let done = 0; done < length && bytes.length > 0; done++) bytes.push(bytes[bytes.length - distance]);
    }
    return Uint8Array.from(bytes);
  });
const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.noBias(fc.nat(255))), { maxLength: 2 });

function outcomeOf(action) {
  try {
    return action();
  } catch (error) {
    assert.equal(error.code, 'FORMAT', error.stack);
    return 'refused';
  }
}

describe("Parquet's kernels", () => {
  before(() => loadArena());

  /** `use` gets arrays in the arena, and must leave alone what lies between them. */
  function inArena(use) {
    const space = new ScanSpace();
    const guards = [];
    const allocate = (kind, length) => {
      guards.push(space.allocate(Uint8Array, 64).fill(GUARD));
      const array = space.allocate(kind, length);
      guards.push(space.allocate(Uint8Array, 64).fill(GUARD));
      assert.ok(kernelsFor(array));
      return array;
    };
    try {
      return use(allocate);
    } finally {
      assert.ok(guards.every((guard) => guard.every((byte) => byte === GUARD)));
      space.release();
    }
  }

  function copied(bytes, allocate, slack = 0) {
    const copy = allocate(Uint8Array, bytes.length + slack);
    copy.set(bytes);
    return copy;
  }

  const onHeap = (kind, length) => new kind(length);

  function unpackBoth(packed, size) {
    const unpackWith = (unpack) => (allocate) =>
      outcomeOf(() => {
        const output = allocate(Uint8Array, size);
        unpack(copied(packed, allocate), output);
        return output.slice();
      });
    const expected = unpackWith(unpackSnappy)(onHeap);
    assert.deepEqual(
      inArena(unpackWith((input, output) => unpackSnappyBy(kernelsFor(input), input, output))),
      expected,
    );
    return expected;
  }

  it('unpack Snappy as JavaScript does, whole or damaged', () => {
    const property = fc.property(repetitive, edits, (bytes, changes) => {
      const packed = packSnappy(bytes).slice();
      assert.deepEqual(unpackBoth(packed, bytes.length), bytes);
      for (const [at, byte] of changes) packed[at % packed.length] = byte;
      unpackBoth(packed, bytes.length);
      unpackBoth(packed.subarray(0, -1), bytes.length);
    });
    fc.assert(property, { numRuns });
  });

  it('know the elements that packers seldom write', () => {
    assert.deepEqual([...unpackBoth(Uint8Array.of(5, 252, 1, 0, 0, 0, 7, 8, 11, 2, 0, 0, 0), 5)], [7, 8, 7, 8, 7]);
    assert.equal(unpackBoth(Uint8Array.of(5, 252, 255, 255, 255, 255, 16, 1, 2, 3, 4, 5), 5), 'refused');
  });

  it('unpack codes of any width as JavaScript does, and refuse the same', () => {
    const packed = fc.uint8Array({ minLength: 150, maxLength: 300 });
    const counts = fc.array(fc.nat(23), { maxLength: 5 });
    const property = fc.property(
      fc.nat(22),
      fc.nat(2),
      packed,
      counts,
      fc.boolean(),
      (width, lack, run, steps, isLookedUp) => {
        const size = Math.min(Math.max(2 ** width - lack, 1), isLookedUp ? 2 ** 14 : 2 ** 21);
        const decode = (allocate) =>
          outcomeOf(() => {
            const bytes = copied([31, ...run], allocate, 8);
            const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
            const values = isLookedUp && allocate(Int32Array, size);
            for (let code = 0; values && code < size; code++) values[code] = 7 - 3 * code;
            const table = values ? { values, size, isIdentity: false } : codesBelow(size);
            const decoder = new HybridDecoder({ bytes, view, position: 0, end: run.length + 1 }, width, table);
            return steps.map((count) => {
              const out = allocate(Int32Array, count + 1);
              decoder.read(out, 1, count);
              return [...out.subarray(1)];
            });
          });
        assert.deepEqual(inArena(decode), decode(onHeap));
      },
    );
    fc.assert(property, { numRuns });
  });

  it('get buffers that never overlap, and the same memory again once it is free', () => {
    const property = fc.property(fc.array(fc.tuple(fc.nat(5000), fc.option(fc.nat())), { size: 'medium' }), (steps) => {
      const space = new ScanSpace();
      const whole = space.allocate(Uint8Array, 2 ** 22);
      space.free(whole);
      const held = [];
      for (const [index, [length, replaced]] of steps.entries()) {
        const [old] = replaced === null ? [] : held.splice(replaced % (held.length + 1), 1);
        held.push({ index, array: space.allocate(Int32Array, length, old?.array).fill(index) });
      }
      assert.ok(held.every(({ index, array }) => array.every((value) => value === index)));
      space.release();
      assert.equal(space.allocate(Uint8Array, 2 ** 22).byteOffset, whole.byteOffset);
      space.release();
    });
    fc.assert(property, { numRuns: 50 });
  });
});
