import { viewOf } from '../bytes.js';

const HASH_BITS = 15;

/**
 * Finds repeats of at least four bytes, greedily, as LZ4 does. `found` hears of each, with the start of the
 * literals before it. No repeat starts within the last 12 bytes nor reaches the last 5, which LZ4 demands.
 * Gives the start of the literals that are left.
 */
export function findMatches(
  input: Uint8Array,
  found: (literals: number, start: number, distance: number, length: number) => void,
): number {
  const view = viewOf(input);
  const bits = Math.min(HASH_BITS, 33 - Math.clz32(input.length));
  const latest = new Int32Array(1 << bits);
  let literals = 0;
  for (let start = 1; start < input.length - 12; ) {
    const word = view.getInt32(start, true);
    const slot = Math.imul(word, 0x9e3779b1) >>> (32 - bits);
    const earlier = latest[slot];
    latest[slot] = start;
    if (start - earlier > 65535 || view.getInt32(earlier, true) !== word) {
      // Data that does not repeat is crossed in ever longer steps.
      start += 1 + ((start - literals) >> 6);
      continue;
    }
    let length = 4;
    while (start + length < input.length - 5 && input[earlier + length] === input[start + length]) length++;
    found(literals, start, start - earlier, length);
    start += length;
    literals = start;
  }
  return literals;
}
