// apache-arrow's own decoder trusts every length in a message, so that a few wrong bytes exhaust the heap.

import { viewOf } from '../bytes.js';
import { damaged } from '../damage.js';

const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });

export const malformed = (): never => damaged('the Arrow metadata is damaged');

/** A table of a FlatBuffer. Fields go by their positions in the .fbs schema. */
export class FlatTable {
  readonly #view: DataView;
  readonly #start: number;

  private constructor(view: DataView, pointer: number) {
    this.#view = view;
    this.#start = this.#follow(pointer);
  }

  static root(bytes: Uint8Array): FlatTable {
    return new FlatTable(viewOf(bytes), 0);
  }

  #check(position: number, length: number): number {
    return position >= 0 && position + length <= this.#view.byteLength ? position : malformed();
  }

  #follow(pointer: number): number {
    return this.#check(pointer + this.#view.getUint32(this.#check(pointer, 4), true), 4);
  }

  /** Where a field stands, or 0 if it has its default. */
  #locate(field: number): number {
    const view = this.#view;
    const table = this.#check(this.#start - view.getInt32(this.#start, true), 4);
    const slot = 4 + 2 * field;
    const offset = slot < view.getUint16(table, true) ? view.getUint16(this.#check(table + slot, 2), true) : 0;
    return offset && this.#start + offset;
  }

  #integerAt(position: number, width: number): number {
    const view = this.#view;
    this.#check(position, width);
    if (width === 8) return view.getInt32(position + 4, true) * 2 ** 32 + view.getUint32(position, true);
    return width === 4
      ? view.getInt32(position, true)
      : width === 2
        ? view.getInt16(position, true)
        : view.getInt8(position);
  }

  integer(field: number, width: 1 | 2 | 4 | 8, fallback = 0): number {
    const position = this.#locate(field);
    return position ? this.#integerAt(position, width) : fallback;
  }

  table(field: number): FlatTable | undefined {
    const position = this.#locate(field);
    return position ? new FlatTable(this.#view, position) : undefined;
  }

  /** Where the items of a vector start, and their number. */
  #vector(field: number, itemBytes: number): [number, number] {
    const position = this.#locate(field);
    if (!position) return [0, 0];
    const header = this.#follow(position);
    const count = this.#view.getUint32(header, true);
    return [this.#check(header + 4, count * itemBytes), count];
  }

  text(field: number): string {
    const [start, length] = this.#vector(field, 1);
    return decoder.decode(new Uint8Array(this.#view.buffer, this.#view.byteOffset + start, length).slice());
  }

  tables(field: number): FlatTable[] {
    const [start, length] = this.#vector(field, 4);
    return Array.from({ length }, (_, index) => new FlatTable(this.#view, start + 4 * index));
  }

  /** A vector of numbers, or of structs of `stride` bytes, of which it takes the number at `offset`. */
  integers(field: number, width: 4 | 8, stride: number = width, offset = 0): number[] {
    const [start, length] = this.#vector(field, stride);
    return Array.from({ length }, (_, index) => this.#integerAt(start + stride * index + offset, width));
  }
}
