// The RLE and bit-packing hybrid, which holds levels and dictionary codes.
// https://github.com/apache/parquet-format/blob/master/Encodings.md

import { identityCodes } from '../../runtime/column.js';
import { damaged } from '../damage.js';
import { arenaScratch, type Kernels, kernelsFor, MOST_KERNEL_CODE_BITS } from './arena.js';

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
  const at = (base + (bit >> 3)) | 0;
  const shift = bit & 7;
  const low = (view.getInt32(at, true) >>> shift) | 0;
  return (width + shift > 32 ? low | (view.getUint8(at + 4) << (32 - shift)) : low) & ((-1 >>> (32 - width)) | 0);
}

/** What the stored codes stand for: `values[code]`, for each code below `size`. */
export interface CodeTable {
  readonly values: Int32Array;
  readonly size: number;
  /** Each code stands for itself. */
  readonly isIdentity: boolean;
}

export const codesBelow = (size: number): CodeTable => ({ values: identityCodes(size), size, isIdentity: true });

const outOfRange = (): never => damaged('a page holds a code or a level that is out of range');

/** Takes as many codes from each word as it surely holds: 25 bits, whatever bit it starts at. */
function unpack(
  view: DataView,
  base: number,
  bit: number,
  width: number,
  table: CodeTable,
  out: Int32Array,
  from: number,
  to: number,
): void {
  const mask = (1 << width) - 1;
  const { values } = table;
  const last = (table.size - 1) | 0;
  let index = from;
  let outside = 0;
  if (width <= 12) {
    const double = width << 1;
    const isNarrow = width <= 6;
    for (; index < to - 3; index = (index + 4) | 0) {
      const first = view.getInt32((base + (bit >> 3)) | 0, true) >> (bit & 7);
      bit = (bit + double) | 0;
      const second = isNarrow ? first >> double : view.getInt32((base + (bit >> 3)) | 0, true) >> (bit & 7);
      bit = (bit + double) | 0;
      const a = first & mask;
      const b = (first >> width) & mask;
      const c = second & mask;
      const d = (second >> width) & mask;
      outside |= (last - a) | (last - b) | (last - c) | (last - d);
      out[index] = values[a];
      out[(index + 1) | 0] = values[b];
      out[(index + 2) | 0] = values[c];
      out[(index + 3) | 0] = values[d];
    }
  }
  for (; index < to; index++, bit = (bit + width) | 0) {
    const code = unpackOne(view, base, bit, width);
    outside |= code | (last - code);
    out[index] = values[code];
  }
  if (outside < 0) outOfRange();
}

export class HybridDecoder {
  readonly #source: PageBytes;
  readonly #width: number;
  readonly #table: CodeTable;
  readonly #kernels: Kernels | undefined;
  /** The values left in the current run. */
  #left = 0;
  #isPacked = false;
  /** The code of a run that is not packed. */
  #repeated = 0;
  /** Where the next packed value starts. */
  #base = 0;
  #bit = 0;

  constructor(source: PageBytes, width: number, table: CodeTable) {
    if (width > 32) damaged(`a page has values of ${width} bits`);
    this.#source = source;
    this.#width = width;
    this.#table = table;
    const reached = table.isIdentity ? source.bytes : table.values;
    this.#kernels = width > 0 && width <= MOST_KERNEL_CODE_BITS ? kernelsFor(source.bytes, reached) : undefined;
  }

  /** Passes over `count` levels if one run makes them all `value`. */
  skipRunOf(value: number, count: number): boolean {
    if (this.#available(count) < count || this.#isPacked || this.#repeated !== value) return false;
    this.#left -= count;
    return true;
  }

  read(out: Int32Array, from: number, count: number, table = this.#table): void {
    const kernels = this.#kernels && kernelsFor(out);
    const source = this.#source;
    const width = this.#width;
    const { values, size, isIdentity } = table;
    const tableAt = isIdentity ? 0 : values.byteOffset;
    const input = source.bytes.byteOffset;
    const output = out.byteOffset;
    const to = from + count;
    for (let index = from; index < to; ) {
      // The kernel leaves to the lines below each run that is damaged, very long or only partly wanted.
      if (kernels && this.#left === 0) {
        const at = input + source.position;
        index += kernels.unpackRuns(at, input + source.end, width, tableAt, size, output + 4 * index, to - index);
        source.position = kernels.runsReached() - input;
        if (index === to) return;
      }
      const length = this.#available(to - index);
      if (!this.#isPacked) fill(out, isIdentity ? this.#repeated : values[this.#repeated], index, index + length);
      else if (!kernels) unpack(source.view, this.#base, this.#bit, width, table, out, index, index + length);
      else if (!kernels.unpackCodes(input + this.#base, this.#bit, width, tableAt, size, output + 4 * index, length))
        outOfRange();
      this.#pass(length);
      index += length;
    }
  }

  /** Passes over `count` values, at most a batch, and gives only those at the ascending positions `picks`. */
  pick(out: Int32Array, from: number, count: number, picks: Int32Array): void {
    const { view } = this.#source;
    const width = this.#width;
    const { values, size } = this.#table;
    if (this.#kernels) {
      const codes = arenaScratch();
      this.read(codes, 0, count, { values, size, isIdentity: true });
      for (let index = 0; index < picks.length; index++) out[from + index] = values[codes[picks[index]]];
      return;
    }
    let next = 0;
    for (let done = 0; done < count; ) {
      const length = this.#available(count - done);
      const base = this.#base;
      const bit = this.#bit - done * width;
      const stop = done + length;
      if (this.#isPacked) {
        for (; next < picks.length && picks[next] < stop; next++) {
          const code = unpackOne(view, base, (bit + Math.imul(picks[next], width)) | 0, width);
          out[from + next] = code >>> 0 < size ? values[code] : outOfRange();
        }
      } else {
        for (; next < picks.length && picks[next] < stop; next++) out[from + next] = values[this.#repeated];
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
        const code = width === 0 ? 0 : unpackOne(source.view, advance(source, (width + 7) >> 3), 0, width);
        this.#repeated = code >>> 0 < this.#table.size ? code : outOfRange();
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
