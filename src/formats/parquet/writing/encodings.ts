// https://github.com/apache/parquet-format/blob/master/Encodings.md

import { bytesOf, copyBytes } from '../../../runtime/bytes/buffer.js';
import { sharedPrefix } from '../../../runtime/bytes/compare.js';
import { ByteBuffer, viewOf } from '../../bytes.js';
import type { Leaf } from './layout.js';
import { type LeafValues, wordsPerValue } from './leaf-buffer.js';
import type { ValueEncoding } from './settings.js';
import { putVarint } from './thrift-writer.js';

export const bitWidth = (largest: number): number => 32 - Math.clz32(largest);

/** The lowest bit first, and zeros up to a whole group of eight values. */
function packBits(output: ByteBuffer, values: Int32Array, start: number, end: number, width: number): void {
  const size = ((end - start + 7) >> 3) * width;
  output.reserve(size + 4);
  const { view } = output;
  let at = output.length;
  let word = 0;
  let used = 0;
  for (let index = start; index < end; index++) {
    const value = values[index];
    word |= value << used;
    used += width;
    if (used >= 32) {
      view.setInt32(at, word, true);
      at += 4;
      used -= 32;
      word = used === 0 ? 0 : value >>> (width - used);
    }
  }
  view.setInt32(at, word, true);
  output.length += size;
  if (at + 4 < output.length) output.bytes.fill(0, at + 4, output.length);
}

export function putRun(output: ByteBuffer, value: number, count: number, width: number): void {
  putVarint(output, 2 * count);
  for (let shift = 0; shift < width; shift += 8) output.push(value >>> shift);
}

/** Shorter runs save too little to pay for what they cost a reader. */
const SHORTEST_RUN = 24;

/** The hybrid of runs and packed bits. Only its last stretch of packed values may end within a group of eight. */
export function putHybrid(output: ByteBuffer, values: Int32Array, start: number, end: number, width: number): void {
  let pending = start;
  for (let index = start; index < end; ) {
    const value = values[index];
    let next = index + 1;
    while (next < end && values[next] === value) next++;
    if (next - index < SHORTEST_RUN) {
      index += 8;
      continue;
    }
    putPacked(output, values, pending, index, width);
    putRun(output, value, next - index, width);
    pending = index = next;
  }
  putPacked(output, values, pending, end, width);
}

function putPacked(output: ByteBuffer, values: Int32Array, start: number, end: number, width: number): void {
  if (start === end) return;
  putVarint(output, 2 * ((end - start + 7) >> 3) + 1);
  packBits(output, values, start, end, width);
}

/** Puts the length of what `write` adds before it, in four bytes. */
export function withLength(output: ByteBuffer, write: () => void): void {
  output.reserve(4);
  const start = output.length;
  output.length += 4;
  write();
  output.view.setInt32(start, output.length - start - 4, true);
}

/** Values `start` up to `end` of a chunk. */
type Encode = (output: ByteBuffer, leaf: Leaf, values: LeafValues, start: number, end: number) => void;

export function entryBytes({ words, offsets }: LeafValues, start: number, end: number): number {
  let size = 0;
  for (let index = start; index < end; index++) size += offsets[words[index] + 1] - offsets[words[index]];
  return size;
}

const putPlain: Encode = (output, leaf, values, start, end) => {
  const { words, offsets } = values;
  if (leaf.physical === 'boolean') packBits(output, words, start, end, 1);
  else if (leaf.physical !== 'bytes' && leaf.physical !== 'fixed') {
    const size = 4 * wordsPerValue(leaf);
    output.append(new Uint8Array(words.buffer, words.byteOffset + start * size, (end - start) * size));
  } else {
    const prefix = leaf.physical === 'bytes' ? 4 : 0;
    output.reserve(entryBytes(values, start, end) + prefix * (end - start));
    const source = bytesOf(values.bytes);
    const target = bytesOf(output.bytes);
    let at = output.length;
    for (let index = start; index < end; index++) {
      const from = offsets[words[index]];
      const to = offsets[words[index] + 1];
      if (prefix !== 0) target.view.setInt32(at, to - from, true);
      at = copyBytes(source, from, to, target, at + prefix);
    }
    output.length = at;
  }
};

const putByteStreams: Encode = (output, leaf, values, start, end) => {
  const plain = new ByteBuffer();
  putPlain(plain, leaf, values, start, end);
  const count = end - start;
  const size = plain.length / count;
  output.reserve(plain.length);
  const [source, target] = [plain.bytes, output.bytes];
  for (let stream = 0; stream < size; stream++) {
    for (let index = 0, at = output.length; index < count; index++) target[at++] = source[index * size + stream];
    output.length += count;
  }
};

const BLOCK_VALUES = 128;
const MINIBLOCK_VALUES = 32;

function putZigzag(output: ByteBuffer, low: number, high: number): void {
  const sign = high >> 31;
  let upper = ((high << 1) | (low >>> 31)) ^ sign;
  let lower = (low << 1) ^ sign;
  for (; upper !== 0 || lower >>> 7 !== 0; upper >>>= 7) {
    output.push(lower | 128);
    lower = (lower >>> 7) | (upper << 25);
  }
  output.push(lower);
}

