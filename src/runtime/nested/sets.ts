import { valueKey } from '../compare.js';
import type { Value } from '../value.js';
import type { List } from './list.js';

// Here NULL is an element like any other.

export function keysOfList(list: List): Set<Value> {
  return new Set(list.map(valueKey));
}

/** The first occurrence of each element that `seen` lacks. */
function unseen(list: List, seen: Set<Value>): List {
  return list.filter((item) => seen.size < seen.add(valueKey(item)).size);
}

export function listDistinct(list: List): List {
  return unseen(list, new Set());
}

export function listUnion(a: List, b: List): List {
  return listDistinct([...a, ...b]);
}

export function listExcept(a: List, b: List): List {
  return unseen(a, keysOfList(b));
}

/** In the order of the longer list, or of the first if they are equally long. */
export function listIntersect(a: List, b: List): List {
  const keys = keysOfList(a.length < b.length ? a : b);
  return (a.length < b.length ? b : a).filter((item) => keys.delete(valueKey(item)));
}

export function keysIncludeAll(keys: Set<Value>, list: List): boolean {
  return list.every((item) => keys.has(valueKey(item)));
}

export function keysIncludeAny(keys: Set<Value>, list: List): boolean {
  return list.some((item) => keys.has(valueKey(item)));
}
