import { encodedPool, poolOfBytes, type StringPool } from '../../runtime/string-pool.js';
import type { Chunk } from '../chunk.js';
import { type Allocate, allocateChanging, allocatePrivate } from '../encoding/allocation.js';
import { encodePlainBytes } from '../encoding/plain-bytes.js';

const MOST_BYTES = 2 ** 31 - 1;

/**
 * The UTF-8 of a column of strings that seldom repeat, once it changes. Results refer to a pool's entries, so none is
 * ever written again: a new value becomes a new entry, and the old one is garbage. After the entries in use come spare
 * ones, which are empty, so that the pool is a valid one at all times and stays the same object as they fill.
 */
export class GrowingPool {
  pool: StringPool;
  used: number;

  /** The first addition copies it. */
  constructor(pool: StringPool) {
    this.pool = pool;
    this.used = pool.size;
  }

  /** Gives the codes of the new entries, or undefined if no pool can hold them. */
  add(chunks: readonly Chunk[], count: number): Int32Array | undefined {
    const more = encodePlainBytes(chunks, allocatePrivate);
    const [first, size] = [this.used, more.offsets[count]];
    const old = encodedPool(this.pool);
    if (old.offsets[first] + size > MOST_BYTES) return undefined;
    if (first + count > this.pool.size || old.offsets[first] + size > old.bytes.array.length) this.#grow(count, size);
    const { offsets, bytes } = encodedPool(this.pool);
    const start = offsets[first];
    bytes.array.set(more.bytes.subarray(0, size), start);
    for (let entry = 1; entry < count; entry++) offsets[first + entry] = start + more.offsets[entry];
    offsets.fill(start + size, first + count);
    this.pool.hashes?.fill(0, first, first + count);
    this.used += count;
    return Int32Array.from({ length: count }, (_, entry) => first + entry);
  }

  /** Each addition writes the ends of all spare entries, so there are fewer of them than spare rows. */
  #grow(entries: number, bytes: number): void {
    const withRoom: Allocate = (kind, length) => {
      const room = kind.BYTES_PER_ELEMENT === 1 ? bytes + (length >>> 3) + 16384 : entries + (length >>> 4) + 256;
      return allocateChanging(kind, Math.min(length + room, MOST_BYTES));
    };
    const copy = encodePlainBytes([{ length: this.used, pool: this.pool }], withRoom);
    this.pool = poolOfBytes(copy.offsets, copy.bytes);
  }
}
