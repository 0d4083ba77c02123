import assert from 'node:assert/strict';
import { unpackLz4Frame } from '../../dist/internals.js';
import { failure } from '../support/failure.js';

describe('LZ4 frames', () => {
  const text = `${'Sinter reads frames. '.repeat(3)}abc`;
  /** From `lz4 -BX --content-size`, so the header, the block and the content each have a checksum. */
  const frame = Buffer.from(
    'BCJNGHxAQgAAAAAAAADsIAAAAP8GU2ludGVyIHJlYWRzIGZyYW1lcy4gFQAVUC4gYWJjZJKclAAAAAAoGIO7',
    'base64',
  );
  function unpacked(bytes) {
    const output = Buffer.alloc(text.length);
    unpackLz4Frame(bytes, output);
    return output.toString();
  }

  it('are read if their checksums match', () => {
    assert.equal(unpacked(frame), text);
  });

  it('are refused whichever byte has changed', () => {
    for (const at of frame.keys()) {
      const changed = frame.map((byte, index) => (index === at ? byte ^ 1 : byte));
      assert.throws(() => unpacked(changed), failure('FORMAT', /LZ4/), `byte ${at}`);
    }
  });
});
