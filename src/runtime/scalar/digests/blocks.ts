// What the digests share. They are written for size: a library's unrolled rounds and streaming classes were 11 KB of
// the browser's gzipped download.

/** The block that is being compressed, with room for SHA-512's schedule. */
export const block = /* @__PURE__ */ new Int32Array(160);

/** What a byte's place in its word is XORed with. */
export const LITTLE_ENDIAN = 0;
export const BIG_ENDIAN = 3;

/** Fills `size` bytes of the block, with zeros from `end` on. */
export function loadBlock(bytes: Uint8Array, start: number, end: number, size: number, order: number): void {
  const words = block;
  let word = 0;
  let at = start;
  for (; word < size >> 2 && at + 4 <= end; word++, at += 4) {
    words[word] =
      bytes[at + order] |
      (bytes[at + (1 ^ order)] << 8) |
      (bytes[at + (2 ^ order)] << 16) |
      (bytes[at + (3 ^ order)] << 24);
  }
  if (word === size >> 2) return;
  for (let rest = word; rest < size >> 2; rest++) words[rest] = 0;
  for (let place = 0; at + place < end; place++) words[word] |= bytes[at + place] << (8 * (place ^ order));
}

export function bytesOfState(state: Int32Array, size: number, order: number): Uint8Array {
  const bytes = new Uint8Array(size);
  for (let at = 0; at < size; at++) bytes[at] = state[at >> 2] >> (8 * ((at & 3) ^ order));
  return bytes;
}

/** Compresses a message as MD5 and SHA-2 pad it: a set bit, zeros, and its length in the last eighth of a block. */
export function compressPadded(
  bytes: Uint8Array,
  state: Int32Array,
  size: number,
  order: number,
  compress: (state: Int32Array) => void,
): Int32Array {
  const { length } = bytes;
  const end = length + 1 + size / 8;
  for (let start = 0; start < end; start += size) {
    loadBlock(bytes, start, length, size, order);
    if (length >= start && length < start + size) block[(length - start) >> 2] |= 0x80 << (8 * ((length & 3) ^ order));
    if (start + size >= end) {
      block[size / 4 - (order ? 1 : 2)] = length << 3;
      block[size / 4 - (order ? 2 : 1)] = length / 2 ** 29;
    }
    compress(state);
  }
  return state;
}

/** The low word of a 64-bit value that is rotated right by 1 to 31 bits. With the halves swapped, the high word. */
export const rotated = (low: number, high: number, bits: number): number => (low >>> bits) | (high << (32 - bits));

/** 64 bits of the fraction of a root of each of the first primes, the high word first. */
function fractionsOfRoots(degree: bigint, count: number): Int32Array {
  const words: number[] = [];
  const primes: bigint[] = [];
  for (let number = 2n; primes.length < count; number++) {
    if (primes.some((prime) => number % prime === 0n)) continue;
    primes.push(number);
    let root = 0n;
    for (let bit = 1n << 67n; bit > 0n; bit >>= 1n) if ((root + bit) ** degree <= number << (64n * degree)) root += bit;
    words.push(Number(BigInt.asIntN(32, root >> 32n)), Number(BigInt.asIntN(32, root)));
  }
  return Int32Array.from(words);
}

let squareRoots: Int32Array | undefined;
let cubeRoots: Int32Array | undefined;

export function roundConstants(): Int32Array {
  cubeRoots ??= fractionsOfRoots(3n, 80);
  return cubeRoots;
}

/** The initial words of SHA-2 and BLAKE, which are every `step`th of the square roots' from `first` on. */
export function initialState(count: number, first: number, step: number): Int32Array {
  squareRoots ??= fractionsOfRoots(2n, 16);
  const state = new Int32Array(count);
  for (let word = 0; word < count; word++) state[word] = squareRoots[first + word * step];
  return state;
}
