// Snappy's raw format: https://github.com/google/snappy/blob/main/format_description.txt

import { viewOf } from '../bytes.js';

/** Repeats are looked for within a fragment, so a position fits 16 bits. */
export const FRAGMENT_BYTES = 65536;
const HASH_BITS = 14;
/** No repeat starts in the last bytes of a fragment, so words can be read ahead. */
const MARGIN = 16;

const latest = /* @__PURE__ */ new Uint16Array(2 ** HASH_BITS);
let scratch = /* @__PURE__ */ new Uint8Array(0);

function putLiterals(input: Uint8Array, start: number, end: number, target: DataView, at: number): number {
  const stated = end - start - 1;
  if (stated < 0) return at;
  const width = stated < 60 ? 0 : stated < 256 ? 1 : 2;
  target.setInt32(at, width === 0 ? stated << 2 : ((59 + width) << 2) | (stated << 8), true);
  const to = at + 1 + width;
  if (stated < 60) for (let index = 0; index <= stated; index++) target.setUint8(to + index, input[start + index]);
  else scratch.set(input.subarray(start, end), to);
  return to + stated + 1;
}

/** Puts the elements of a fragment into `output` from `first` on, and gives where they end. */
export type FragmentPacker = (input: Uint8Array, output: Uint8Array, first: number) => number;

function packFragment(input: Uint8Array, output: Uint8Array, first: number): number {
  const source = viewOf(input);
  const target = viewOf(output);
  const end = input.length;
  const table = latest;
  const shift = Math.max(32 - HASH_BITS, Math.clz32(end) - 1);
  table.fill(0, 0, 1 << (32 - shift));
  const limit = (end - MARGIN) | 0;
  let at = first | 0;
  let literals = 0;
  let misses = 32;
  for (let start = 1; start < limit; ) {
    const word = source.getInt32(start, true);
    const slot = Math.imul(word, 0x1e35a7bd) >>> shift;
    const earlier = table[slot];
    table[slot] = start;
    if (source.getInt32(earlier, true) !== word) {
      // Data that does not repeat is crossed in ever longer steps.
      start = (start + (misses >> 5)) | 0;
      misses = (misses + (misses >> 5)) | 0;
      continue;
    }
    const count = (start - literals) | 0;
    if (count > 16) at = putLiterals(input, literals, start, target, at) | 0;
    else if (count > 0) {
      target.setUint8(at, (count - 1) << 2);
      for (let done = 0; done < count; done = (done + 8) | 0) {
        target.setInt32((at + done + 1) | 0, source.getInt32((literals + done) | 0, true), true);
        target.setInt32((at + done + 5) | 0, source.getInt32((literals + done + 4) | 0, true), true);
      }
      at = (at + count + 1) | 0;
    }
    const distance = (start - earlier) | 0;
    let next = (start + 4) | 0;
    for (; next < limit; next = (next + 4) | 0) {
      const difference = source.getInt32(next) ^ source.getInt32((next - distance) | 0);
      if (difference === 0) continue;
      next = (next + (Math.clz32(difference) >> 3)) | 0;
      break;
    }
    let left = (next - start) | 0;
    for (; left > 64; left = (left - 64) | 0, at = (at + 3) | 0) target.setInt32(at, 254 | (distance << 8), true);
    if (left >= 4 && left < 12 && distance < 2048) {
      target.setUint16(at, ((distance & 255) << 8) | ((distance >> 8) << 5) | ((left - 4) << 2) | 1, true);
      at = (at + 2) | 0;
    } else {
      target.setInt32(at, (distance << 8) | ((left - 1) << 2) | 2, true);
      at = (at + 3) | 0;
    }
    literals = start = next;
    misses = 32;
  }
  return putLiterals(input, literals, end, target, at);
}

/** The result is valid until the next call. */
export function packSnappy(input: Uint8Array, pack: FragmentPacker = packFragment): Uint8Array {
  const room = 64 + Math.ceil(input.length * 1.2);
  if (scratch.length < room || scratch.length > 2 ** 24) scratch = new Uint8Array(room + 2 ** 18);
  let at = 0;
  let size = input.length;
  for (; size > 127; size >>>= 7) scratch[at++] = size | 128;
  scratch[at++] = size;
  for (let base = 0; base < input.length; base += FRAGMENT_BYTES)
    at = pack(input.subarray(base, base + FRAGMENT_BYTES), scratch, at);
  return scratch.subarray(0, at);
}
