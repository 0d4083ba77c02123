// XXH64 with the seed 0, after the xxHash specification. Zstandard's checksum is its low 32 bits.

import { concatBytes, viewOf } from '../bytes.js';

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint => wrap(value << bits) | (wrap(value) >> (64n - bits));
const round = (lane: bigint): bigint => wrap(rotate(lane * PRIME_2, 31n) * PRIME_1);

/** The high word of the product of two unsigned words. The rounding of doubles is far below 2^31. */
function highProduct(a: number, b: number): number {
  return (((a >>> 0) * b - (Math.imul(a, b) >>> 0)) * 2 ** -32 + 0.5) | 0;
}

/** The four accumulators take most of the time, so they are worked on as pairs of words, the low one first. */
function addStripes(words: Int32Array, view: DataView, end: number): void {
  for (let lane = 0; lane < 4; lane++) {
    let low = words[2 * lane];
    let high = words[2 * lane + 1];
    for (let at = 8 * lane; at < end; at += STRIPE_BYTES) {
      const input = view.getInt32(at, true);
      const sum = (low + Math.imul(input, 0x27d4eb4f)) | 0;
      const crossed = Math.imul(input, 0xc2b2ae3d) + Math.imul(view.getInt32(at + 4, true), 0x27d4eb4f);
      high = (high + crossed + highProduct(input, 0x27d4eb4f) + +(sum >>> 0 < low >>> 0)) | 0;
      const turnedLow = (sum << 31) | (high >>> 1);
      const turnedHigh = (high << 31) | (sum >>> 1);
      low = Math.imul(turnedLow, 0x85ebca87);
      high =
        (highProduct(turnedLow, 0x85ebca87) + Math.imul(turnedLow, 0x9e3779b1) + Math.imul(turnedHigh, 0x85ebca87)) | 0;
    }
    words[2 * lane] = low;
    words[2 * lane + 1] = high;
  }
}

export class Xxh64 {
  readonly #accumulators = BigUint64Array.of(PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1);
  /** The bytes after the last whole stripe. */
  #rest: Uint8Array = new Uint8Array(0);
  #length = 0;

  update(piece: Uint8Array): void {
    const bytes = this.#rest.length > 0 ? concatBytes([this.#rest, piece]) : piece;
    const end = bytes.length - (bytes.length % STRIPE_BYTES);
    addStripes(new Int32Array(this.#accumulators.buffer), viewOf(bytes), end);
    this.#rest = bytes.slice(end);
    this.#length += piece.length;
  }

  lowWord(): number {
    return Number(BigInt.asUintN(32, this.digest()));
  }

  digest(): bigint {
    let hash = PRIME_5;
    if (this.#length >= STRIPE_BYTES) {
      const [a, b, c, d] = this.#accumulators;
      hash = rotate(a, 1n) + rotate(b, 7n) + rotate(c, 12n) + rotate(d, 18n);
      for (const lane of this.#accumulators) hash = (hash ^ round(lane)) * PRIME_1 + PRIME_4;
    }
    hash += BigInt(this.#length);
    const rest = viewOf(this.#rest);
    let at = 0;
    for (; at + 8 <= rest.byteLength; at += 8)
      hash = rotate(hash ^ round(rest.getBigUint64(at, true)), 27n) * PRIME_1 + PRIME_4;
    for (; at + 4 <= rest.byteLength; at += 4)
      hash = rotate(hash ^ (BigInt(rest.getUint32(at, true)) * PRIME_1), 23n) * PRIME_2 + PRIME_3;
    for (; at < rest.byteLength; at++) hash = rotate(hash ^ (BigInt(rest.getUint8(at)) * PRIME_5), 11n) * PRIME_1;
    hash = wrap(hash);
    hash = wrap((hash ^ (hash >> 33n)) * PRIME_2);
    hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
    return hash ^ (hash >> 32n);
  }
}
