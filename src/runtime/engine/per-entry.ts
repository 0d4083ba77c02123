import type { Bytes } from '../bytes/buffer.js';
import { appendBytes, createScratch } from '../bytes/buffer.js';
import type { StringPool } from '../string-pool.js';
import type { Value } from '../value.js';

/** What an expression gives for each entry of a pool and, in one more place after them, for NULL. */
export interface EntryResults<Results> {
  pool: StringPool | undefined;
  results: Results;
}

/** Fills in every entry, once for each run. */
export function testEntries(
  known: EntryResults<Uint8Array>,
  pool: StringPool,
  test: (pool: StringPool, code: number) => boolean,
  hasNulls: boolean,
): void {
  if (known.pool === pool) return;
  for (let code = 0; code < pool.size; code++) known.results[code] = Number(test(pool, code));
  known.results[pool.size] = Number(hasNulls && test(pool, pool.size));
  known.pool = pool;
}

/** Gives places that generated code fills as it meets each entry. */
export function entryResults(known: EntryResults<(Value | undefined)[]>, pool: StringPool): (Value | undefined)[] {
  if (known.pool !== pool) {
    known.pool = pool;
    known.results = new Array(pool.size + 1).fill(undefined);
  }
  return known.results;
}

/** The same for results that are strings, as UTF-8: a start and an end for each entry. A start of -1 is not known yet. */
export interface EntryTexts extends EntryResults<Int32Array> {
  readonly bytes: Bytes;
  /** Where the next string goes. */
  length: number;
}

export function createEntryTexts(): EntryTexts {
  return { pool: undefined, results: new Int32Array(0), bytes: createScratch(), length: 0 };
}

export function entryRanges(known: EntryTexts, pool: StringPool): Int32Array {
  if (known.pool !== pool) {
    const size = 2 * (pool.size + 1);
    if (known.results.length < size) known.results = new Int32Array(size);
    known.results.fill(-1, 0, size);
    known.pool = pool;
    known.length = 0;
  }
  return known.results;
}

/** Gives where the copy ends. */
export function keepEntryText(known: EntryTexts, bytes: Bytes, start: number, end: number): number {
  known.length = appendBytes(bytes, start, end, known.bytes, known.length);
  return known.length;
}
