/** A bijection of 32 bits in which each bit of the input changes half of the output: MurmurHash3's finalizer. */
function scramble(word: number): number {
  let bits = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** A number from 0 up to but not including 1 that looks random, and depends only on a row's number and a seed. */
export function seededFraction(row: number, seed: number): number {
  const key = scramble(scramble(seed + 0x9e3779b9) ^ (seed / 2 ** 32));
  const high = scramble(scramble(row ^ key) + key + Math.floor(row / 2 ** 32));
  return ((high >>> 0) + (scramble(high ^ row) >>> 11) / 2 ** 21) / 2 ** 32;
}
