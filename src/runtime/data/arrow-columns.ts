// Arrow columns in the forms that a bundle's loops read most quickly, each made by one tight loop. Where one of these
// gives false, the column is read value by value, which also finds what is wrong with it.

import { decodeUtf8 } from '../bytes/buffer.js';
import type { Value } from '../value.js';
import { bitAt, lengthOfChunks } from './arrow-cells.js';
import {
  ARROW_FLOAT,
  ARROW_INT,
  ARROW_LARGE_UTF8,
  ARROW_UTF8,
  ARROW_UTF8_VIEW,
  type ArrowData,
  wordsOf,
} from './arrow-layout.js';

export type QuickReader = (chunks: readonly ArrowData[], direct?: string) => ArrayLike<Value> | false;

/** Numbers without NULLs: of the `direct` kind, in place if there is one chunk, or Int64 that fits 32 bits. */
export const plainNumbers: QuickReader = (chunks, direct) => {
  const length = lengthOfChunks(chunks);
  let joined: Int32Array | Float64Array | undefined;
  let start = 0;
  for (const { type, values, nullCount, length: count } of chunks) {
    if (nullCount || (type.typeId !== ARROW_INT && type.typeId !== ARROW_FLOAT) || !(values?.length >= count))
      return false;
    const kind = values[Symbol.toStringTag];
    const own = values.subarray(0, count) as Int32Array;
    if (kind === direct && count === length) return own;
    joined ??= direct === 'Int32Array' ? new Int32Array(length) : new Float64Array(length);
    if (kind === direct) joined.set(own, start);
    else if (kind !== 'BigInt64Array' || !narrow(wordsOf(own), joined, start)) return false;
    start += count;
  }
  return joined ?? false;
};

function narrow(words: Int32Array, target: Int32Array | Float64Array, start: number): boolean {
  for (let at = 0; at < words.length; at += 2) {
    if (words[at + 1] !== words[at] >> 31) return false;
    target[start++] = words[at];
  }
  return true;
}

/** The string that last took a slot: where it lies, and its first and last four bytes. */
interface Recent {
  readonly view: DataView;
  readonly start: number;
  readonly size: number;
  readonly head: number;
  readonly tail: number;
  readonly code: number;
}

/**
 * Most columns repeat a few strings, and comparing bytes with those last seen is far quicker than making a string.
 * Up to eight bytes are compared without a loop, whose end a processor could not predict.
 */
function codeBytes(data: ArrowData, codes: Int32Array, strings: Value[], recent: Recent[]): void {
  const { valueOffsets, variadicBuffers = [], values } = data;
  const words = wordsOf(valueOffsets ?? values);
  const step = valueOffsets ? valueOffsets.BYTES_PER_ELEMENT / 4 : 4;
  const buffers = [values as Uint8Array, ...variadicBuffers];
  const views = buffers.map((bytes) => new DataView(bytes.buffer, bytes.byteOffset));
  for (let row = 0; row < codes.length; row++) {
    if (!codes[row]) continue;
    const at = row * step;
    const size = valueOffsets ? words[at + step] - words[at] : words[at];
    const buffer = valueOffsets || size <= 12 ? 0 : words[at + 2] + 1;
    const start = valueOffsets ? words[at] : buffer ? words[at + 3] : 4 * at + 4;
    const view = views[buffer];
    const head = size > 3 ? view.getInt32(start) : size && view.getUint8(start);
    const tail = size > 3 ? view.getInt32(start + size - 4) : size && view.getUint8(start + size - 1);
    const middle = size && view.getUint8(start + (size >> 1));
    // Strings that differ only in their middle byte never share a slot, so three bytes need no other test.
    const slot = (Math.imul(head ^ Math.imul(tail, 2246822507), 2654435761) >>> 22) ^ middle;
    let seen = recent[slot];
    let isSame = seen?.size === size && seen.head === head && seen.tail === tail;
    for (let next = 4; isSame && next < size - 4; next += 4)
      isSame = view.getInt32(start + next) === seen.view.getInt32(seen.start + next);
    if (!isSame) {
      const code = strings.push(decodeUtf8(buffers[buffer], start, start + size)) - 1;
      seen = recent[slot] = { view, start, size, head, tail, code };
    }
    codes[row] = seen.code;
  }
}

/** A key that is a bigint indexes an array as its digits do. */
function codeKeys(keys: ArrowData['values'], codes: Int32Array, entries: Int32Array): void {
  for (let row = 0; row < codes.length; row++) codes[row] &= entries[keys[row] as number];
}

/** A code for each row, with the `strings` that the codes index and room for their `hashes`. Code 0 is NULL. */
export const codedStrings: QuickReader = (column) => {
  const strings: Value[] = [null];
  const recent = new Array<Recent>(1024);
  const dictionaries = new Map<unknown, Int32Array | false>();
  const codesOf = (chunks: readonly ArrowData[]): Int32Array | false => {
    // Until its code is known, a row that is not NULL has all bits set.
    const all = new Int32Array(lengthOfChunks(chunks)).fill(-1);
    let start = 0;
    for (const data of chunks) {
      const { type, length, nullCount, nullBitmap, offset, dictionary } = data;
      const codes = all.subarray(start, start + length);
      start += length;
      if (nullCount && nullBitmap?.length)
        for (let row = 0; row < length; row++) codes[row] = -bitAt(nullBitmap, offset + row);
      if (dictionary) {
        const entries = dictionaries.get(dictionary) ?? codesOf(dictionary.data);
        if (!entries) return false;
        dictionaries.set(dictionary, entries);
        codeKeys(data.values, codes, entries);
      } else if ([ARROW_UTF8, ARROW_LARGE_UTF8, ARROW_UTF8_VIEW].includes(type.typeId))
        codeBytes(data, codes, strings, recent);
      else return false;
    }
    return all;
  };
  const codes = codesOf(column);
  return codes && Object.assign(codes, { strings, hashes: new Int32Array(strings.length) });
};
