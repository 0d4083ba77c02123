import { type Bytes, bytesOf, copyBytes } from '../../runtime/bytes/buffer.js';
import { type Column, identityCodes } from '../../runtime/column.js';
import { encodedPool, poolOfBytes, poolOfStrings, type StringPool } from '../../runtime/string-pool.js';
import { checkBlockSize, damaged } from '../damage.js';
import { kernelsFor, type Space } from './arena.js';
import { advance, type PageBytes } from './hybrid.js';
import type { Dictionary, ValueSink } from './value-sink.js';

const NO_STRINGS = /* @__PURE__ */ poolOfStrings(['']);
const NO_TEXT = /* @__PURE__ */ bytesOf(new Uint8Array(0));
const FIRST_BYTES_PER_ROW = 32;

/** Hands on the dictionary as the pool for as long as all values come from it. Other text is copied once. */
export class StringSink implements ValueSink {
  readonly #width: number;
  readonly #space: Space;
  #text: Bytes = NO_TEXT;
  #codes = new Int32Array(0);
  /** Filled up to `#length` once the batch is plain. */
  #offsets = new Int32Array(0);
  #length = 0;
  #dictionary: StringPool | undefined;
  #isPlain = false;

  constructor(width: number, space: Space) {
    this.#width = width;
    this.#space = space;
  }

  begin(capacity: number): void {
    if (this.#offsets.length <= capacity) {
      this.#codes = this.#space.allocate(Int32Array, capacity, this.#codes);
      this.#offsets = this.#space.allocate(Int32Array, capacity + 1, this.#offsets);
      this.#offsets[0] = 0;
    }
    this.#length = 0;
    this.#dictionary = undefined;
    this.#isPlain = false;
  }

  addCoded(dictionary: Dictionary, count: number, decode: (codes: Int32Array, from: number) => void): void {
    const from = this.#length;
    decode(this.#codes, from);
    this.#length += count;
    this.#dictionary = dictionary.pool;
    if (this.#isPlain) this.#spellOut(from);
  }

  addPlain(source: PageBytes, count: number): void {
    if (!this.#isPlain) this.#spellOut(0);
    this.#isPlain = true;
    const [offsets, width, last] = [this.#offsets, this.#width, this.#length + count];
    const [input, { view, end }] = [{ array: source.bytes, view: source.view }, source];
    let row = this.#length;
    while (row < last) {
      const length = width < 0 ? view.getUint32(advance(source, 4), true) : width;
      if (length > end - source.position) damaged('a page ends early');
      if (offsets[row] + length > this.#text.array.length) this.#grow(offsets[row], length);
      offsets[row + 1] = copyBytes(input, advance(source, length), source.position, this.#text, offsets[row]);
      row++;
      // The kernel leaves to the lines above each string that is damaged or needs more room.
      if (width < 0) row += this.#copyByKernel(source, row, last);
    }
    this.#length = last;
  }

  #copyByKernel(source: PageBytes, row: number, last: number): number {
    const [{ bytes, position, end }, { array }, offsets] = [source, this.#text, this.#offsets];
    const kernels = kernelsFor(bytes, array) && kernelsFor(offsets);
    if (!kernels) return this.#copyByLoop(source, row, last);
    const [at, offsetsAt] = [bytes.byteOffset, offsets.byteOffset + 4 * row];
    const count = kernels.copyTexts(at + position, at + end, array.byteOffset, array.length, offsetsAt, last - row);
    source.position = kernels.textsReached() - at;
    return count;
  }

  #copyByLoop(source: PageBytes, first: number, last: number): number {
    const [{ view, end }, text, offsets] = [source, this.#text, this.#offsets];
    const [input, room] = [{ array: source.bytes, view }, text.array.length];
    let from = source.position;
    let row = first;
    for (; row < last; row++) {
      const length = view.getInt32(from, true);
      if (length < 0 || length > end - from - 4 || length > room - offsets[row]) break;
      offsets[row + 1] = copyBytes(input, from + 4, from + 4 + length, text, offsets[row]);
      from += 4 + length;
    }
    source.position = from;
    return row - first;
  }

  #grow(used: number, more: number): void {
    const old = this.#text.array;
    const needed = checkBlockSize(used + more, 'the text of a batch');
    const size = Math.max(Math.min(2 * needed, 2 ** 30), Math.min(FIRST_BYTES_PER_ROW * this.#codes.length, 2 ** 19));
    this.#text = bytesOf(this.#space.allocate(Uint8Array, size));
    this.#text.array.set(old.subarray(0, used));
    this.#space.free(old);
  }

  #spellOut(from: number): void {
    if (from === this.#length) return;
    const [{ offsets, bytes }, ends] = [encodedPool(this.#dictionary as StringPool), this.#offsets];
    for (let row = from; row < this.#length; row++) {
      const start = offsets[this.#codes[row]];
      const end = offsets[this.#codes[row] + 1];
      if (ends[row] + end - start > this.#text.array.length) this.#grow(ends[row], end - start);
      ends[row + 1] = copyBytes(bytes, start, end, this.#text, ends[row]);
    }
  }

  finish(writable: boolean): Column {
    const length = this.#length;
    if (length === 0) return { values: this.#codes, pool: NO_STRINGS };
    if (!this.#isPlain) return { values: this.#codes, pool: this.#dictionary };
    const offsets = this.#offsets.subarray(0, length + 1);
    const pool = poolOfBytes(offsets, this.#text.array.subarray(0, offsets[length]));
    if (writable) this.#codes.set(identityCodes(length).subarray(0, length));
    return { values: writable ? this.#codes : identityCodes(length), pool, hasIdentityCodes: !writable };
  }
}
