import type { Column } from '../../runtime/column.js';
import { halfFromBits } from '../../runtime/data/half-float.js';
import { toExact } from '../../runtime/exact.js';
import type { Exact } from '../../runtime/value.js';
import { TICKS_PER_SECOND, type TimestampType } from '../../types/sql-type.js';
import { damaged } from '../damage.js';
import { readBigEndian } from '../stored-values.js';
import { advance, type PageBytes } from './hybrid.js';
import type { LeafField } from './schema.js';
import type { Dictionary, ValueSink } from './value-sink.js';

const JULIAN_DAY_OF_1970 = 2440588;

/**
 * Holds numbers in the narrowest of three forms: 32-bit integers, doubles, or a plain array with bigints.
 * Once a column has needed doubles it keeps them, so that generated code sees one kind of array.
 */
export class NumberSink implements ValueSink {
  readonly #leaf: LeafField;
  readonly #isUnsigned: boolean;
  #numbers: Int32Array | Float64Array;
  #exacts: Exact[] | undefined;
  #codes = new Int32Array(0);
  #length = 0;

  constructor(leaf: LeafField) {
    const { type } = leaf;
    this.#leaf = leaf;
    this.#isUnsigned = type.kind === 'int' && !type.signed && type.bits >= 32;
    this.#numbers = type.kind === 'float' ? new Float64Array(0) : new Int32Array(0);
  }

  begin(capacity: number): void {
    if (this.#numbers.length < capacity) {
      this.#numbers = this.#numbers instanceof Int32Array ? new Int32Array(capacity) : new Float64Array(capacity);
    }
    this.#exacts = undefined;
    this.#length = 0;
  }

  finish(): Column {
    const values = this.#exacts ?? this.#numbers;
    const { type, name } = this.#leaf;
    if (type.kind === 'time') {
      const day = 86400 * TICKS_PER_SECOND[type.unit];
      for (let index = 0; index < this.#length; index++) {
        if (values[index] < 0 || values[index] > day)
          damaged(`the column "${name}" holds a time that is not within a day`);
      }
    }
    return { values };
  }

