import { fail } from '../errors.js';
import type { Exact, Value } from '../value.js';

/** The most values, at all depths together, in a list that a function makes from a count. */
export const MAX_LIST_SIZE = 33554432;

/** A shorter list fits any heap. */
const SHORT_LIST_SIZE = 2 ** 20;
const BYTES_PER_VALUE = 16;

let heapBytes: (() => number) | undefined;

/** A list is made in one step, so no host can stop it from filling the heap. One that knows its heap says so here. */
export function keepListsWithin(bytes: () => number): void {
  heapBytes = bytes;
}

export function checkListSize(size: Exact, maker: string): number {
  if (size > MAX_LIST_SIZE) {
    fail('LIMIT', `${maker} would make a list of ${size} values; the limit is ${MAX_LIST_SIZE}`);
  }
  if (size > SHORT_LIST_SIZE && heapBytes && Number(size) * BYTES_PER_VALUE > heapBytes())
    fail('LIMIT', `${maker} would make a list of ${size} values, for which the JavaScript heap has no room`);
  return Number(size);
}

/** How many values one stands for once it is laid out in Arrow, where copies share nothing. Text counts by 16 units. */
export function laidOutSize(value: Value): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return 1 + Math.floor(value.length / 16);
  if (!Array.isArray(value)) return 1;
  let size = 1;
  for (const item of value) size += laidOutSize(item);
  return size;
}