/** One miniblock of values that have more than 32 bits. */
function packWideBits(output: ByteBuffer, lows: Int32Array, highs: Int32Array, start: number, width: number): void {
  let [held, used] = [0, 0];
  const put = (value: number, bits: number): void => {
    held += (value >>> 0) * (1 << used);
    for (used += bits; used >= 8; used -= 8) {
      output.push(held);
      held = Math.floor(held / 256);
    }
  };
  for (let index = start; index < start + MINIBLOCK_VALUES; index++) {
    put(lows[index], 32);
    put(highs[index], width - 32);
  }
}

/** DELTA_BINARY_PACKED. Differences wrap around at the width of the values, which is one word or two. */
function putDeltas(output: ByteBuffer, words: Int32Array, width: 1 | 2, start: number, end: number): void {
  for (const number of [BLOCK_VALUES, BLOCK_VALUES / MINIBLOCK_VALUES, end - start]) putVarint(output, number);
  const head = start < end ? words[start * width] : 0;
  putZigzag(output, head, start < end && width === 2 ? words[2 * start + 1] : head >> 31);
  const lows = new Int32Array(BLOCK_VALUES);
  const highs = new Int32Array(BLOCK_VALUES);
  const borrow = (from: number, taken: number): number => (from >>> 0 < taken >>> 0 ? 1 : 0);
  for (let first = start + 1; first < end; first += BLOCK_VALUES) {
    const count = Math.min(BLOCK_VALUES, end - first);
    let least = 0;
    for (let index = 0; index < count; index++) {
      const at = (first + index) * width;
      lows[index] = words[at] - words[at - width];
      highs[index] = width === 1 ? lows[index] >> 31 : words[at + 1] - words[at - 1] - borrow(words[at], words[at - 2]);
      if (highs[index] < highs[least] || (highs[index] === highs[least] && borrow(lows[index], lows[least])))
        least = index;
    }
    const [low, high] = [lows[least], highs[least]];
    putZigzag(output, low, high);
    const widths = [0, 0, 0, 0];
    for (let index = 0; index < count; index++) {
      highs[index] -= high + borrow(lows[index], low);
      lows[index] -= low;
      const bits = highs[index] !== 0 ? 32 + bitWidth(highs[index]) : bitWidth(lows[index]);
      widths[index >> 5] = Math.max(widths[index >> 5], bits);
    }
    lows.fill(0, count);
    highs.fill(0, count);
    for (const bits of widths) output.push(bits);
    for (const [miniblock, bits] of widths.entries()) {
      const from = miniblock * MINIBLOCK_VALUES;
      if (bits > 32) packWideBits(output, lows, highs, from, bits);
      else packBits(output, lows, from, from + MINIBLOCK_VALUES, bits);
    }
  }
}

/** The lengths and then the bytes of the values, each without its first `skipped` bytes. */
function putSuffixes(output: ByteBuffer, values: LeafValues, start: number, skipped: Int32Array): void {
  const { words, offsets } = values;
  const lengths = skipped.map((skip, index) => entryBytes(values, start + index, start + index + 1) - skip);
  putDeltas(output, lengths, 1, 0, lengths.length);
  output.reserve(entryBytes(values, start, start + lengths.length));
  const [source, target] = [bytesOf(values.bytes), bytesOf(output.bytes)];
  for (let index = 0; index < lengths.length; index++) {
    const to = offsets[words[start + index] + 1];
    output.length = copyBytes(source, to - lengths[index], to, target, output.length);
  }
}

const putPrefixed: Encode = (output, _, values, start, end) => {
  const { words, offsets } = values;
  const view = viewOf(values.bytes);
  const shared = new Int32Array(end - start);
  for (let index = start + 1; index < end; index++) {
    const [before, entry] = [words[index - 1], words[index]];
    const most = Math.min(offsets[before + 1] - offsets[before], offsets[entry + 1] - offsets[entry]);
    shared[index - start] = sharedPrefix(view, offsets[before], view, offsets[entry], most);
  }
  putDeltas(output, shared, 1, 0, shared.length);
  putSuffixes(output, values, start, shared);
};

/** With their numbers in parquet.thrift. */
export const VALUE_ENCODINGS: Readonly<Record<ValueEncoding, { readonly id: number; readonly put: Encode }>> = {
  plain: { id: 0, put: putPlain },
  rle: {
    id: 3,
    put: (output, _, { words }, start, end) => withLength(output, () => putHybrid(output, words, start, end, 1)),
  },
  delta_binary_packed: {
    id: 5,
    put: (output, leaf, { words }, start, end) => putDeltas(output, words, wordsPerValue(leaf), start, end),
  },
  delta_length_byte_array: {
    id: 6,
    put: (output, _, values, start, end) => putSuffixes(output, values, start, new Int32Array(end - start)),
  },
  delta_byte_array: { id: 7, put: putPrefixed },
  byte_stream_split: { id: 9, put: putByteStreams },
};
