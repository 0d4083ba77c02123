import { equalValues, valueKey } from '../compare.js';
import { fail } from '../errors.js';
import type { Value } from '../value.js';
import type { List } from './list.js';

type Entries = readonly List[];

/** `showKey` words a key for the error about its second use. */
export function createMap(keys: List | null, values: List | null, showKey: (key: Value) => string): Entries | null {
  if (keys === null || values === null) return null;
  if (keys.length !== values.length) {
    fail('EXECUTION', `A map needs as many values as keys, but got ${keys.length} keys and ${values.length} values`);
  }
  const seen = new Set<Value>();
  return keys.map((key, index) => {
    if (key === null) fail('EXECUTION', 'The key of a map cannot be NULL');
    if (seen.add(valueKey(key)).size === index) fail('EXECUTION', `The key ${showKey(key)} stands twice in a map`);
    return [key, values[index]];
  });
}

export function mapLookup(map: Entries | null | undefined, key: Value): Value {
  if (map) for (const entry of map) if (equalValues(entry[0], key)) return entry[1];
  return null;
}

/** The keys for a `side` of 0, the values for 1. */
export function mapSide(map: Entries, side: number): List {
  return map.map((entry) => entry[side]);
}
