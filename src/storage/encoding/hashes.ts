import { foldExact } from '../../runtime/engine/hashing.js';
import { allocatorFor, BLOCK_ROWS, storeBlock } from './allocation.js';

const block = new Int32Array(BLOCK_ROWS);

function hashBlock(values: Float64Array, start: number, count: number): void {
  for (let row = 0; row < count; row++) {
    const mixed = Math.imul(foldExact(values[start + row]), 0x9e3779b1);
    block[row] = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  }
}

/** For each of a column's safe integers, what `hashCode` in `codegen/structures/hash.ts` gives for it as a lone key. */
export function hashIntegers(values: Float64Array, length: number): Int32Array {
  const hashes = allocatorFor(length)(Int32Array, length);
  for (let start = 0; start < length; start += BLOCK_ROWS) {
    const count = Math.min(BLOCK_ROWS, length - start);
    hashBlock(values, start, count);
    storeBlock(hashes, start, block, count);
  }
  return hashes;
}
