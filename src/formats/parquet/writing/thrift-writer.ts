// Thrift's compact protocol: https://github.com/apache/thrift/blob/master/doc/specs/thrift-compact-protocol.md

import type { ByteBuffer } from '../../bytes.js';

const [TRUE, FALSE, BYTE, I32, I64, BINARY, LIST, STRUCT] = [1, 2, 3, 5, 6, 8, 9, 12];

const encoder = /* @__PURE__ */ new TextEncoder();

/** Any safe integer that is not negative. */
export function putVarint(output: ByteBuffer, value: number): void {
  let rest = value;
  for (; rest > 127; rest = Math.floor(rest / 128)) output.push(rest | 128);
  output.push(rest);
}

/** Writes one struct. Its fields must come in the order of their ids, and one that is undefined is left out. */
export function writeStruct(output: ByteBuffer, write: (fields: StructWriter) => unknown): void {
  write(new StructWriter(output));
  output.push(0);
}

/** No integer that we write is negative. */
export class StructWriter {
  readonly #output: ByteBuffer;
  #previous = 0;

  constructor(output: ByteBuffer) {
    this.#output = output;
  }

  boolean(id: number, value: boolean | undefined): this {
    if (value !== undefined) this.#field(id, value ? TRUE : FALSE);
    return this;
  }

  byte(id: number, value: number): this {
    this.#field(id, BYTE).push(value);
    return this;
  }

  i32(id: number, value: number | undefined): this {
    if (value !== undefined) putVarint(this.#field(id, I32), 2 * value);
    return this;
  }

  i64(id: number, value: number | undefined): this {
    if (value !== undefined) putVarint(this.#field(id, I64), 2 * value);
    return this;
  }

  binary(id: number, value: Uint8Array | string | undefined): this {
    if (value !== undefined) putBinary(this.#field(id, BINARY), value);
    return this;
  }

  struct(id: number, write: (fields: StructWriter) => unknown = () => {}): this {
    writeStruct(this.#field(id, STRUCT), write);
    return this;
  }

  booleans(id: number, values: readonly boolean[]): this {
    return this.#list(id, TRUE, values, (value) => this.#output.push(value ? TRUE : FALSE));
  }

  integers(id: number, bits: 32 | 64, values: readonly number[]): this {
    return this.#list(id, bits === 32 ? I32 : I64, values, (value) => putVarint(this.#output, 2 * value));
  }

  binaries(id: number, values: readonly (Uint8Array | string)[]): this {
    return this.#list(id, BINARY, values, (value) => putBinary(this.#output, value));
  }

  structs<T>(id: number, items: readonly T[], write: (fields: StructWriter, item: T, index: number) => unknown): this {
    return this.#list(id, STRUCT, items, (item, index) =>
      writeStruct(this.#output, (fields) => write(fields, item, index)),
    );
  }

  #list<T>(id: number, type: number, items: readonly T[], put: (item: T, index: number) => void): this {
    this.#field(id, LIST).push((Math.min(items.length, 15) << 4) | type);
    if (items.length >= 15) putVarint(this.#output, items.length);
    items.forEach(put);
    return this;
  }

  #field(id: number, type: number): ByteBuffer {
    const step = id - this.#previous;
    this.#output.push(step < 16 ? (step << 4) | type : type);
    if (step >= 16) putVarint(this.#output, 2 * id);
    this.#previous = id;
    return this.#output;
  }
}

function putBinary(output: ByteBuffer, value: Uint8Array | string): void {
  const bytes = typeof value === 'string' ? encoder.encode(value) : value;
  putVarint(output, bytes.length);
  output.append(bytes);
}
