import assert from 'node:assert/strict';
import fc from 'fast-check';
import {
  areWordsWithin,
  codesBelow,
  copyBigEndianWords,
  HybridDecoder,
  kernelsFor,
  loadArena,
  loadSnappyPacker,
  markNulls,
  packSnappy,
  pickPresent,
  ScanSpace,
  selectIntegers,
  selectKeys,
  spreadColumn,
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
/** A column of 64-bit integers, long enough to be unpacked in pairs. */
const numbers = fc.tuple(fc.integer(), fc.integer({ min: 1, max: 31 }), fc.nat(3)).map(([seed, bits, repeats]) => {
  const words = new Int32Array(2400);
  for (let at = 0, state = seed; at < words.length; at += 2) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    words[at] = at > 0 && ((state >> 8) & 63) < repeats ** 3 ? words[at - 2] : state >>> (32 - bits);
  }
  return new Uint8Array(words.buffer);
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
    const property = fc.property(fc.oneof(repetitive, numbers), edits, (bytes, changes) => {
      const packed = packSnappy(bytes).slice();
      assert.deepEqual(unpackBoth(packed, bytes.length), bytes);
      for (const [at, byte] of changes) packed[at % packed.length] = byte;
      unpackBoth(packed, bytes.length);
      unpackBoth(packed.subarray(0, -1), bytes.length);
    });
    fc.assert(property, { numRuns });
  });

  it('pack Snappy into the same bytes as JavaScript does', async () => {
    const pack = await loadSnappyPacker();
    assert.notEqual(pack, packSnappy);
    const long = fc.tuple(repetitive, fc.nat(40)).map(([bytes, more]) => {
      const noise = (at) => (at % 9000 < 100 * more ? Math.imul(at * at, 0x9e3779b1) >>> 24 : 0);
      return new Uint8Array(65536 + more).map((_, at) => bytes[at % bytes.length] ^ noise(at));
    });
    const property = fc.property(fc.oneof(repetitive, numbers, long), (bytes) => {
      assert.deepEqual(pack(bytes).slice(), packSnappy(bytes));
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

  const agree = (use) => assert.deepEqual(inArena(use), use(onHeap));
  function filled(allocate, kind, items, length = items.length) {
    const array = allocate(kind, length);
    array.set(items);
    return array;
  }

  it('read and pick from runs of both kinds as JavaScript does, whole or damaged', () => {
    const runs = fc.array(fc.tuple(fc.boolean(), fc.nat(70), fc.noBias(fc.integer())), {
      size: 'medium',
      maxLength: 20,
    });
    const steps = fc.array(fc.tuple(fc.nat(200), fc.nat(5)), { maxLength: 6 });
    const property = fc.property(fc.nat(21), runs, edits, steps, fc.nat(1), (width, all, changes, reads, lack) => {
      const size = Math.max(Math.min(2 ** width - lack, 2 ** 12), 1);
      const stored = all.flatMap(([isPacked, count, seed]) => {
        const header = 2 * count + Number(isPacked);
        const body = new Uint8Array(isPacked ? count * width : (width + 7) >> 3);
        const codes = isPacked ? 8 * count : 1;
        for (let bit = 0; bit < codes * width; bit++) {
          const code = (Math.imul(seed, 1 + Math.floor(bit / width)) >>> 7) % size;
          body[bit >> 3] |= ((code >> (bit % width)) & 1) << (bit & 7);
        }
        return [...(header < 128 ? [header] : [header | 128, header >> 7]), ...body];
      });
      for (const [at, byte] of stored.length > 0 ? changes : []) stored[at % stored.length] = byte;
      agree((allocate) => {
        const bytes = copied(stored, allocate, 8);
        const source = { bytes, view: new DataView(bytes.buffer, bytes.byteOffset), position: 0, end: stored.length };
        const values = filled(
          allocate,
          Int32Array,
          Array.from({ length: size }, (_, code) => 7 - 3 * code),
        );
        const decoder = new HybridDecoder(source, width, { values, size, isIdentity: false });
        return outcomeOf(() =>
          reads.map(([count, stride]) => {
            const out = allocate(Int32Array, count + 1);
            // Only the kernel looks at the codes that are passed over.
            const isPicked = stride > 0 && changes.length === 0;
            const picks = Int32Array.from({ length: isPicked ? count / stride : 0 }, (_, at) => at * stride);
            if (isPicked) decoder.pick(out, 1, count, picks);
            else decoder.read(out, 1, count);
            return [...out.subarray(1, 1 + (isPicked ? picks.length : count))];
          }),
        );
      });
    });
    fc.assert(property, { numRuns });
  });

  it('put values among NULLs as JavaScript does', () => {
    const rows = fc.array(fc.tuple(fc.nat(1), fc.boolean()), { minLength: 1, maxLength: 80, size: 'max' });
    const property = fc.property(rows, fc.constantFrom(Int32Array, Float64Array), (all, kind) => {
      const { length } = all;
      agree((allocate) => {
        const levels = filled(
          allocate,
          Int32Array,
          all.map(([level]) => level),
        );
        const [nulls, pickedNulls] = [allocate(Uint8Array, length), allocate(Uint8Array, length)];
        const present = markNulls(levels, length, nulls, 0);
        const values = filled(
          allocate,
          kind,
          all.map((_, at) => -1 - at),
        );
        spreadColumn({ values }, { kind: 'int' }, nulls, length, length - present);
        const picks = Int32Array.from(all.flatMap(([, isPicked], at) => (isPicked ? at : [])));
        const places = new Int32Array(length);
        const picked = pickPresent(levels, length, picks, pickedNulls, 0, places);
        return [nulls, values, pickedNulls.subarray(0, picks.length), places.subarray(0, picked)].map((of) => [...of]);
      });
    });
    fc.assert(property, { numRuns });
  });

  it('select rows and check bounds as JavaScript does', () => {
    const word = fc.oneof(fc.integer({ min: -70, max: 70 }), fc.integer());
    const words = fc.array(word, { maxLength: 40, size: 'max' });
    const property = fc.property(words, word, word, fc.array(fc.integer()), (items, low, high, keys) => {
      agree((allocate) => {
        const values = filled(allocate, Int32Array, items);
        const [kept, bits] = [allocate(Int32Array, items.length + 1), filled(allocate, Int32Array, [...keys, 0])];
        const rows = (count) => [...kept.subarray(0, count)];
        return [
          rows(selectIntegers(values, 1, items.length, low, high, kept)),
          rows(selectIntegers(values, 2, items.length >> 1, low, high, kept)),
          rows(selectKeys(values, items.length, bits, low, kept)),
          areWordsWithin(values, 2, (items.length >> 1) % 6, false, { min: low * 2 ** 32, max: high * 2 ** 32 }),
        ];
      });
    });
    fc.assert(property, { numRuns });
  });

  it('turn long decimals into words as JavaScript does, and know whether those lie within bounds', () => {
    const bound = fc.tuple(fc.integer({ min: -200, max: 200 }), fc.nat(120)).map(([head, bits]) => head * 2 ** bits);
    const stored = fc.uint8Array({ minLength: 16, maxLength: 48 });
    const property = fc.property(stored, fc.integer({ min: 1, max: 16 }), bound, bound, (items, width, min, max) => {
      const count = Math.floor(items.length / width);
      const near = Array.from({ length: count }, (_, row) => {
        const digits = Buffer.from(items.subarray(row * width, (row + 1) * width)).toString('hex');
        return Number(BigInt.asIntN(8 * width, BigInt(`0x${digits}`)));
      });
      agree((allocate) => {
        const [bytes, words] = [copied(items, allocate, 8), allocate(Int32Array, 4 * count)];
        copyBigEndianWords({ bytes, view: new DataView(bytes.buffer, bytes.byteOffset) }, 0, width, words, 0, count);
        const isWithin = near.every((value) => value >= min && value <= max);
        assert.equal(areWordsWithin(words, 4, count, false, { min, max }), isWithin);
        return [...words];
      });
    });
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
