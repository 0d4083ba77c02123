import { type StringPool, stringAt } from '../string-pool.js';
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
  test: (value: string | null) => boolean,
  hasNulls: boolean,
): void {
  if (known.pool === pool) return;
  for (let code = 0; code < pool.size; code++) known.results[code] = Number(test(stringAt(pool, code)));
  known.results[pool.size] = Number(hasNulls && test(null));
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
