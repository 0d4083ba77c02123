import { bytesOf } from '../../../runtime/bytes/buffer.js';
import { equalBytes, hashBytes } from '../../../runtime/bytes/compare.js';
import type { Leaf } from './layout.js';
import { type LeafValues, wordsPerValue } from './leaf-buffer.js';
import type { ChunkSettings } from './settings.js';

export interface ChunkDictionary {
  readonly size: number;
  /** The distinct values, in the form of `LeafValues.words`. */
  readonly words: Int32Array;
  /** For each value. The array is used again for the next chunk. */
  readonly indices: Int32Array;
}

/** Up to this many distinct values, a dictionary is not asked whether it saves room. */
const ALWAYS_WORTH = 64;

let indices = /* @__PURE__ */ new Int32Array(0);
let slots = /* @__PURE__ */ new Int32Array(0);

/** A table with open addressing for `most` values. A slot holds one more than an index, or zero. */
function emptySlots(most: number): Int32Array {
  const size = 2 ** (33 - Math.clz32(most));
  if (slots.length < size) slots = new Int32Array(size);
  return slots.subarray(0, size).fill(0);
}

/** Undefined if the chunk is to have none: it would be too large, or save nothing. */
export function buildDictionary(leaf: Leaf, values: LeafValues, settings: ChunkSettings): ChunkDictionary | undefined {
  const { count } = values;
  if (settings.dictionary === false || leaf.physical === 'boolean' || count === 0) return undefined;
  if (indices.length < count) indices = new Int32Array(count);
  const hasEntries = leaf.physical === 'bytes' || leaf.physical === 'fixed';
  const worth = settings.dictionary ? count : Math.max(count >> (hasEntries ? 1 : 3), ALWAYS_WORTH);
  if (hasEntries) return ofEntries(values, Math.min(worth, values.entryCount), settings.dictionaryBytes, indices);
  const width = wordsPerValue(leaf);
  const most = Math.min(worth, count, Math.floor(settings.dictionaryBytes / (4 * width)));
  return most > 0 ? ofNumbers(values.words, count, width, most, indices) : undefined;
}

/** Floats are told apart by their bits, so -0 and each NaN stay as they are. */
function ofNumbers(
  words: Int32Array,
  count: number,
  width: number,
  most: number,
  indices: Int32Array,
): ChunkDictionary | undefined {
  const table = emptySlots(most);
  const mask = table.length - 1;
  const shift = Math.clz32(mask);
  const distinct = new Int32Array(most * width);
  const last = width - 1;
  let size = 0;
  for (let index = 0; index < count; index++) {
    const low = words[index << last];
    const high = words[(index << last) + last];
    let slot = Math.imul(low + Math.imul(high ^ (high >>> 15), 0x2c1b3c6c), 0x9e3779b1) >>> shift;
    let found = table[slot] - 1;
    while (found >= 0 && (distinct[found << last] !== low || distinct[(found << last) + last] !== high)) {
      slot = (slot + 1) & mask;
      found = table[slot] - 1;
    }
    if (found < 0) {
      if (size === most) return undefined;
      found = size++;
      table[slot] = size;
      distinct[found << last] = low;
      distinct[(found << last) + last] = high;
    }
    indices[index] = found;
  }
  return { size, words: distinct, indices };
}

function ofEntries(
  values: LeafValues,
  most: number,
  mostBytes: number,
  indices: Int32Array,
): ChunkDictionary | undefined {
  const { offsets, entryCount, words, count } = values;
  const bytes = bytesOf(values.bytes);
  const table = emptySlots(most);
  const mask = table.length - 1;
  const shift = Math.clz32(mask);
  const distinct = new Int32Array(most);
  const hashes = new Int32Array(most);
  const indexOfEntry = new Int32Array(entryCount);
  let size = 0;
  let room = mostBytes;
  for (let entry = 0; entry < entryCount; entry++) {
    const start = offsets[entry];
    const end = offsets[entry + 1];
    const hash = hashBytes(bytes, start, end);
    let slot = Math.imul(hash, 0x9e3779b1) >>> shift;
    let found = table[slot] - 1;
    for (; found >= 0; found = table[slot] - 1) {
      const other = distinct[found];
      if (hashes[found] === hash && equalBytes(bytes, start, end, bytes, offsets[other], offsets[other + 1])) break;
      slot = (slot + 1) & mask;
    }
    if (found < 0) {
      room -= end - start + 4;
      if (size === most || room < 0) return undefined;
      found = size++;
      table[slot] = size;
      distinct[found] = entry;
      hashes[found] = hash;
    }
    indexOfEntry[entry] = found;
  }
  for (let index = 0; index < count; index++) indices[index] = indexOfEntry[words[index]];
  return { size, words: distinct, indices };
}
