// Avro's binary encoding: https://avro.apache.org/docs/1.12.0/specification/#binary-encoding

import { decodeUtf8 } from '../../runtime/bytes/buffer.js';
import { toExact } from '../../runtime/exact.js';
import type { Exact } from '../../runtime/value.js';
import { ByteBuffer, viewOf } from '../bytes.js';
import { damaged } from '../damage.js';

/** Values of no bytes, such as NULLs, can be claimed in any number at no cost. */
const MAX_EMPTY_VALUES = 2 ** 22;

/** Thrown when the bytes run out, which for a header only means that more must be read. */
export class EndOfData extends Error {
  override readonly message = 'the data ends early';
}

export class AvroInput {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  position = 0;
  #itemsLeft: number;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.view = viewOf(bytes);
    this.#itemsLeft = 8 * bytes.length + MAX_EMPTY_VALUES;
  }

  /** Moves on by `length` bytes and gives where they start. */
  advance(length: number): number {
    const start = this.position;
    if (length > this.bytes.length - start) throw new EndOfData();
    this.position = start + length;
    return start;
  }

  long(): Exact {
    const { bytes } = this;
    let zigzag = bytes[this.advance(1)];
    if (zigzag < 128) return (zigzag >> 1) ^ -(zigzag & 1);
    const isNegative = zigzag & 1;
    zigzag &= 127;
    for (let scale = 128; scale < 2 ** 49; scale *= 128) {
      const byte = bytes[this.advance(1)];
      zigzag += (byte & 127) * scale;
      if (byte < 128) return isNegative ? -(zigzag + 1) / 2 : zigzag / 2;
    }
    let wide = BigInt(zigzag);
    for (let shift = 49n; shift < 70n; shift += 7n) {
      const byte = bytes[this.advance(1)];
      wide |= BigInt(byte & 127) << shift;
      if (byte < 128 && wide < 2n ** 64n) return toExact((wide >> 1n) ^ -(wide & 1n));
    }
    return damaged('a number is too long');
  }

  int(): number {
    const value = this.long();
    return typeof value === 'number' && (value | 0) === value ? value : damaged('an int is out of range');
  }

  /** A length, a count or an index. */
  size(): number {
    const value = this.long();
    return typeof value === 'number' && value >= 0 ? value : damaged(`a size is ${value}`);
  }

  take(length: number): Uint8Array {
    return this.bytes.slice(this.advance(length), this.position);
  }

  string(): string {
    return decodeUtf8(this.bytes, this.advance(this.size()), this.position);
  }

  /** Allows for `count` more items or rows. */
  claim(count: number): number {
    this.#itemsLeft -= count;
    return this.#itemsLeft >= 0 ? count : damaged('a block states more values than it can hold');
  }

  /** The items of an array or a map, which come in blocks. */
  items<T>(read: (input: AvroInput) => T): T[] {
    const items: T[] = [];
    for (let count = Number(this.long()); count !== 0; count = Number(this.long())) {
      if (count < 0) this.size();
      for (let left = this.claim(Math.abs(count)); left > 0; left--) items.push(read(this));
    }
    return items;
  }
}

const encoder = /* @__PURE__ */ new TextEncoder();

export class AvroOutput extends ByteBuffer {
  long(value: Exact): void {
    if (typeof value === 'number' && Math.abs(value) < 2 ** 52) {
      let zigzag = value < 0 ? -2 * value - 1 : 2 * value;
      for (; zigzag > 127; zigzag = Math.floor(zigzag / 128)) this.push((zigzag & 127) | 128);
      this.push(zigzag);
      return;
    }
    let zigzag = (BigInt(value) << 1n) ^ (BigInt(value) >> 63n);
    for (; zigzag > 127n; zigzag >>= 7n) this.push(Number(zigzag & 127n) | 128);
    this.push(Number(zigzag));
  }

  float(value: number, width: 4 | 8): void {
    this.reserve(width);
    if (width === 4) this.view.setFloat32(this.length, value, true);
    else this.view.setFloat64(this.length, value, true);
    this.length += width;
  }

  sized(bytes: Uint8Array): void {
    this.long(bytes.length);
    this.append(bytes);
  }

  /** Short ASCII text is copied by hand, since a call to the encoder costs more. */
  string(text: string): void {
    const start = this.length;
    this.long(text.length);
    let index = 0;
    if (text.length < 64)
      for (; index < text.length && text.charCodeAt(index) < 128; index++) this.push(text.charCodeAt(index));
    if (index === text.length) return;
    this.length = start;
    this.sized(encoder.encode(text));
  }
}
