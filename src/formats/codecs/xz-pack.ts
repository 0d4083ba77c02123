import { ByteBuffer, concatBytes, viewOf } from '../bytes.js';
import { crc32 } from './checksums.js';
import { adapt, LzmaModel, MAX_MATCH, type RangeCoder } from './lzma.js';
import type { StreamPacker } from './stream-codecs.js';
import { LZMA2_FILTER, XZ_MAGIC } from './xz-unpack.js';

/** Each block stands alone, so it is the dictionary too. */
const BLOCK_BYTES = 2 ** 19;
const DICTIONARY_CODE = 14;
/** lc = 3, lp = 0, pb = 2. */
const PROPERTIES = 0x5d;
/** A chunk holds at most 64 KiB, and one more symbol and the flush must fit. */
const CHUNK_BYTES = 2 ** 16 - 128;
/** No reserved bits, and CRC-32 as the check. */
const STREAM_FLAGS = [0, 1];

class RangeEncoder implements RangeCoder {
  readonly output = new ByteBuffer(2 ** 16);
  #low = 0;
  #range = 0xffffffff;

  constructor() {
    this.output.push(0);
  }

  bit(probabilities: Uint16Array, index: number, value: number): number {
    const bound = (this.#range >>> 11) * probabilities[index];
    probabilities[index] = adapt(probabilities[index], value);
    this.#narrow(value ? bound : 0, value ? this.#range - bound : bound);
    return value;
  }

  evenBit(value: number): number {
    this.#narrow(value ? this.#range >>> 1 : 0, this.#range >>> 1);
    return value;
  }

  #narrow(offset: number, range: number): void {
    this.#low += offset;
    this.#range = range < 2 ** 24 ? range * 256 : range;
    if (range < 2 ** 24) this.#shift();
  }

  #shift(): void {
    const { bytes, length } = this.output;
    if (this.#low >= 2 ** 32) for (let at = length - 1; bytes[at]++ === 255; ) at--;
    this.output.push(this.#low >>> 24);
    this.#low = (this.#low << 8) >>> 0;
  }

  finish(): Uint8Array {
    for (let byte = 0; byte < 4; byte++) this.#shift();
    return this.output.content();
  }
}

/** Takes the longest of the `effort` nearest repeats at each place. */
function packLzma2(block: Uint8Array, effort: number, output: ByteBuffer): void {
  const [model, view] = [new LzmaModel(PROPERTIES), viewOf(block)];
  const [latest, earlier] = [new Int32Array(2 ** 16).fill(-1), new Int32Array(block.length).fill(-1)];
  const remember = (at: number): void => {
    if (at + 4 > block.length) return;
    const slot = Math.imul(view.getInt32(at), 0x9e3779b1) >>> 16;
    earlier[at] = latest[slot];
    latest[slot] = at;
  };
  const lengthAt = (at: number, from: number): number => {
    let length = 0;
    while (length < MAX_MATCH && at + length < block.length && block[from + length] === block[at + length]) length++;
    return length;
  };
  for (let at = 0; at < block.length; ) {
    const [start, coder] = [at, new RangeEncoder()];
    while (at < block.length && coder.output.length < CHUNK_BYTES) {
      remember(at);
      let distance = model.distances[0];
      let length = lengthAt(at, at - distance);
      for (let from = earlier[at], left = effort; from >= 0 && left > 0; from = earlier[from], left--) {
        const candidate = lengthAt(at, from);
        if (candidate > Math.max(length + 1, 3)) [length, distance] = [candidate, at - from];
      }
      if (model.isMatch(coder, at, Number(length > 1))) model.match(coder, at, length, distance);
      else model.literal(coder, at, block[at - 1] ?? 0, block[at - distance] ?? 0, block[at]);
      for (const end = at++ + length; at < end; at++) remember(at);
    }
    const packed = coder.finish();
    const [size, stored] = [at - start - 1, packed.length - 1];
    output.append(Uint8Array.of((start === 0 ? 0xe0 : 0x80) | (size >> 16), size >> 8, size, stored >> 8, stored));
    if (start === 0) output.push(PROPERTIES);
    output.append(packed);
  }
  output.push(0);
}

const littleEndian = (word: number): number[] => [0, 8, 16, 24].map((shift) => (word >>> shift) & 255);
const checksum = (bytes: readonly number[]): number[] => littleEndian(crc32(Uint8Array.from(bytes)));
const padding = (length: number): number[] => new Array(-length & 3).fill(0);
const varint = (value: number): number[] => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)]);

export function xzPacker(level = 6): StreamPacker {
  let header = [
    ...[...XZ_MAGIC].map((character) => character.charCodeAt(0)),
    ...STREAM_FLAGS,
    ...checksum(STREAM_FLAGS),
  ];
  const records: number[][] = [];
  return {
    blockBytes: BLOCK_BYTES,
    pack(block, isLast) {
      const output = new ByteBuffer();
      if (block.length > 0) {
        const fields = [2, 0, LZMA2_FILTER, 1, DICTIONARY_CODE, 0, 0, 0];
        output.append(Uint8Array.from([...fields, ...checksum(fields)]));
        packLzma2(block, 1 + 3 * level, output);
        records.push([...varint(output.length + 4), ...varint(block.length)]);
        output.append(Uint8Array.from([...padding(output.length), ...littleEndian(crc32(block))]));
      }
      if (isLast) {
        const index = [0, ...varint(records.length), ...records.flat()];
        index.push(...padding(index.length));
        const footer = [...littleEndian(index.length / 4), ...STREAM_FLAGS];
        output.append(Uint8Array.from([...index, ...checksum(index), ...checksum(footer), ...footer, 0x59, 0x5a]));
      }
      const bytes = concatBytes([Uint8Array.from(header), output.content()]);
      header = [];
      return bytes;
    },
  };
}
