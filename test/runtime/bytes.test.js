import assert from 'node:assert/strict';
import fc from 'fast-check';
import { runtime } from '../../dist/internals.js';

const { appendBytes, bytesOf, compareBytes, createCaseMapping, createScratch, equalBytes, hashBytes, mapCase, textAt } =
  runtime;

/** A range with other bytes on both sides of it. */
const rangeOf = (bytes, before) => [
  bytesOf(Uint8Array.of(...new Array(before).fill(255), ...bytes, 255)),
  before,
  before + bytes.length,
];
const place = fc.nat(9);
/** Few different bytes, so that ranges often agree for long, and often read as NaN. */
const bytes = fc.array(fc.constantFrom(0, 97, 0x7f, 0xf4, 0xff), { maxLength: 40, size: 'max' });

describe('ranges of bytes', () => {
  it('are copied to shared memory, however long they are and wherever they lie', () => {
    const long = fc.array(fc.constantFrom(0, 97, 0x7f, 0xf4, 0xff), { minLength: 500, maxLength: 700 });
    fc.assert(
      fc.property(long, place, place, (content, from, to) => {
        const target = bytesOf(new Uint8Array(new SharedArrayBuffer(720)));
        const end = runtime.copyBytes(...rangeOf(content, from), target, to);
        assert.deepEqual([...target.array.subarray(0, end + 1)], [...new Array(to).fill(0), ...content, 0]);
      }),
    );
  });

  it('are copied whole, whatever they hold', () => {
    fc.assert(
      fc.property(bytes, place, place, (content, from, to) => {
        const target = createScratch();
        const end = appendBytes(...rangeOf(content, from), target, to);
        assert.deepEqual([...target.array.subarray(0, end + 1)], [...new Array(to).fill(0), ...content, 0]);
      }),
      { numRuns: 2000 },
    );
  });

  it('compare and hash by their contents alone', () => {
    fc.assert(
      fc.property(bytes, bytes, bytes, place, place, (shared, left, right, from, to) => {
        const [a, b] = [left, right].map((own) => [...shared, ...own.slice(0, 2)]);
        const [first, second] = [rangeOf(a, from), rangeOf(b, to)];
        const order = Buffer.compare(Buffer.from(a), Buffer.from(b));
        assert.equal(Math.sign(compareBytes(...first, ...second)), order);
        assert.equal(equalBytes(...first, ...second), order === 0);
        assert.equal(hashBytes(...first), hashBytes(...rangeOf(a, to)));
      }),
      { numRuns: 2000 },
    );
  });

  it('change case as JavaScript does, for every character', () => {
    const [target, encoder] = [createScratch(), new TextEncoder()];
    for (const kind of ['lower', 'upper', 'fold']) {
      const mapping = createCaseMapping(kind);
      for (let point = 1; point < 0x20000; point += point === 0xd7ff ? 0x801 : 1) {
        const text = `Az${String.fromCodePoint(point)}`;
        const encoded = encoder.encode(text);
        const mapped = textAt(target, 0, mapCase(bytesOf(encoded), 0, encoded.length, mapping, target));
        if (mapped !== mapping.map(text)) assert.fail(`${kind} of U+${point.toString(16)} gives ${mapped}`);
      }
    }
  });
});
