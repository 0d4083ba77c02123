import assert from 'node:assert/strict';
import { codesBelow, HybridDecoder, repackLevels } from '../../dist/internals.js';
import { failure } from '../support/failure.js';

function page(...content) {
  const bytes = Uint8Array.of(...content, ...new Uint8Array(8));
  return { bytes, view: new DataView(bytes.buffer), position: 0, end: content.length };
}

function decode(source, width, count, limit = 2 ** width) {
  const values = new Int32Array(count);
  new HybridDecoder(source, width, codesBelow(limit)).read(values, 0, count);
  return [...values];
}

describe("Parquet's levels", () => {
  const counting = [0, 1, 2, 3, 4, 5, 6, 7];

  it('come in packed runs and in runs of one value', () => {
    assert.deepEqual(decode(page(3, 0b10001000, 0b11000110, 0b11111010, 4, 5), 3, 10), [...counting, 5, 5]);
  });

  it('have their highest bit first in the deprecated encoding', () => {
    assert.deepEqual(decode(repackLevels(page(0b00000101, 0b00111001, 0b01110111), 3, 8), 3, 8), counting);
  });

  it('must be in range, and all there', () => {
    assert.throws(
      () => decode(page(3, 0b10001000, 0b11000110, 0b11111010), 3, 8, 7),
      failure('FORMAT', /out of range/),
    );
    assert.throws(() => decode(page(4, 5), 3, 3), failure('FORMAT', /ends early/));
  });
});
