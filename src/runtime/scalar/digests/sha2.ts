// SHA-2, as FIPS 180-4 defines it. A 64-bit value is two words, the high one first.

import { BIG_ENDIAN, block, bytesOfState, compressPadded, initialState, rotated, roundConstants } from './blocks.js';

/** SHA-512's working variables of every round in a row, so that none is moved: `a` to `d` and `e` to `h` lie backward. */
const early = /* @__PURE__ */ new Int32Array(168);
const late = /* @__PURE__ */ new Int32Array(168);

const choice = (e: number, f: number, g: number): number => (e & f) ^ (~e & g);
const majority = (a: number, b: number, c: number): number => (a & b) ^ (a & c) ^ (b & c);

function compressNarrow(state: Int32Array): void {
  const constants = roundConstants();
  const words = block;
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  let e = state[4];
  let f = state[5];
  let g = state[6];
  let h = state[7];
  for (let at = 0; at < 64; at++) {
    if (at >= 16) {
      const x = words[at - 15];
      const y = words[at - 2];
      const older = rotated(x, x, 7) ^ rotated(x, x, 18) ^ (x >>> 3);
      words[at] = words[at - 16] + older + words[at - 7] + (rotated(y, y, 17) ^ rotated(y, y, 19) ^ (y >>> 10));
    }
    const spread = rotated(e, e, 6) ^ rotated(e, e, 11) ^ rotated(e, e, 25);
    const sum = (h + spread + choice(e, f, g) + constants[2 * at] + words[at]) | 0;
    const next = (sum + (rotated(a, a, 2) ^ rotated(a, a, 13) ^ rotated(a, a, 22)) + majority(a, b, c)) | 0;
    h = g;
    g = f;
    f = e;
    e = (d + sum) | 0;
    d = c;
    c = b;
    b = a;
    a = next;
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
  state[4] += e;
  state[5] += f;
  state[6] += g;
  state[7] += h;
}

/** Stores a sum that is given as the sums of its high words and of its unsigned low words. */
function store(words: Int32Array, at: number, high: number, low: number): void {
  words[at] = high + ((low / 2 ** 32) | 0);
  words[at + 1] = low;
}

// Each takes the word that is wanted, and the other word of the value.
const sum0 = (x: number, y: number): number => rotated(x, y, 28) ^ rotated(y, x, 2) ^ rotated(y, x, 7);
const sum1 = (x: number, y: number): number => rotated(x, y, 14) ^ rotated(x, y, 18) ^ rotated(y, x, 9);
const sigma0 = (x: number, y: number, shiftedIn: number): number =>
  rotated(x, y, 1) ^ rotated(x, y, 8) ^ rotated(x, shiftedIn, 7);
const sigma1 = (x: number, y: number, shiftedIn: number): number =>
  rotated(x, y, 19) ^ rotated(y, x, 29) ^ rotated(x, shiftedIn, 6);

function compressWide(state: Int32Array): void {
  const constants = roundConstants();
  for (let word = 0; word < 8; word++) {
    early[word ^ 6] = state[word];
    late[word ^ 6] = state[8 + word];
  }
  for (let at = 32; at < 160; at += 2) {
    const x = block[at - 30];
    const xLow = block[at - 29];
    const y = block[at - 4];
    const yLow = block[at - 3];
    const high = block[at - 32] + block[at - 14] + sigma0(x, xLow, 0) + sigma1(y, yLow, 0);
    const mixed = (sigma0(xLow, x, x) >>> 0) + (sigma1(yLow, y, y) >>> 0);
    store(block, at, high, (block[at - 31] >>> 0) + (block[at - 13] >>> 0) + mixed);
  }
  for (let at = 0; at < 160; at += 2) {
    const a = early[at + 6];
    const aLow = early[at + 7];
    const e = late[at + 6];
    const eLow = late[at + 7];
    const high = (late[at] + sum1(e, eLow) + choice(e, late[at + 4], late[at + 2]) + constants[at] + block[at]) | 0;
    const mixed = (sum1(eLow, e) >>> 0) + (choice(eLow, late[at + 5], late[at + 3]) >>> 0);
    const low = (late[at + 1] >>> 0) + mixed + (constants[at + 1] >>> 0) + (block[at + 1] >>> 0);
    store(late, at + 8, high + early[at], low + (early[at + 1] >>> 0));
    const rest = (sum0(aLow, a) >>> 0) + (majority(aLow, early[at + 5], early[at + 3]) >>> 0);
    store(early, at + 8, high + sum0(a, aLow) + majority(a, early[at + 4], early[at + 2]), low + rest);
  }
  for (let at = 0; at < 16; at += 2) {
    const last = at < 8 ? early : late;
    const from = 166 - (at & 7);
    store(state, at, state[at] + last[from], (state[at + 1] >>> 0) + (last[from + 1] >>> 0));
  }
}

const narrow = (bytes: Uint8Array, first: number, size: number): Uint8Array =>
  bytesOfState(compressPadded(bytes, initialState(8, first, 2), 64, BIG_ENDIAN, compressNarrow), size, BIG_ENDIAN);
const wide = (bytes: Uint8Array, first: number, size: number): Uint8Array =>
  bytesOfState(compressPadded(bytes, initialState(16, first, 1), 128, BIG_ENDIAN, compressWide), size, BIG_ENDIAN);

export const sha224Of = (bytes: Uint8Array): Uint8Array => narrow(bytes, 17, 28);
export const sha256Of = (bytes: Uint8Array): Uint8Array => narrow(bytes, 0, 32);
export const sha384Of = (bytes: Uint8Array): Uint8Array => wide(bytes, 16, 48);
export const sha512Of = (bytes: Uint8Array): Uint8Array => wide(bytes, 0, 64);
