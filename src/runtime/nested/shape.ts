import type { Exact } from '../value.js';
import type { List } from './list.js';

// `depth` is how many levels of list the type has: the values alone do not tell a list from a struct.

/** A dimension below the first is measured on the first element. */
export function listLength(list: List, dimension: Exact, depth: number): number | null {
  if (dimension < 1 || dimension > depth) return null;
  let inner: List | null | undefined = list;
  for (let level = 1; level < dimension; level++) inner = inner?.[0] as List | null | undefined;
  return inner?.length ?? null;
}

export function listDimensions(list: List, depth: number): List | null {
  if (list.length === 0) return null;
  const lengths = [list.length];
  for (let inner = list; lengths.length < depth && inner.length > 0; lengths.push(inner.length)) {
    inner = (inner[0] as List | null) ?? [];
  }
  return lengths;
}

export function listCardinality(list: List, depth: number): number {
  if (depth === 1) return list.length;
  let count = 0;
  for (const inner of list) if (inner !== null) count += listCardinality(inner as List, depth - 1);
  return count;
}
