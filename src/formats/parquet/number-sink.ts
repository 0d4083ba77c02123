import { isSafe, type Range } from '../../../codegen/values/range.js';
import { wordCount } from '../../../codegen/values/words.js';
import { type Column, wideColumn } from '../../runtime/column.js';
import { toExact } from '../../runtime/exact.js';
import type { Exact } from '../../runtime/value.js';
import { wordAt } from '../../runtime/words.js';
import { TICKS_PER_SECOND, type TimestampType } from '../../types/sql-type.js';
import { damaged } from '../damage.js';
import { readBigEndian } from '../stored-values.js';
import type { Space } from './arena.js';
import { advance, type PageBytes } from './hybrid.js';
import {
  areWithin,
  areWordsWithin,
  convertBigEndian,
  convertLongs,
  copyBigEndianWords,
  copyFloats,
  copyHalves,
  copyInt96Words,
  copyLongWords,
  gather,
  gatherWords,
  narrowLongs,
  readInt96,
} from './number-loops.js';
import type { LeafField } from './schema.js';
import type { Dictionary, ValueSink } from './value-sink.js';

/**
 * Holds a batch in the narrowest form that fits: 32-bit integers, doubles, or else words, and for the decimals that four
 * words may not hold, a plain array with bigints. Once a column has needed doubles it keeps them, so that generated code
 * sees one kind of array.
 */
export class NumberSink implements ValueSink {
  readonly #leaf: LeafField;
  readonly #space: Space;
  readonly #range: Range | undefined;
  readonly #isUnsigned: boolean;
  /** The words of one value, or zero if the column has no such form. */
  readonly #count: number;
  readonly #prefersWords: boolean;
  #form: 'numbers' | 'words' | 'exacts' = 'numbers';
  #numbers: Int32Array | Float64Array;
  #words = new Int32Array(0);
  #exacts: Exact[] = [];
  #codes = new Int32Array(0);
  #capacity = 0;
  #length = 0;
  /** All values so far come from a dictionary that lies within the range. */
  #isChecked = true;

  constructor(leaf: LeafField, space: Space, range: Range | undefined) {
    const { type, physical, width } = leaf;
    this.#leaf = leaf;
    this.#space = space;
    this.#range = range;
    this.#isUnsigned = type.kind === 'int' && !type.signed && type.bits >= 32;
    this.#count = physical !== 'int32' && width > 0 && width <= 16 ? wordCount(type) : 0;
    const isNanoseconds = type.kind === 'timestamp' && type.unit === 'nanosecond';
    this.#prefersWords = this.#count > 0 && type.kind !== 'time' && (range ? !isSafe(range) : isNanoseconds);
    const needsDoubles = type.kind === 'float' || (range && (range.min < -(2 ** 31) || range.max >= 2 ** 31));
    this.#numbers = needsDoubles ? new Float64Array(0) : new Int32Array(0);
  }

