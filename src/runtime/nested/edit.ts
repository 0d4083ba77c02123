import { compareValues } from '../compare.js';
import { fail } from '../errors.js';
import type { Exact, Value } from '../value.js';
import type { List } from './list.js';
import { indexOfValue } from './search.js';

/** Both ends are included. They count from 1, or from -1 at the end. */
export function listSlice(list: List, begin: Exact, end: Exact, stride: Exact): List {
  if (stride === 0) fail('EXECUTION', 'The stride of array_slice cannot be 0');
  const { length } = list;
  const first = Math.max(begin < 0 ? length + Number(begin) : Number(begin) - 1, 0);
  const last = end < 0 ? length + Number(end) : Math.min(Number(end), length) - 1;
  if (first >= length || last < 0) return [];
  if (stride === 1) return list.slice(first, last + 1);
  const items: Value[] = [];
  for (let index = first; stride > 0 ? index <= last : index >= last; index += Number(stride)) items.push(list[index]);
  return items;
}

export function listRemove(list: List, value: Value, most: Exact): List {
  let next = most > 0 ? indexOfValue(list, value, 0) : -1;
  if (next < 0) return list;
  const kept: Value[] = [];
  for (let index = 0, removed = 0; index < list.length; index++) {
    if (index !== next) kept.push(list[index]);
    else if (++removed < most) next = indexOfValue(list, value, index + 1);
  }
  return kept;
}

export function listReplace(list: List | null, from: Value, to: Value, most: Exact | null): List | null {
  if (list === null || most === null) return null;
  const items = list.slice();
  let index = indexOfValue(list, from, 0);
  for (let replaced = 0; index >= 0 && replaced < most; replaced++) {
    items[index] = to;
    index = indexOfValue(list, from, index + 1);
  }
  return items;
}

export function listCompact(list: List): List {
  return list.includes(null) ? list.filter((item) => item !== null) : list;
}

function isFirstChoice(word: string, first: string, second: string): boolean {
  const upper = word.toUpperCase();
  if (upper !== first && upper !== second)
    fail('EXECUTION', `array_sort takes '${first}' or '${second}', not '${word}'`);
  return upper === first;
}

export function listSort(list: List, order: string, nulls: string): List {
  const direction = isFirstChoice(order, 'ASC', 'DESC') ? 1 : -1;
  const nullOrder = isFirstChoice(nulls, 'NULLS FIRST', 'NULLS LAST') ? -direction : direction;
  return list.slice().sort((a, b) => direction * compareValues(a, b, nullOrder));
}
