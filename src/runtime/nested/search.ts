import { compareValues, equalValues } from '../compare.js';
import { fail } from '../errors.js';
import type { Exact, Value } from '../value.js';
import type { List } from './list.js';

/** The first index from `start` on that holds the value, or -1. NULL finds NULL, and NaN finds NaN. */
export function indexOfValue(list: List, value: Value, start: number): number {
  if (value === null || (typeof value !== 'object' && !Number.isNaN(value))) return list.indexOf(value, start);
  for (let index = start; index < list.length; index++) if (equalValues(list[index], value)) return index;
  return -1;
}

export function listPosition(list: List | null, value: Value, start: Exact | null): number | null {
  if (list === null || start === null) return null;
  if (start < 1 || start > list.length + 1) {
    fail('EXECUTION', `array_position cannot start at ${start} in a list of ${list.length} elements`);
  }
  return indexOfValue(list, value, Number(start) - 1) + 1 || null;
}

export function listPositions(list: List | null, value: Value): List | null {
  if (list === null) return null;
  const positions: number[] = [];
  for (let index = indexOfValue(list, value, 0); index >= 0; index = indexOfValue(list, value, index + 1)) {
    positions.push(index + 1);
  }
  return positions;
}

/** Counts from 1, or from -1 at the end. */
export function listElement(list: List, position: Exact): Value {
  const index = position < 0 ? list.length + Number(position) : Number(position) - 1;
  return index >= 0 && index < list.length ? list[index] : null;
}

export function listAnyValue(list: List): Value {
  return list.find((item) => item !== null) ?? null;
}

/** The greatest element for a `direction` of 1, the least for -1. */
export function listExtreme(list: List, direction: number): Value {
  let best: Value = null;
  for (const item of list) {
    if (item !== null && (best === null || direction * compareValues(item, best) > 0)) best = item;
  }
  return best;
}

/** The three-valued OR of `test` over the elements. */
export function listAnyMatch(list: List, test: (item: Value) => boolean | null): boolean | null {
  let result: boolean | null = false;
  for (const item of list) {
    const outcome = test(item);
    if (outcome) return true;
    if (outcome === null) result = null;
  }
  return result;
}
