// A total in limbs: each is a safe integer, and is worth 2^32 times the one before it.

import { toExact } from '../exact.js';
import type { Exact } from '../value.js';

function sumOfLimbs(limbs: readonly number[]): bigint {
  return limbs.reduceRight((total, limb) => (total << 32n) + BigInt(limb), 0n);
}

export function joinLimbs(limbs: readonly number[]): Exact {
  return toExact(sumOfLimbs(limbs));
}

/** Adds a value, and leaves 32 bits in every limb but the last. */
export function carryLimbs(limbs: readonly number[], value: Exact): number[] {
  const total = sumOfLimbs(limbs) + BigInt(value);
  return limbs.map((_, index) => {
    const rest = total >> BigInt(32 * index);
    return Number(index < limbs.length - 1 ? rest & 0xffffffffn : rest);
  });
}
