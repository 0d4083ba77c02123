import assert from 'node:assert/strict';
import { blake2b, blake2s } from '@noble/hashes/blake2.js';
import { blake3 } from '@noble/hashes/blake3.js';
import { md5 } from '@noble/hashes/legacy.js';
import { sha224, sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import { runtime } from '../../../dist/internals.js';

const BYTES = Uint8Array.from({ length: 70_000 }, (_, index) => Math.imul(index + 1, 0x9e3779b1) >>> 13);
/** Every place of the padding in two of the longest blocks, and the edges of BLAKE3's chunks and subtrees. */
const LENGTHS = [
  ...Array(260).keys(),
  ...[1, 2, 3, 4, 5, 8, 65].flatMap((chunks) => [-1, 0, 1].map((step) => 1024 * chunks + step)),
];

describe('The digests', () => {
  for (const [name, reference] of Object.entries({ md5, sha224, sha256, sha384, sha512, blake2s, blake2b, blake3 })) {
    it(`agree with @noble/hashes on ${name}`, () => {
      for (const length of LENGTHS) {
        const message = BYTES.subarray(length % 5, (length % 5) + length);
        assert.deepEqual(runtime.digestNamed(name)(message), reference(message), `${length} bytes`);
      }
    });
  }
});
