// What a running query learns that lets a scan of files leave rows out: a join's keys, and the best values so far.

import type { Exact } from '../value.js';

/** The values of one column that are still wanted. Whatever is absent is no restriction. */
export interface Wanted {
  readonly least?: Exact;
  readonly most?: Exact;
  readonly values?: readonly (Exact | string)[];
  readonly hasNull?: boolean;
  /** Bit `i` stands for `base + i`. */
  readonly keys?: { readonly bits: Int32Array; readonly base: number };
  /** A row is wanted if it has a value that any one of the alternatives wants. */
  readonly isAlternative?: boolean;
}

/** By the positions of a source's columns. */
export type WantedColumns = readonly (readonly [number, Wanted | undefined])[];

/** More keys than this are told only by their least and their greatest. */
const MOST_LISTED = 256;

export interface KeySummary {
  least: Exact | undefined;
  most: Exact | undefined;
  listed: Set<Exact | string> | undefined;
}

export function keySummary(): KeySummary {
  return { least: undefined, most: undefined, listed: new Set() };
}

export function noteKey(summary: KeySummary, key: Exact | string): void {
  if (summary.listed && summary.listed.add(key).size > MOST_LISTED) summary.listed = undefined;
  if (typeof key === 'string') return;
  if (summary.least === undefined || key < summary.least) summary.least = key;
  if (summary.most === undefined || key > summary.most) summary.most = key;
}

export function summarizedKeys({ least, most, listed }: KeySummary): Wanted {
  return { least, most, values: listed && [...listed] };
}

/** The keys of a bitmap whose first bit stands for `base`. */
export function bitmapKeys(bits: Int32Array, base: number): Wanted {
  const summary = keySummary();
  const noteWord = (word: number): void => {
    for (let rest = bits[word]; rest !== 0; rest &= rest - 1)
      noteKey(summary, base + (32 * word + 31 - Math.clz32(rest & -rest)));
  };
  for (let word = 0; word < bits.length && summary.listed; word++) if (bits[word] !== 0) noteWord(word);
  let last = bits.length - 1;
  while (last > 0 && bits[last] === 0) last--;
  noteWord(last);
  return summarizedKeys(summary);
}

/** The greatest values so far, in a heap whose root is the least of them. An ascending sort negates its values. */
export interface Leaders {
  readonly heap: Float64Array;
  count: number;
}

export function noteLeader(leaders: Leaders, value: number): void {
  const { heap } = leaders;
  let at = 0;
  if (leaders.count < heap.length) {
    for (at = leaders.count++; at > 0 && heap[(at - 1) >> 1] > value; at = (at - 1) >> 1)
      heap[at] = heap[(at - 1) >> 1];
  } else if (value > heap[0]) {
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1] < heap[child]) child++;
      if (heap[child] >= value) break;
      heap[at] = heap[child];
    }
  } else return;
  heap[at] = value;
}

/** The values that can still get among the leaders. */
export function rivalsOf({ heap, count }: Leaders, ascending: boolean, hasNull: boolean): Wanted | undefined {
  if (count < heap.length || !Number.isFinite(heap[0])) return undefined;
  // Beyond 2^53 the heap holds the nearest doubles.
  const near = heap[0];
  const bound = Number.isSafeInteger(near) ? near : BigInt(near - Math.abs(near) * 2 ** -50 - 4);
  const exact = (value: Exact): Exact => (Number.isSafeInteger(Number(value)) ? Number(value) + 0 : value);
  return ascending ? { most: exact(-bound), hasNull } : { least: exact(bound), hasNull };
}

/** The values that beat the one leader. */
export function bettersOf(leaders: Leaders, ascending: boolean): Wanted {
  const best = leaders.heap[0];
  if (leaders.count === 0 || !Number.isSafeInteger(best) || !Number.isSafeInteger(best + 1))
    return { ...rivalsOf(leaders, ascending, false), isAlternative: true };
  return ascending ? { most: 0 - (best + 1), isAlternative: true } : { least: best + 1, isAlternative: true };
}
