// The less common encodings are rewritten as PLAIN, a page at a time, so that one set of decoders serves them all.

import { ByteBuffer, viewOf } from '../bytes.js';
import { checkBlockSize, damaged } from '../damage.js';
import { advance, codesBelow, HybridDecoder, type PageBytes, readVarint, SLACK } from './hybrid.js';
import { Encoding } from './metadata.js';
import type { LeafField } from './schema.js';

function allocate(length: number): PageBytes {
  const bytes = new Uint8Array(checkBlockSize(length, 'a decoded page') + SLACK);
  return { bytes, view: viewOf(bytes), position: 0, end: length };
}

/** The next `length` bytes, as a source of their own. */
export function cutOff(source: PageBytes, length: number): PageBytes {
  const position = advance(source, length);
  return { bytes: source.bytes, view: source.view, position, end: position + length };
}

export function cutOffPrefixed(source: PageBytes): PageBytes {
  return cutOff(source, source.view.getUint32(advance(source, 4), true));
}

/** `count` gives the number of values that are not NULL, which takes a pass over the levels. */
export function toPlain(source: PageBytes, encoding: number, leaf: LeafField, count: () => number): PageBytes {
  const { physical, width } = leaf;
  if (encoding === Encoding.plain) return physical === 'boolean' ? widenBits(source) : source;
  if (count() === 0) return allocate(0);
  if (encoding === Encoding.rle && physical === 'boolean') return widenRuns(source, count());
  if (encoding === Encoding.byteStreamSplit && width > 0 && physical !== 'boolean') return joinStreams(source, width);
  if (encoding === Encoding.deltaBinaryPacked && (physical === 'int32' || physical === 'int64')) {
    return sumDeltas(source, width, count());
  }
  const hasPrefixes = encoding === Encoding.deltaByteArray;
  if ((hasPrefixes || encoding === Encoding.deltaLengthByteArray) && (physical === 'bytes' || physical === 'fixed')) {
    return joinByteArrays(source, width, count(), hasPrefixes);
  }
  return damaged(`a page of ${physical} values has the unknown encoding ${encoding}`);
}

function widenBits({ bytes, position, end }: PageBytes): PageBytes {
  const plain = allocate(8 * (end - position));
  for (let index = 0; index < plain.end; index++) {
    plain.bytes[index] = (bytes[position + (index >> 3)] >> (index & 7)) & 1;
  }
  return plain;
}

function widenRuns(source: PageBytes, count: number): PageBytes {
  const [plain, runs, values] = [
    allocate(count),
    new HybridDecoder(cutOffPrefixed(source), 1, codesBelow(2)),
    new Int32Array(4096),
  ];
  for (let done = 0; done < count; done += values.length) {
    const length = Math.min(values.length, count - done);
    runs.read(values, 0, length);
    plain.bytes.set(values.subarray(0, length), done);
  }
  return plain;
}

function joinStreams({ bytes, position, end }: PageBytes, width: number): PageBytes {
  const count = (end - position) / width;
  if (!Number.isInteger(count)) damaged('a page ends within a value');
  const plain = allocate(end - position);
  for (let stream = 0; stream < width; stream++) {
    const start = position + stream * count;
    for (let index = 0; index < count; index++) plain.bytes[index * width + stream] = bytes[start + index];
  }
  return plain;
}

/** A zigzag number as its low and its high 32 bits. */
function readLong(source: PageBytes): [number, number] {
  let zigzag = 0n;
  for (let shift = 0n, byte = 128; byte >= 128; shift += 7n) {
    if (shift > 63n) damaged('a page holds a number that is too long');
    byte = source.bytes[advance(source, 1)];
    zigzag |= BigInt(byte & 127) << shift;
  }
  const value = (zigzag >> 1n) ^ -(zigzag & 1n);
  return [Number(BigInt.asUintN(32, value)), Number(BigInt.asIntN(32, value >> 32n))];
}

/** Up to 32 bits, unsigned. */
function readBits(view: DataView, start: number, bit: number, width: number): number {
  if (width <= 0) return 0;
  const at = start + Math.floor(bit / 8);
  const shift = bit & 7;
  const word = (view.getUint32(at, true) >>> shift) | (shift === 0 ? 0 : view.getUint8(at + 4) << (32 - shift));
  return (word & (-1 >>> (32 - width))) >>> 0;
}