  begin(capacity: number): void {
    this.#capacity = capacity;
    this.#length = 0;
    this.#isChecked = true;
    this.#form = 'numbers';
    const numbers = this.#numbers;
    if (this.#prefersWords) this.#outgrow();
    else if (numbers.length < capacity) {
      this.#numbers =
        numbers instanceof Int32Array
          ? this.#space.allocate(Int32Array, capacity, numbers)
          : this.#space.allocate(Float64Array, capacity, numbers);
    }
  }

  finish(): Column {
    const { type, name } = this.#leaf;
    if (type.kind === 'time' && !this.#isWithin({ min: 0, max: 86400 * TICKS_PER_SECOND[type.unit] }))
      damaged(`the column "${name}" holds a time that is not within a day`);
    if (this.#form !== 'words') return { values: this.#form === 'exacts' ? this.#exacts : this.#numbers };
    return wideColumn({ words: this.#words, count: this.#count, unsigned: this.#isUnsigned }, this.#length);
  }

  keepsRange(): boolean {
    return !this.#range || this.#isChecked || this.#isWithin(this.#range);
  }

  #isWithin(range: Range): boolean {
    if (this.#form === 'numbers') return areWithin(this.#numbers, this.#length, range);
    if (this.#form === 'words') return areWordsWithin(this.#words, this.#count, this.#length, this.#isUnsigned, range);
    return this.#exacts.every((value) => Number(value) >= range.min && Number(value) <= range.max);
  }

  addCoded(dictionary: Dictionary, count: number, decode: (codes: Int32Array, from: number) => void): void {
    const { values, words } = dictionary;
    this.#isChecked &&= dictionary.keepsRange;
    if (words) this.#outgrow();
    else if (values instanceof Float64Array) this.#widen();
    const numbers = this.#form === 'numbers' ? this.#numbers : undefined;
    if (values instanceof Int32Array && numbers instanceof Int32Array) {
      decode(numbers, this.#length);
      this.#length += count;
      return;
    }
    if (this.#codes.length < count) this.#codes = this.#space.allocate(Int32Array, this.#capacity, this.#codes);
    const codes = this.#codes;
    decode(codes, 0);
    if (words) gatherWords(words, this.#count, codes, count, this.#words, this.#length);
    else if (numbers && values instanceof Int32Array) numbers.set(codes.subarray(0, count), this.#length);
    else if (numbers && values instanceof Float64Array)
      gather(values, codes, count, numbers as Float64Array, this.#length);
    else {
      for (const code of codes.subarray(0, count))
        this.#push(values instanceof Int32Array ? code : (values[code] as Exact));
      return;
    }
    this.#length += count;
  }

  addPlain(source: PageBytes, count: number): void {
    const { physical, width, type } = this.#leaf;
    const { bytes, view } = source;
    this.#isChecked = false;
    if (physical === 'bytes') {
      for (let index = 0; index < count; index++) {
        const start = advance(source, view.getUint32(advance(source, 4), true));
        this.#push(readBigEndian(bytes, start, source.position));
      }
      return;
    }
    const start = advance(source, count * width);
    const [from, to, end, numbers] = [this.#length, this.#length + count, source.position, this.#numbers];
    if (physical === 'int64') this.#addLongs(source, start, to);
    else if (physical === 'int96') {
      const { unit } = type as TimestampType;
      const asWords = this.#form === 'words' && unit === 'nanosecond';
      if (!(asWords && copyInt96Words(view, start, this.#words, from, to)))
        this.#addEach(start, end, (at) => readInt96(view, at, unit));
    } else if (physical === 'fixed' && type.kind === 'decimal') this.#addBigEndian(source, start, to);
    else if (this.#isUnsigned) this.#addEach(start, end, (at) => view.getUint32(at, true));
    else if (physical === 'boolean') numbers.set(bytes.subarray(start, end), from);
    else if (physical === 'float') copyFloats(view, start, numbers as Float64Array, from, to);
    else if (physical === 'fixed') copyHalves(view, start, numbers as Float64Array, from, to);
    else if (numbers.BYTES_PER_ELEMENT !== width) this.#addEach(start, end, (at) => view.getInt32(at, true));
    else new Uint8Array(numbers.buffer, numbers.byteOffset + from * width).set(bytes.subarray(start, end));
    this.#length = to;
  }

  #addLongs(source: PageBytes, start: number, to: number): void {
    const [{ view }, from, isUnsigned] = [source, this.#length, this.#isUnsigned];
    if (this.#form === 'numbers') {
      if (this.#numbers instanceof Int32Array && narrowLongs(source, start, this.#numbers, from, to, isUnsigned))
        return;
      this.#widen();
      if (convertLongs(view, start, this.#numbers as Float64Array, from, to, isUnsigned)) return;
      this.#outgrow();
    }
    if (this.#form === 'words') copyLongWords(source, start, this.#words, this.#count, from, to);
    else this.#addEach(start, source.position, (at) => toExact(view.getBigInt64(at, true)));
  }

  #addBigEndian(source: PageBytes, start: number, to: number): void {
    const { bytes, view, position } = source;
    const [{ width }, from] = [this.#leaf, this.#length];
    if (this.#form === 'numbers' && this.#count > 0) {
      const numbers = this.#numbers;
      if (numbers instanceof Int32Array && convertBigEndian(view, start, width, numbers, from, to, 2 ** 31 - 1)) return;
      this.#widen();
      if (convertBigEndian(view, start, width, this.#numbers, from, to, Number.MAX_SAFE_INTEGER)) return;
      this.#outgrow();
    }
    if (this.#form === 'words') copyBigEndianWords(source, start, width, this.#words, from, to);
    else this.#addEach(start, position, (at) => readBigEndian(bytes, at, at + width));
  }

  #addEach(start: number, end: number, read: (at: number) => Exact): void {
    for (let at = start; at < end; at += this.#leaf.width) this.#push(read(at));
  }

  #push(value: Exact): void {
    if (typeof value === 'bigint') this.#outgrow();
    else if ((value | 0) !== value) this.#widen();
    const row = this.#length++;
    if (this.#form === 'words') this.#putWords(row, value);
    else if (this.#form === 'exacts') this.#exacts[row] = value;
    else this.#numbers[row] = value as number;
  }

  #putWords(row: number, value: Exact): void {
    for (let word = 0; word < this.#count; word++) this.#words[row * this.#count + word] = wordAt(value, word);
  }

  #widen(): void {
    const narrow = this.#numbers;
    if (!(narrow instanceof Int32Array) || this.#form !== 'numbers') return;
    this.#numbers = this.#space.allocate(Float64Array, narrow.length);
    this.#numbers.set(narrow.subarray(0, this.#length));
    this.#space.free(narrow);
  }

  /** Changes to the form for values beyond 2^53. */
  #outgrow(): void {
    if (this.#form !== 'numbers') return;
    const size = this.#capacity * this.#count;
    this.#form = this.#count > 0 ? 'words' : 'exacts';
    if (this.#words.length < size) this.#words = this.#space.allocate(Int32Array, size, this.#words);
    if (this.#form === 'exacts') this.#exacts = Array.from(this.#numbers.subarray(0, this.#length));
    else for (let row = 0; row < this.#length; row++) this.#putWords(row, this.#numbers[row]);
  }
}
