// A slice is a run of a table's rows that lies within one chunk of each column, so it can be had without copying.

import { type Batch, type Column, identityCodes, type NumberArray, wideColumn } from '../../runtime/column.js';
import { poolOfBytes } from '../../runtime/string-pool.js';
import type { Chunk } from '../chunk.js';
import type { Allocate, ArrayClass } from '../encoding/allocation.js';
import { encodeNumbers } from '../encoding/numbers.js';

export interface Slice {
  readonly length: number;
  readonly chunks: readonly Chunk[];
}

function rowsOf(chunk: Chunk, start: number, length: number): Chunk {
  const { values, nulls, pool, words = 1 } = chunk;
  const [from, to] = [start * words, (start + length) * words];
  const part = { ...chunk, length, nulls: nulls?.subarray(start, start + length) };
  if (values)
    return { ...part, values: ArrayBuffer.isView(values) ? values.subarray(from, to) : values.slice(from, to) };
  if (pool?.offsets && pool.bytes)
    return { ...part, pool: poolOfBytes(pool.offsets.subarray(from, to + 1), pool.bytes) };
  return { ...part, values: Int32Array.from({ length }, (_, row) => start + row) };
}

/** Cuts `length` rows, of which each column has its own chunks, into slices of at most `most`. */
export function slicesOf(columns: readonly (readonly Chunk[])[], length: number, most: number): Slice[] {
  const cursors = columns.map((chunks) => ({ chunks, index: 0, row: 0 }));
  const slices: Slice[] = [];
  for (let left = length; left > 0; ) {
    let size = Math.min(left, most);
    for (const cursor of cursors) {
      for (; cursor.row === cursor.chunks[cursor.index].length; cursor.row = 0) cursor.index++;
      size = Math.min(size, cursor.chunks[cursor.index].length - cursor.row);
    }
    slices.push({ length: size, chunks: cursors.map(({ chunks, index, row }) => rowsOf(chunks[index], row, size)) });
    for (const cursor of cursors) cursor.row += size;
    left -= size;
  }
  return slices;
}

/** Gives arrays that are used again by each later call for the same kind. */
function reusingAllocator(): Allocate {
  const kept = new Map<ArrayClass, NumberArray>();
  return <Instance extends NumberArray>(kind: ArrayClass<Instance>, length: number) => {
    if ((kept.get(kind)?.length ?? -1) < length) kept.set(kind, new kind(length));
    return kept.get(kind) as Instance;
  };
}

/** Turns slices into batches, each of which is valid until the next is made. */
export class SliceReader {
  readonly #asWords: readonly boolean[];
  readonly #allocators: readonly Allocate[];

  /** `asWords` says which columns of integers are likely to be read as words. The others are narrowed if they can be. */
  constructor(asWords: readonly boolean[]) {
    this.#asWords = asWords;
    this.#allocators = asWords.map(reusingAllocator);
  }

  batchOf({ length, chunks }: Slice): Batch {
    return { length, columns: chunks.map((chunk, index) => this.#columnOf(chunk, index)) };
  }

  #columnOf(chunk: Chunk, index: number): Column {
    const { length, values, nulls, pool, words, unsigned = false } = chunk;
    if (!values) return { values: identityCodes(length), nulls, pool, hasIdentityCodes: true };
    if (!words) return { values, nulls, pool };
    // With arrays of one kind for nearly all batches, V8 compiles the reading code once.
    const narrow =
      !this.#asWords[index] && encodeNumbers([chunk], nulls, this.#allocators[index], { least: Int32Array });
    return narrow
      ? { values: narrow.values, nulls }
      : wideColumn({ words: values as Int32Array, count: words, unsigned }, length, nulls);
  }
}
