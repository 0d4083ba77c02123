// Each block of bzip2 is, from the outside in: Huffman codes, runs of zeros, move-to-front, the Burrows-Wheeler
// transform, and runs of four bytes with a count.

import { ByteBuffer, hasMagic } from '../bytes.js';
import { damaged } from '../damage.js';
import { Lookahead } from './lookahead.js';

export const BLOCK_MARK = [0x314159, 0x265359];
export const END_MARK = [0x177245, 0x385090];
export const SYMBOLS_PER_TABLE = 50;
const MAX_CODE_BITS = 20;

const broken = (): never => damaged('the bzip2 data is damaged');

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte << 24;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder < 0 ? 0x04c11db7 : 0);
  return remainder;
});

export function blockChecksum(bytes: Uint8Array): number {
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ bytes[index]];
  return ~crc;
}

export const combineChecksums = (before: number, block: number): number => ((before << 1) | (before >>> 31)) ^ block;

class BitReader {
  readonly #bytes: Uint8Array;
  position: number;

  constructor(bytes: Uint8Array, position: number) {
    this.#bytes = bytes;
    this.position = position;
  }

  /** Up to 24 bits. Past the end they are zeros. */
  peek(count: number): number {
    const bytes = this.#bytes;
    const at = this.position >>> 3;
    const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    return (word << (this.position & 7)) >>> (32 - count);
  }

  read(count: number): number {
    const value = this.peek(count);
    this.position += count;
    return this.position > 8 * this.#bytes.length ? damaged('the compressed data ends early') : value;
  }
}

/** Reads the lengths of a canonical Huffman code, and gives its decoder. */
function readCode(bits: BitReader, symbolCount: number): () => number {
  let length = bits.read(5);
  const lengths = Array.from({ length: symbolCount }, () => {
    while (bits.read(1)) length += bits.read(1) ? -1 : 1;
    return length >= 1 && length <= MAX_CODE_BITS ? length : broken();
  });
  const symbols = [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b] || a - b);
  const counts = new Int32Array(MAX_CODE_BITS + 1);
  for (const each of lengths) counts[each]++;
  return () => {
    const ahead = bits.peek(MAX_CODE_BITS);
    for (let width = 1, first = 0, index = 0; width <= MAX_CODE_BITS; width++) {
      const rank = (ahead >> (MAX_CODE_BITS - width)) - first;
      if (rank < counts[width]) {
        bits.read(width);
        return symbols[index + rank];
      }
      index += counts[width];
      first = (first + counts[width]) << 1;
    }
    return broken();
  };
}

export function moveToFront(order: Uint8Array, position: number): number {
  const value = order[position];
  for (let index = position; index > 0; index--) order[index] = order[index - 1];
  order[0] = value;
  return value;
}

/** The last column of the sorted rotations. */
function readTransformed(bits: BitReader, capacity: number): Uint8Array {
  const used: number[] = [];
  for (let groups = bits.read(16), group = 0; group < 16; group++) {
    if (!(groups & (0x8000 >> group))) continue;
    for (let byte = 16 * group; byte < 16 * group + 16; byte++) if (bits.read(1)) used.push(byte);
  }
  const tableCount = bits.read(3);
  if (used.length === 0 || tableCount < 2 || tableCount > 6) broken();
  const tableOrder = Uint8Array.of(0, 1, 2, 3, 4, 5);
  const selectors = Array.from({ length: bits.read(15) }, () => {
    let position = 0;
    while (bits.read(1)) if (++position >= tableCount) broken();
    return moveToFront(tableOrder, position);
  });
  const decoders = Array.from({ length: tableCount }, () => readCode(bits, used.length + 2));
  const [order, block] = [Uint8Array.from(used), new Uint8Array(capacity)];
  let length = 0;
  let weight = 1;
  for (const selector of selectors) {
    for (let left = SYMBOLS_PER_TABLE; left > 0; left--) {
      const symbol = decoders[selector]();
      if (symbol > used.length) return block.subarray(0, length);
      const count = symbol < 2 ? weight << symbol : 1;
      if (length + count > capacity) broken();
      const byte = symbol < 2 ? order[0] : moveToFront(order, symbol - 1);
      for (const end = length + count; length < end; length++) block[length] = byte;
      weight = symbol < 2 ? 2 * weight : 1;
    }
  }
  return broken();
}

function restore(transformed: Uint8Array, origin: number): Uint8Array {
  if (origin >= transformed.length) broken();
  const starts = new Int32Array(257);
  for (const byte of transformed) starts[byte + 1]++;
  for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1];
  const next = new Int32Array(transformed.length);
  for (let index = 0; index < next.length; index++) next[starts[transformed[index]]++] = index;
  const output = new ByteBuffer(transformed.length);
  for (let left = next.length, position = next[origin], previous = -1, run = 0; left > 0; left--) {
    const byte = transformed[position];
    position = next[position];
    if (run === 4) {
      for (let copy = 0; copy < byte; copy++) output.push(previous);
      run = 0;
    } else {
      output.push(byte);
      run = byte === previous ? run + 1 : 1;
      previous = byte;
    }
  }
  return output.content();
}

export async function* unpackBzip2(input: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const source = new Lookahead(input);
  do {
    const header = await source.take(4);
    const capacity = (header[3] - 48) * 100000;
    if (!hasMagic(header, 'BZh') || capacity < 1 || capacity > 900000) broken();
    for (let [combined, bit] = [0, 0]; ; ) {
      const bits = new BitReader(await source.peek((capacity * MAX_CODE_BITS) / 8 + 65536), bit);
      const mark = [bits.read(24), bits.read(24)].join();
      const checksum = (bits.read(16) << 16) | bits.read(16);
      if (mark === END_MARK.join() && checksum === combined) {
        source.pass((bits.position + 7) >>> 3);
        break;
      }
      if (mark !== BLOCK_MARK.join() || bits.read(1)) broken();
      const origin = bits.read(24);
      const block = restore(readTransformed(bits, capacity), origin);
      if (blockChecksum(block) !== checksum) broken();
      combined = combineChecksums(combined, checksum);
      source.pass(bits.position >>> 3);
      bit = bits.position & 7;
      yield block;
    }
  } while ((await source.peek(1)).length > 0);
}
