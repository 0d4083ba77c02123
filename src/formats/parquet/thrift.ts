// Thrift's compact protocol: https://github.com/apache/thrift/blob/master/doc/specs/thrift-compact-protocol.md

import { damaged } from '../damage.js';

/** The fields by their ids. */
export type ThriftStruct = readonly (ThriftValue | undefined)[];
export type ThriftValue = boolean | number | Uint8Array | ThriftStruct;

export const [LIST, STRUCT] = [9, 12];
const MAX_DEPTH = 32;
const MAX_FIELD_ID = 64;

/** Thrown when the bytes run out, which for a page header only means that more must be read. */
export class EndOfBytes extends Error {
  override readonly message = 'the metadata ends early';
}

export class ThriftReader {
  readonly #bytes: Uint8Array;
  position: number;

  constructor(bytes: Uint8Array, position = 0) {
    this.#bytes = bytes;
    this.position = position;
  }

  struct(depth = 0): ThriftStruct {
    const fields: ThriftValue[] = [];
    for (let id = 0, header = this.#byte(); header !== 0; header = this.#byte()) {
      id = header > 15 ? id + (header >> 4) : this.#signed();
      const type = header & 15;
      const value = type === 1 || type === 2 ? type === 1 : this.#value(type, depth + 1);
      if (id >= 0 && id < MAX_FIELD_ID) fields[id] = value;
    }
    return fields;
  }

  /** Shows each field of a struct to `read`, which must either pass over its value or give false. */
  eachField(read: (id: number, type: number) => boolean): void {
    for (let id = 0, header = this.#byte(); header !== 0; header = this.#byte()) {
      id = header > 15 ? id + (header >> 4) : this.#signed();
      const type = header & 15;
      if (!read(id, type) && type > 2) this.skip(type);
    }
  }

  /** The number of items in a list of structs, the first of which comes next. */
  structCount(): number {
    const header = this.#byte();
    const count = header >= 240 ? this.#unsigned() : header >> 4;
    return count === 0 || (header & 15) === STRUCT ? count : damaged('the metadata is damaged');
  }

  /** The value of a field, other than a boolean one. */
  value(type: number): ThriftValue {
    return this.#value(type, 0);
  }

  skip(type: number, depth = 0): void {
    if (depth > MAX_DEPTH) damaged('the metadata is nested too deeply');
    if (type >= 4 && type <= 6) while (this.#byte() > 127);
    else if (type === 8) {
      const length = this.#unsigned();
      this.position += length;
    } else if (type === STRUCT) {
      for (let header = this.#byte(); header !== 0; header = this.#byte()) {
        if (header < 16) this.#unsigned();
        if ((header & 15) > 2) this.skip(header & 15, depth + 1);
      }
    } else if (type === LIST) {
      const header = this.#byte();
      for (let left = header >= 240 ? this.#unsigned() : header >> 4; left > 0; left--)
        this.skip(header & 15, depth + 1);
    } else this.#value(type, depth);
  }

  #value(type: number, depth: number): ThriftValue {
    if (depth > MAX_DEPTH) damaged('the metadata is nested too deeply');
    switch (type) {
      case 1:
      case 2:
        return this.#byte() === 1;
      case 3:
        return (this.#byte() << 24) >> 24;
      case 4:
      case 5:
      case 6:
        return this.#signed();
      case 7:
        return this.#take(8);
      case 8:
        return this.#take(this.#unsigned());
      case 9:
      case 10: {
        const header = this.#byte();
        const items: ThriftValue[] = [];
        for (let left = header >= 240 ? this.#unsigned() : header >> 4; left > 0; left--) {
          items.push(this.#value(header & 15, depth + 1));
        }
        return items;
      }
      case 11: {
        const size = this.#unsigned();
        const types = size > 0 ? this.#byte() : 0;
        const entries: ThriftValue[] = [];
        while (entries.length < size) entries.push([types >> 4, types & 15].map((of) => this.#value(of, depth + 1)));
        return entries;
      }
      case 12:
        return this.struct(depth);
      case 13:
        return this.#take(16);
      default:
        return damaged('the metadata is damaged');
    }
  }

  #byte(): number {
    if (this.position >= this.#bytes.length) throw new EndOfBytes();
    return this.#bytes[this.position++];
  }

  #take(length: number): Uint8Array {
    this.position += length;
    if (this.position > this.#bytes.length) throw new EndOfBytes();
    return this.#bytes.subarray(this.position - length, this.position);
  }

  #unsigned(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.#byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    return damaged('the metadata is damaged');
  }

  #signed(): number {
    const zigzag = this.#unsigned();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }
}

/** The struct that some bytes start with, and its length, unless it is damaged. */
export function thriftStructOf(bytes: Uint8Array): { fields: ThriftStruct; length: number } | undefined {
  const reader = new ThriftReader(bytes);
  try {
    return { fields: reader.struct(), length: reader.position };
  } catch {
    return undefined;
  }
}
