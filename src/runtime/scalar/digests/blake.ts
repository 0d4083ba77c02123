// BLAKE2s and BLAKE2b as RFC 7693 defines them, and BLAKE3, all without a key. A 64-bit value is two words, the low one first.

import { block, bytesOfState, initialState, LITTLE_ENDIAN, loadBlock, rotated } from './blocks.js';

/** The order of the block's words in each round of BLAKE2. */
const ORDERS =
  '0123456789abcdef ea489fd61c02b753 b8c052fdae367194 7931dcbe265a40f8 905724afe1bc683d ' +
  '2c6a0b834d75fe19 c51fed4a0763928b db7ec13950f4862a 6fe9b308c2d714a5 a2847615fb9e3cd0';
/** What BLAKE3 does to that order after each round. */
const PERMUTATION = [2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8];
const CHUNK_BYTES = 1024;
const CHUNK_START = 1;
const CHUNK_END = 2;
const PARENT = 4;
const ROOT = 8;

const work = /* @__PURE__ */ new Int32Array(32);
let blake2Orders: number[] | undefined;
let blake3Orders: number[] | undefined;

/** Half of the function G: it mixes a word of the block into four values of the matrix. */
type Mix = (a: number, b: number, c: number, d: number, word: number, isSecond: boolean) => void;

const mixNarrow: Mix = (a, b, c, d, word, isSecond) => {
  const matrix = work;
  const sum = (matrix[a] + matrix[b] + block[word]) | 0;
  const turned = rotated(matrix[d] ^ sum, matrix[d] ^ sum, isSecond ? 8 : 16);
  const other = (matrix[c] + turned) | 0;
  matrix[a] = sum;
  matrix[d] = turned;
  matrix[c] = other;
  matrix[b] = rotated(matrix[b] ^ other, matrix[b] ^ other, isSecond ? 7 : 12);
};

/** Adds two of the matrix's values and a word of the block, and rotates a third by their sum. -1 stands for no word. */
function addAndTurn(sum: number, added: number, word: number, turned: number, bits: number): void {
  const total = (work[2 * sum] >>> 0) + (work[2 * added] >>> 0) + (word < 0 ? 0 : block[2 * word] >>> 0);
  work[2 * sum] = total;
  work[2 * sum + 1] += work[2 * added + 1] + (word < 0 ? 0 : block[2 * word + 1]) + ((total / 2 ** 32) | 0);
  const swap = bits >> 5;
  const low = work[2 * turned + swap] ^ work[2 * sum + swap];
  const high = work[2 * turned + 1 - swap] ^ work[2 * sum + 1 - swap];
  work[2 * turned] = bits === 32 ? low : rotated(low, high, bits & 31);
  work[2 * turned + 1] = bits === 32 ? high : rotated(high, low, bits & 31);
}

const mixWide: Mix = (a, b, c, d, word, isSecond) => {
  addAndTurn(a, b, word, d, isSecond ? 16 : 32);
  addAndTurn(c, d, -1, b, isSecond ? 63 : 24);
};

/** Mixes the columns and then the diagonals, once for each round, and folds the matrix's halves into the state. */
function runRounds(state: Int32Array, orders: readonly number[], rounds: number, kept: number): void {
  for (let step = 0; step < 16 * rounds; step++) {
    const a = (step >> 1) & 3;
    const slant = (step >> 3) & 1;
    const b = 4 + ((a + slant) & 3);
    const c = 8 + ((a + 2 * slant) & 3);
    const d = 12 + ((a + 3 * slant) & 3);
    if (state.length > 8) mixWide(a, b, c, d, orders[step], (step & 1) === 1);
    else mixNarrow(a, b, c, d, orders[step], (step & 1) === 1);
  }
  for (let at = 0; at < state.length; at++) state[at] = (state[at] & kept) ^ work[at] ^ work[at + state.length];
}

function fillMatrix(state: Int32Array, initial: Int32Array): void {
  for (let at = 0; at < state.length; at++) {
    work[at] = state[at];
    work[state.length + at] = initial[at];
  }
}

function blake2(bytes: Uint8Array, initial: Int32Array, rounds: number): Uint8Array {
  blake2Orders ??= Array.from(ORDERS.replaceAll(' ', '').repeat(2), (digit) => Number.parseInt(digit, 16));
  const words = initial.length;
  const state = initial.slice();
  state[0] ^= 0x01010000 + 4 * words;
  for (let start = 0, isLast = false; !isLast; start += 8 * words) {
    const end = Math.min(start + 8 * words, bytes.length);
    isLast = end === bytes.length;
    loadBlock(bytes, start, end, 8 * words, LITTLE_ENDIAN);
    fillMatrix(state, initial);
    work[1.5 * words] ^= end;
    work[1.5 * words + 1] ^= end / 2 ** 32;
    if (isLast) for (let at = 1.75 * words; at < 1.875 * words; at++) work[at] ^= -1;
    runRounds(state, blake2Orders, rounds, -1);
  }
  return bytesOfState(state, 4 * words, LITTLE_ENDIAN);
}

export const blake2sOf = (bytes: Uint8Array): Uint8Array => blake2(bytes, initialState(8, 0, 2), 10);

export function blake2bOf(bytes: Uint8Array): Uint8Array {
  const highFirst = initialState(16, 0, 1);
  return blake2(
    bytes,
    highFirst.map((_, at) => highFirst[at ^ 1]),
    12,
  );
}

/** The chaining value of the tree over a range. Its left side has the greatest power of two of chunks that leaves a right one. */
function blake3Tree(bytes: Uint8Array, start: number, end: number, root: number): Int32Array {
  const initial = initialState(8, 0, 2);
  const state = initialState(8, 0, 2);
  const compress = (chunk: number, size: number, flags: number): void => {
    fillMatrix(state, initial);
    work[12] = chunk;
    work[13] = 0;
    work[14] = size;
    work[15] = flags;
    runRounds(state, blake3Orders as number[], 7, 0);
  };
  if (end - start > CHUNK_BYTES) {
    const middle = start + 2 ** (31 - Math.clz32(end - start - 1));
    block.set([...blake3Tree(bytes, start, middle, 0), ...blake3Tree(bytes, middle, end, 0)]);
    compress(0, 64, PARENT | root);
    return state;
  }
  for (let at = start; at === start || at < end; at += 64) {
    loadBlock(bytes, at, end, 64, LITTLE_ENDIAN);
    const flags = (at === start ? CHUNK_START : 0) | (at + 64 >= end ? CHUNK_END | root : 0);
    compress(start / CHUNK_BYTES, Math.min(64, end - at), flags);
  }
  return state;
}

export function blake3Of(bytes: Uint8Array): Uint8Array {
  if (!blake3Orders) {
    blake3Orders = [...PERMUTATION.keys()];
    for (let at = 0; at < 96; at++) blake3Orders.push(blake3Orders[(at & ~15) + PERMUTATION[at & 15]]);
  }
  return bytesOfState(blake3Tree(bytes, 0, bytes.length, ROOT), 32, LITTLE_ENDIAN);
}
