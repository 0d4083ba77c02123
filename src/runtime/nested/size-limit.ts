import { fail } from '../errors.js';
import type { Exact, Value } from '../value.js';

/** The most values, at all depths together, in a list that a function makes from a count. */
export const MAX_LIST_SIZE = 33554432;

export function checkListSize(size: Exact, maker: string): number {
  if (size > MAX_LIST_SIZE) {
    fail('LIMIT', `${maker} would make a list of ${size} values; the limit is ${MAX_LIST_SIZE}`);
  }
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
