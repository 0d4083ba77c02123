// The keys of a sort that are not among its leading words. `sign` is -1 for a descending key. A NULL key has been told
// apart by a word before it, and holds the same stand-in in every row.

import type { Bytes } from '../bytes/buffer.js';
import { compareBytes, sharedPrefix } from '../bytes/compare.js';
import { compareValues } from '../compare.js';
import type { RowStore } from './row-store.js';
import type { SortPart } from './sort.js';

/** A float that sorts as its key does. */
export function wordPart(width: number, slot: number): SortPart {
  return {
    compare: (left, leftRow, right, rightRow) =>
      left.floats[leftRow * width + slot] - right.floats[rightRow * width + slot],
    load({ index, floats }, keys, start, end) {
      for (let at = start; at < end; at++) keys[at] = floats[index[at] * width + slot];
      return 0;
    },
  };
}

/** A value on the heap. `nullOrder` places the NULLs inside it. */
export function valuePart(width: number, slot: number, sign: number, nullOrder: number): SortPart {
  return {
    compare: (left, leftRow, right, rightRow) =>
      sign * compareValues(left.objects[leftRow * width + slot], right.objects[rightRow * width + slot], nullOrder),
  };
}

/** A word from a string's first seven characters, as far as they are ASCII. */
export function stringWord(text: string): number {
  let word = 0;
  for (let index = 0, unit = 0; index < 7; index++) {
    if (unit < 127) unit = index < text.length ? Math.min(text.charCodeAt(index), 127) : 0;
    word = word * 128 + unit;
  }
  return word;
}

const KEY_BYTES = 6;

/** The next six bytes, and in three more bits how many bytes are left, up to seven. */
export function textKey({ view }: Bytes, start: number, end: number): number {
  const length = (end - start) | 0;
  if (length >= KEY_BYTES)
    return (view.getUint32(start) * 65536 + view.getUint16((start + 4) | 0)) * 8 + Math.min(length, 7);
  let key = 0;
  for (let at = 0; at < KEY_BYTES; at++) key = key * 256 + (at < length ? view.getUint8(start + at) : 0);
  return key * 8 + length;
}

/** Passes over the bytes that the whole range has in common, and takes keys from those after them. */
function loadTexts(
  store: RowStore,
  slot: number,
  sign: number,
  keys: Float64Array,
  start: number,
  end: number,
  depth: number,
): number {
  const { index, ints, intWidth, text } = store;
  const { view } = text;
  const first = ints[index[start] * intWidth + slot] + depth;
  let shared = ints[index[start] * intWidth + slot + 1] - first;
  for (let at = start + 1; at < end && shared > 0; at++) {
    const place = index[at] * intWidth + slot;
    const from = ints[place] + depth;
    shared = sharedPrefix(view, first, view, from, Math.min(shared, ints[place + 1] - from));
  }
  for (let at = start; at < end; at++) {
    const place = index[at] * intWidth + slot;
    keys[at] = sign * textKey(text, ints[place] + depth + shared, ints[place + 1]);
  }
  return depth + shared + KEY_BYTES;
}

/** A string in the rows' text. */
export function textPart(width: number, slot: number, sign: number): SortPart {
  return {
    compare({ ints: a, text: left }, leftRow, { ints: b, text: right }, rightRow) {
      const from = leftRow * width + slot;
      const to = rightRow * width + slot;
      return sign * compareBytes(left, a[from], a[from + 1], right, b[to], b[to + 1]);
    },
    load: (store, keys, start, end, depth) => loadTexts(store, slot, sign, keys, start, end, depth),
    continues: (key) => Math.abs(key) % 8 > KEY_BYTES,
  };
}
