import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as runtime from '../../dist/runtime/aggregate/index.js';

const values = fc.array(fc.oneof(fc.integer({ min: -5, max: 5 }), fc.integer(), fc.constant(Number.NaN)), {
  minLength: 1,
  size: 'large',
  maxLength: 200,
});
const fraction = fc.constantFrom(0, 0.1, 0.5, 0.77, 1);

function bySorting(numbers, share) {
  const sorted = Float64Array.from(numbers).sort();
  const position = share * (sorted.length - 1);
  return runtime.interpolate(sorted[Math.floor(position)], sorted[Math.ceil(position)], position % 1);
}

describe('quantiles', () => {
  it('are the same by selection as by sorting', () => {
    const agrees = (numbers, share) =>
      assert.equal(runtime.quantileOf(numbers, numbers.length, share, runtime.interpolate), bySorting(numbers, share));
    fc.assert(fc.property(values, fraction, agrees), { seed: 1 });
  });

  it('are the same in a moving frame as by sorting it', () => {
    const agrees = (numbers, share, width) => {
      const moving = runtime.createMovingQuantile();
      for (const [row, value] of numbers.entries()) {
        if (row >= width) runtime.leaveQuantile(moving, row - width);
        runtime.enterQuantile(moving, row, value);
        const frame = numbers.slice(Math.max(row - width + 1, 0), row + 1);
        assert.equal(runtime.currentQuantile(moving, share, runtime.interpolate), bySorting(frame, share));
      }
    };
    fc.assert(fc.property(values, fraction, fc.integer({ min: 1, max: 40 }), agrees), { seed: 1 });
  });

  it('come from merged digests of bounded size', () => {
    let digest = null;
    for (let part = 0; part < 10; part++) {
      let partial = null;
      for (let value = part; value < 100_000; value += 10) partial = runtime.addToDigest(partial, value, 1, 100);
      digest = runtime.mergeDigests(digest, partial, 100);
    }
    assert.ok(digest.values.length + digest.means.length <= 2000);
    assert.ok(Math.abs(runtime.digestQuantile(digest, 0.3) - 30_000) < 200);
  });
});

describe('distinct counts', () => {
  it('come from merged sketches, whose shared values count once', () => {
    let sketch = null;
    for (const [start, end] of [
      [0, 500],
      [250, 200_000],
      [100_000, 300_000],
      [0, 10],
    ]) {
      let partial = null;
      for (let value = start; value < end; value++) partial = runtime.addToSketch(partial, value);
      sketch = runtime.mergeSketches(sketch, partial);
    }
    assert.ok(Math.abs(runtime.sketchEstimate(sketch) / 300_000 - 1) < 0.03);
  });
});
