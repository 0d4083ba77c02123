import { valueKey } from '../compare.js';
import type { Value } from '../value.js';

/** Each distinct value with its count, in the order in which they first came. */
export type Tally = Map<Value, [value: Value, count: number]>;

export function addToTally(given: Tally | null, value: Value, count: number): Tally {
  const tally: Tally = given ?? new Map();
  const key = valueKey(value);
  const entry = tally.get(key);
  if (entry === undefined) tally.set(key, [value, count]);
  else entry[1] += count;
  return tally;
}

export function mergeTallies(given: Tally | null, other: Tally | null): Tally | null {
  let tally = given;
  for (const [value, count] of other?.values() ?? []) tally = addToTally(tally, value, count);
  return tally;
}

export function mostFrequent(tally: Tally): Value {
  let best: [Value, number] = [null, 0];
  for (const entry of tally.values()) if (entry[1] > best[1]) best = entry;
  return best[0];
}
