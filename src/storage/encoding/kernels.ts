// WebAssembly for the inner loops of encoding, which works on a block of rows in a small memory of its own. It is
// compiled when the first long column comes. Shorter ones, and hosts that forbid it, have loops in JavaScript.

import type { NumberArray } from '../../runtime/column.js';
import { BLOCK_ROWS } from './allocation.js';
import { KERNEL_CODE } from './generated/kernel-code.js';

/** See kernels/encoding. A result that tells whether is 0 or 1. */
interface Exports {
  narrowTwoWords(input: number, out: number, count: number): number;
  narrowFourWords(input: number, out: number, count: number): number;
  measureIntegers(input: number, count: number, out: number): void;
  packShorts(input: number, out: number, count: number): void;
  packBytes(input: number, out: number, count: number): void;
  forgetTexts(at: number): void;
  findCodes(texts: number, offsets: number, nulls: number, out: number, row: number, count: number): number;
  rememberText(text: number, length: number, code: number): number;
}

const PAGES = 12;
const PADDING = 128;
const TEXT_BYTES = 2 ** 18;

/** Tests have columns of any length take the kernels, and of none. */
export const kernelTuning = { leastRows: BLOCK_ROWS };

export class EncodingKernels {
  /** The block that they work on. */
  readonly integers: Int32Array;
  /** What `measure` found. */
  readonly bounds: Int32Array;
  readonly #exports: Exports;
  readonly #words: Int32Array;
  readonly #nulls: Uint8Array;
  readonly #texts: Uint8Array;
  /** Where the remembered texts are. */
  readonly #rest: number;

  constructor() {
    const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
    const code = Uint8Array.from(atob(KERNEL_CODE), (character) => character.charCodeAt(0));
    const instance = new WebAssembly.Instance(new WebAssembly.Module(code), { env: { memory } });
    let end = 1024;
    const take = (bytes: number): number => {
      const start = end;
      end += bytes + PADDING;
      return start;
    };
    this.#exports = instance.exports as unknown as Exports;
    this.integers = new Int32Array(memory.buffer, take(4 * BLOCK_ROWS), BLOCK_ROWS);
    this.bounds = new Int32Array(memory.buffer, take(0), 2);
    this.#words = new Int32Array(memory.buffer, take(16 * BLOCK_ROWS), 4 * BLOCK_ROWS);
    this.#nulls = new Uint8Array(memory.buffer, take(BLOCK_ROWS), BLOCK_ROWS);
    this.#texts = new Uint8Array(memory.buffer, take(TEXT_BYTES), TEXT_BYTES);
    this.#rest = end;
  }

  /** Fills the block from integers of two or four words. Gives false if one needs more than 32 bits. */
  narrow(words: Int32Array, size: 2 | 4): boolean {
    const { narrowTwoWords, narrowFourWords } = this.#exports;
    const narrow = size === 2 ? narrowTwoWords : narrowFourWords;
    this.#words.set(words);
    return narrow(this.#words.byteOffset, this.integers.byteOffset, words.length / size) === 1;
  }

  measure(count: number): void {
    this.#exports.measureIntegers(this.integers.byteOffset, count, this.bounds.byteOffset);
  }

  /** Copies the block into an array of one or two bytes for each integer. */
  pack(target: NumberArray, at: number, count: number): void {
    const { buffer, byteOffset } = this.#words;
    const size = target.BYTES_PER_ELEMENT;
    // Shared memory is copied by words only between places that are aligned alike.
    const place = byteOffset + ((target.byteOffset + at * size) % 8);
    (size === 1 ? this.#exports.packBytes : this.#exports.packShorts)(this.integers.byteOffset, place, count);
    target.set(new (target.constructor as Int8ArrayConstructor)(buffer as ArrayBuffer, place, count), at);
  }

  forgetTexts(): void {
    this.#exports.forgetTexts(this.#rest);
  }

  /**
   * Fills the block with the codes of the texts between these offsets. `codeOf` is asked for a row whose text has not
   * been met since `forgetTexts`. Gives false if the texts are too long or too many for that.
   */
  findCodes(bytes: Uint8Array, offsets: Int32Array, nulls: Uint8Array, codeOf: (row: number) => number): boolean {
    const { findCodes, rememberText } = this.#exports;
    const count = offsets.length - 1;
    const [first, last] = [offsets[0], offsets[count]];
    if (first < 0 || last < first || last > Math.min(bytes.length, first + TEXT_BYTES)) return false;
    this.#texts.set(bytes.subarray(first, last));
    this.#words.set(offsets);
    this.#nulls.set(nulls);
    const texts = this.#texts.byteOffset;
    for (let row = 0; ; ) {
      row = findCodes(texts, this.#words.byteOffset, this.#nulls.byteOffset, this.integers.byteOffset, row, count);
      if (row === count) return true;
      const [start, end] = [offsets[row], offsets[row + 1]];
      if (start < first || end < start || end > last) return false;
      if (rememberText(texts + start - first, end - start, codeOf(row)) === 0) return false;
    }
  }
}

let loaded: EncodingKernels | undefined | null = null;

/** The kernels, for a column of so many rows. Nothing may be left in them while another column is encoded. */
export function kernelsForRows(rows: number): EncodingKernels | undefined {
  if (rows < kernelTuning.leastRows) return undefined;
  try {
    if (loaded === null) loaded = new EncodingKernels();
  } catch {
    loaded = undefined;
  }
  return loaded;
}
