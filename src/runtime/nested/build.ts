import { fail } from '../errors.js';
import { multiplyExact } from '../exact.js';
import type { Exact, Value } from '../value.js';
import type { List } from './list.js';
import { checkListSize, laidOutSize } from './size-limit.js';

export function listAppend(list: List | null, element: Value): List {
  return list === null ? [element] : [...list, element];
}

export function listPrepend(element: Value, list: List | null): List {
  return list === null ? [element] : [element, ...list];
}

/** Joins the lists among these. */
export function listFlatten(lists: List): List {
  let size = 0;
  for (const list of lists as readonly (List | null)[]) size += list === null ? 0 : list.length;
  checkListSize(size, 'Joining lists');
  const joined: Value[] = [];
  for (const list of lists as readonly (List | null)[]) if (list !== null) for (const item of list) joined.push(item);
  return joined;
}

export function listConcat(lists: List): List | null {
  return lists.every((list) => list === null) ? null : listFlatten(lists);
}

export function listRepeat(element: Value, count: Exact | null): List | null {
  if (count === null) return null;
  if (count <= 0) return [];
  checkListSize(multiplyExact(count, laidOutSize(element)), 'array_repeat');
  return new Array(Number(count)).fill(element);
}

export function listResize(list: List | null, size: Exact | null, filler: Value): List | null {
  if (list === null || size === null) return null;
  if (size < 0) fail('EXECUTION', `array_resize cannot make a list of ${size} elements`);
  if (size <= list.length) return list.slice(0, Number(size));
  checkListSize(multiplyExact(size, laidOutSize(filler)), 'array_resize');
  return list.concat(new Array(Number(size) - list.length).fill(filler));
}

export function listZip(lists: readonly (List | null)[]): List | null {
  let length = -1;
  for (const list of lists) if (list !== null && list.length > length) length = list.length;
  return length < 0 ? null : Array.from({ length }, (_, index) => lists.map((list) => list?.[index] ?? null));
}
