// The RLE and bit-packing hybrid, which holds levels and dictionary codes.
// https://github.com/apache/parquet-format/blob/master/Encodings.md

import { damaged } from '../damage.js';

/** Words are read across the end of a page, so this many bytes of any content must follow it. */
export const SLACK = 8;

/** A stretch of a page, and how far it has been read. `view` and `bytes` start together, and include the slack. */
export interface PageBytes {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  position: number;
  readonly end: number;
}

/** Moves on by `length` bytes and gives where they start. */
export function advance(source: PageBytes, length: number): number {
  const start = source.position;
  if (!(length >= 0 && start + length <= source.end)) damaged('a page ends early');
  source.position = start + length;
  return start;
}

export function readVarint(source: PageBytes): number {
  let value = 0;
  for (let scale = 1; scale < 2 ** 35; scale *= 128) {
    const byte = source.bytes[advance(source, 1)];
    value += (byte & 127) * scale;
    if (byte < 128) return value;
  }
  return damaged('a page holds a number that is too long');
}

function unpackOne(view: DataView, base: number, bit: number, width: number): number {
  const at = base + (bit >>> 3);
  const shift = bit & 7;
  const low = view.getInt32(at, true) >>> shift;
  return (width + shift > 32 ? low | (view.getUint8(at + 4) << (32 - shift)) : low) & (-1 >>> (32 - width));
}

/** Takes as many values from each word as it surely holds: 25 bits, whatever bit it starts at. */
function unpack(view: DataView, base: number, bit: number, width: number, out: Int32Array, from: number, to: number) {
  const mask = (1 << width) - 1;
  let index = from;
  if (width <= 6) {
    for (; index + 4 <= to; index += 4) {
      const word = view.getInt32((base + (bit >> 3)) | 0, true) >> (bit & 7);
      out[index] = word & mask;
      out[index + 1] = (word >> width) & mask;
      out[index + 2] = (word >> (width << 1)) & mask;
      out[index + 3] = (word >> ((width << 1) + width)) & mask;
      bit = (bit + (width << 2)) | 0;
    }
  } else if (width <= 12) {
    for (; index + 2 <= to; index += 2) {
      const word = view.getInt32((base + (bit >> 3)) | 0, true) >> (bit & 7);
      out[index] = word & mask;
      out[index + 1] = (word >> width) & mask;
      bit = (bit + (width << 1)) | 0;
    }
  } else if (width <= 25) {
    for (; index < to; index++) {
      out[index] = (view.getInt32((base + (bit >> 3)) | 0, true) >> (bit & 7)) & mask;
      bit = (bit + width) | 0;
    }
  }
  for (; index < to; index++, bit += width) out[index] = unpackOne(view, base, bit, width);
}

export class HybridDecoder {
  readonly #source: PageBytes;
  readonly #width: number;
  /** The values left in the current run. */
  #left = 0;
  #isPacked = false;
  #repeated = 0;
  /** Where the next packed value starts. */
  #base = 0;
  #bit = 0;

  constructor(source: PageBytes, width: number) {
    if (width > 32) damaged(`a page has values of ${width} bits`);
    this.#source = source;
    this.#width = width;
  }

  /** Passes over `count` values if one run makes them all `value`. */
  skipRunOf(value: number, count: number): boolean {
    if (this.#available(count) < count || this.#isPacked || this.#repeated !== value) return false;
    this.#left -= count;
    return true;
  }

  read(out: Int32Array, from: number, count: number): void {
    for (let index = from; index < from + count; ) {
      const length = this.#available(from + count - index);
      if (this.#isPacked) unpack(this.#source.view, this.#base, this.#bit, this.#width, out, index, index + length);
      else fill(out, this.#repeated, index, index + length);
      this.#pass(length);
      index += length;
    }
  }

  /** Passes over `count` values, and unpacks only those at the ascending positions `picks`. */
  pick(out: Int32Array, from: number, count: number, picks: Int32Array): void {
    const { view } = this.#source;
    const width = this.#width;
    let next = 0;
    for (let done = 0; done < count; ) {
      const length = this.#available(count - done);
      const [base, bit, stop] = [this.#base, this.#bit - done * width, done + length];
      if (this.#isPacked) {
        for (; next < picks.length && picks[next] < stop; next++) {
          out[from + next] = unpackOne(view, base, (bit + Math.imul(picks[next], width)) | 0, width);
        }
      } else {
        for (; next < picks.length && picks[next] < stop; next++) out[from + next] = this.#repeated;
      }
      this.#pass(length);
      done = stop;
    }
  }

  #pass(count: number): void {
    this.#left -= count;
    if (!this.#isPacked) return;
    const bits = this.#bit + count * this.#width;
    this.#base += bits >> 3;
    this.#bit = bits & 7;
  }

  /** How many of the wanted values the current run has, after moving to the next run if need be. */
  #available(wanted: number): number {
    const source = this.#source;
    const width = this.#width;
    while (this.#left === 0) {
      const header = readVarint(source);
      const count = Math.min(Math.floor(header / 2), 2 ** 30 - 1) | 0;
      this.#isPacked = header % 2 === 1 && width > 0;
      if (this.#isPacked) {
        // Some writers leave out the padding of the last run.
        const length = Math.min(count * width, source.end - source.position);
        this.#left = Math.floor((length * 8) / width);
        this.#base = advance(source, length);
        this.#bit = 0;
      } else {
        this.#left = header % 2 === 1 ? count * 8 : count;
        this.#repeated = width === 0 ? 0 : unpackOne(source.view, advance(source, (width + 7) >> 3), 0, width);
      }
    }
    return Math.min(wanted, this.#left) | 0;
  }
}

/** Most runs are too short to repay a call to the built-in. */
function fill(out: Int32Array, value: number, from: number, to: number): void {
  if (to - from > 64) out.fill(value, from, to);
  else for (let index = from; index < to; index++) out[index] = value;
}
