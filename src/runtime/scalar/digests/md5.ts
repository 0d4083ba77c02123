// MD5, as RFC 1321 defines it.

import { block, bytesOfState, compressPadded, LITTLE_ENDIAN } from './blocks.js';

let sines: Int32Array | undefined;

const turned = (sum: number, bits: number): number => (sum << bits) | (sum >>> (32 - bits));

function compress(state: Int32Array): void {
  sines ??= Int32Array.from({ length: 64 }, (_, step) => Math.abs(Math.sin(step + 1)) * 2 ** 32);
  const constants = sines;
  const words = block;
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  for (let step = 0; step < 16; step += 4) {
    a = (b + turned(a + ((b & c) | (~b & d)) + constants[step] + words[step], 7)) | 0;
    d = (a + turned(d + ((a & b) | (~a & c)) + constants[step + 1] + words[step + 1], 12)) | 0;
    c = (d + turned(c + ((d & a) | (~d & b)) + constants[step + 2] + words[step + 2], 17)) | 0;
    b = (c + turned(b + ((c & d) | (~c & a)) + constants[step + 3] + words[step + 3], 22)) | 0;
  }
  for (let step = 16; step < 32; step += 4) {
    a = (b + turned(a + ((d & b) | (~d & c)) + constants[step] + words[(5 * step + 1) & 15], 5)) | 0;
    d = (a + turned(d + ((c & a) | (~c & b)) + constants[step + 1] + words[(5 * step + 6) & 15], 9)) | 0;
    c = (d + turned(c + ((b & d) | (~b & a)) + constants[step + 2] + words[(5 * step + 11) & 15], 14)) | 0;
    b = (c + turned(b + ((a & c) | (~a & d)) + constants[step + 3] + words[(5 * step) & 15], 20)) | 0;
  }
  for (let step = 32; step < 48; step += 4) {
    a = (b + turned(a + (b ^ c ^ d) + constants[step] + words[(3 * step + 5) & 15], 4)) | 0;
    d = (a + turned(d + (a ^ b ^ c) + constants[step + 1] + words[(3 * step + 8) & 15], 11)) | 0;
    c = (d + turned(c + (d ^ a ^ b) + constants[step + 2] + words[(3 * step + 11) & 15], 16)) | 0;
    b = (c + turned(b + (c ^ d ^ a) + constants[step + 3] + words[(3 * step + 14) & 15], 23)) | 0;
  }
  for (let step = 48; step < 64; step += 4) {
    a = (b + turned(a + (c ^ (b | ~d)) + constants[step] + words[(7 * step) & 15], 6)) | 0;
    d = (a + turned(d + (b ^ (a | ~c)) + constants[step + 1] + words[(7 * step + 7) & 15], 10)) | 0;
    c = (d + turned(c + (a ^ (d | ~b)) + constants[step + 2] + words[(7 * step + 14) & 15], 15)) | 0;
    b = (c + turned(b + (d ^ (c | ~a)) + constants[step + 3] + words[(7 * step + 5) & 15], 21)) | 0;
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
}

export function md5Of(bytes: Uint8Array): Uint8Array {
  const state = new Int32Array([0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476]);
  return bytesOfState(compressPadded(bytes, state, 64, LITTLE_ENDIAN, compress), 16, LITTLE_ENDIAN);
}