/** DELTA_BINARY_PACKED. The sums wrap around, in two halves of 32 bits. */
function sumDeltas(source: PageBytes, width: number, count: number): PageBytes {
  const [blockSize, miniblocks, stated] = [readVarint(source), readVarint(source), readVarint(source)];
  const miniblockSize = blockSize / miniblocks;
  if (stated !== count || !(miniblockSize > 0 && miniblockSize % 8 === 0)) damaged('a page has a damaged delta header');
  const plain = allocate(count * width);
  let [low, high] = readLong(source);
  const put = (): void => {
    plain.view.setUint32(plain.position, low, true);
    if (width === 8) plain.view.setInt32(plain.position + 4, high, true);
    plain.position += width;
  };
  put();
  while (plain.position < plain.end) {
    const [leastLow, leastHigh] = readLong(source);
    const widths = advance(source, miniblocks);
    for (let miniblock = 0; miniblock < miniblocks && plain.position < plain.end; miniblock++) {
      const bits = source.bytes[widths + miniblock];
      if (bits > 64) damaged(`a page has values of ${bits} bits`);
      const used = Math.min(miniblockSize, (plain.end - plain.position) / width);
      const start = advance(source, Math.ceil((used * bits) / 8));
      source.position = Math.min(start + (miniblockSize * bits) / 8, source.end);
      for (let index = 0; index < used; index++) {
        const sum = low + leastLow + readBits(source.view, start, index * bits, Math.min(bits, 32));
        high =
          (high + leastHigh + readBits(source.view, start, index * bits + 32, bits - 32) + Math.floor(sum / 2 ** 32)) |
          0;
        low = sum >>> 0;
        put();
      }
    }
  }
  plain.position = 0;
  return plain;
}

/** DELTA_LENGTH_BYTE_ARRAY, and DELTA_BYTE_ARRAY, whose values each begin with a part of the one before. */
function joinByteArrays(source: PageBytes, width: number, count: number, hasPrefixes: boolean): PageBytes {
  const prefixes = hasPrefixes ? sumDeltas(source, 4, count).view : undefined;
  const suffixes = sumDeltas(source, 4, count).view;
  const plain = new ByteBuffer(source.end - source.position + SLACK);
  let [previous, previousLength] = [0, 0];
  for (let index = 0; index < count; index++) {
    const prefix = prefixes?.getUint32(4 * index, true) ?? 0;
    const suffix = suffixes.getUint32(4 * index, true);
    const from = advance(source, suffix);
    if (prefix > previousLength || (width > 0 && prefix + suffix !== width)) damaged('a page holds a damaged value');
    checkBlockSize(plain.length + prefix + suffix, 'a decoded page');
    plain.reserve(4 + prefix + suffix + SLACK);
    if (width < 0) plain.view.setUint32(plain.length, prefix + suffix, true);
    const start = plain.length + (width < 0 ? 4 : 0);
    const { bytes } = plain;
    if (prefix > 0) bytes.copyWithin(start, previous, previous + prefix);
    for (let offset = 0; offset < suffix; offset++) bytes[start + prefix + offset] = source.bytes[from + offset];
    previous = start;
    previousLength = prefix + suffix;
    plain.length = start + previousLength;
  }
  return { bytes: plain.bytes, view: plain.view, position: 0, end: plain.length };
}

/** The deprecated BIT_PACKED levels, highest bit first, rewritten as one packed run of the hybrid. */
export function repackLevels(source: PageBytes, width: number, count: number): PageBytes {
  const start = advance(source, Math.ceil((count * width) / 8));
  const groups = Math.ceil(count / 8);
  const run = allocate(5 + groups * width);
  for (let index = 0; index < 5; index++)
    run.bytes[index] = (((2 * groups + 1) >>> (7 * index)) & 127) | (index < 4 ? 128 : 0);
  for (let bit = 0; bit < count * width; bit++) {
    const target = bit + width - 1 - 2 * (bit % width);
    run.bytes[5 + (target >>> 3)] |= ((source.bytes[start + (bit >>> 3)] >> (7 - (bit & 7))) & 1) << (target & 7);
  }
  return run;
}