  addCoded({ values }: Dictionary, count: number, decode: (codes: Int32Array, from: number) => void): void {
    if (values instanceof Float64Array) this.#widen();
    const numbers = this.#numbers;
    if (values instanceof Int32Array && numbers instanceof Int32Array && !this.#exacts) {
      decode(numbers, this.#length);
      this.#length += count;
      return;
    }
    if (this.#codes.length < count) this.#codes = new Int32Array(numbers.length);
    const codes = this.#codes;
    decode(codes, 0);
    if (values instanceof Float64Array && !this.#exacts) {
      gather(values, codes, count, numbers as Float64Array, this.#length);
      this.#length += count;
      return;
    }
    for (const code of codes.subarray(0, count))
      this.#push(values instanceof Int32Array ? code : (values[code] as Exact));
  }

  addPlain(source: PageBytes, count: number): void {
    const { physical, width, type } = this.#leaf;
    const { bytes, view } = source;
    if (physical === 'bytes') {
      for (let index = 0; index < count; index++) {
        const start = advance(source, view.getUint32(advance(source, 4), true));
        this.#push(readBigEndian(bytes, start, source.position));
      }
      return;
    }
    const start = advance(source, count * width);
    const end = source.position;
    const numbers = this.#numbers;
    if (physical === 'int64') this.#addLongs(view, start, end);
    else if (physical === 'int96') this.#addEach(start, end, (at) => readInt96(view, at, type as TimestampType));
    else if (physical === 'fixed' && type.kind === 'decimal') {
      for (let at = start; at < end; at += width) this.#push(readBigEndian(bytes, at, at + width));
    } else if (this.#isUnsigned) this.#addEach(start, end, (at) => view.getUint32(at, true));
    else {
      const from = this.#length;
      if (physical === 'boolean') numbers.set(bytes.subarray(start, end), from);
      else if (physical === 'float') copyFloats(view, start, numbers as Float64Array, from, from + count);
      else if (physical === 'fixed') copyHalves(view, start, numbers as Float64Array, from, from + count);
      else new Uint8Array(numbers.buffer).set(bytes.subarray(start, end), from * width);
      this.#length += count;
    }
  }

  #addLongs(view: DataView, start: number, end: number): void {
    const [from, to, isUnsigned] = [this.#length, this.#length + (end - start) / 8, this.#isUnsigned];
    if (!this.#exacts) {
      if (this.#numbers instanceof Int32Array && !narrowLongs(view, start, this.#numbers, from, to, isUnsigned))
        this.#widen();
      if (this.#numbers instanceof Int32Array || convertLongs(view, start, this.#numbers, from, to, isUnsigned)) {
        this.#length = to;
        return;
      }
    }
    this.#addEach(start, end, (at) => toExact(isUnsigned ? view.getBigUint64(at, true) : view.getBigInt64(at, true)));
  }

  #addEach(start: number, end: number, read: (at: number) => Exact): void {
    for (let at = start; at < end; at += this.#leaf.width) this.#push(read(at));
  }

  #push(value: Exact): void {
    if (typeof value === 'bigint') this.#exacts ??= Array.from(this.#numbers.subarray(0, this.#length));
    else if ((value | 0) !== value) this.#widen();
    if (this.#exacts) this.#exacts[this.#length++] = value;
    else this.#numbers[this.#length++] = value as number;
  }

  #widen(): void {
    if (this.#numbers instanceof Int32Array) this.#numbers = new Float64Array(this.#numbers);
  }
}

function gather(values: Float64Array, codes: Int32Array, count: number, out: Float64Array, from: number): void {
  for (let index = 0; index < count; index++) out[(from + index) | 0] = values[codes[index]];
}

/** Whether all of them fit in 32 bits. */
function narrowLongs(
  view: DataView,
  at: number,
  out: Int32Array,
  from: number,
  to: number,
  isUnsigned: boolean,
): boolean {
  let lost = 0;
  let signs = 0;
  for (let index = from; index < to; index++, at = (at + 8) | 0) {
    const low = view.getInt32(at, true);
    lost |= view.getInt32((at + 4) | 0, true) ^ (low >> 31);
    signs |= low;
    out[index] = low;
  }
  return lost === 0 && !(isUnsigned && signs < 0);
}

/** Whether all of them are safe integers. */
function convertLongs(
  view: DataView,
  at: number,
  out: Float64Array,
  from: number,
  to: number,
  isUnsigned: boolean,
): boolean {
  const least = isUnsigned ? 0 : Number.MIN_SAFE_INTEGER;
  for (let index = from; index < to; index++, at += 8) {
    const value = view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
    if (value < least || value > Number.MAX_SAFE_INTEGER) return false;
    out[index] = value;
  }
  return true;
}

function copyFloats(view: DataView, at: number, out: Float64Array, from: number, to: number): void {
  for (let index = from; index < to; index++, at += 4) out[index] = view.getFloat32(at, true);
}

function copyHalves(view: DataView, at: number, out: Float64Array, from: number, to: number): void {
  for (let index = from; index < to; index++, at += 2) out[index] = halfFromBits(view.getUint16(at, true));
}

/** Nanoseconds of the day, and then a Julian day. */
function readInt96(view: DataView, at: number, { unit }: TimestampType): Exact {
  const perSecond = BigInt(TICKS_PER_SECOND[unit]);
  const days = BigInt(view.getInt32(at + 8, true) - JULIAN_DAY_OF_1970);
  const ticks = days * 86400n * perSecond + view.getBigInt64(at, true) / (1000000000n / perSecond);
  if (ticks === BigInt.asIntN(64, ticks)) return toExact(ticks);
  // Spark's own sum overflows for the last years that it can hold, and comes right by wrapping.
  if (unit === 'microsecond') return toExact(BigInt.asIntN(64, ticks));
  return damaged(
    "a timestamp is beyond the years 1677 to 2262, which nanoseconds can hold. Set the option coerceInt96 to 'us'",
  );
}
