/** Scrambles 32 bits (the finalizer of MurmurHash3). @param {number} bits */
export function scramble(bits) {
  let mixed = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}

/** @param {string} text @returns {number} 32 bits */
export function hashText(text) {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return scramble(hash);
}

/**
 * Uniform integers from `low` to `high` inclusive. A value depends on the seed and the row alone, so rows can be made
 * in any order, and one table can recompute another's values.
 * @param {string} seed @param {number} low @param {number} high
 * @returns {(row: number) => number}
 */
export function uniform(seed, low, high) {
  const salt = hashText(seed) | 0;
  const step = (high - low + 1) / 2 ** 32;
  return (row) => low + Math.floor(scramble(scramble(row + salt) ^ salt) * step);
}

/** The numbers below `count`, shuffled. @param {string} seed @param {number} count */
export function permutation(seed, count) {
  const random = uniform(seed, 0, 2 ** 32 - 1);
  const order = new Int32Array(count);
  for (let index = 0; index < count; index++) {
    const other = Math.floor((random(index) / 2 ** 32) * (index + 1));
    order[index] = order[other];
    order[other] = index;
  }
  return order;
}
