// The values of one leaf in one row group, gathered from batches into their physical type.
//
// A slot is a place for a value: a row of a flat column, or an item, a NULL or an empty list within a nested one. Levels
// have one number for each slot. `words` has only the values that are not NULL:
//
//   boolean, int32, float   one word each
//   int64, double           two words each, the low one first
//   bytes, fixed            one word each: the number of an entry. Equal values may or may not share an entry.

import { type Bytes, bytesOf, copyBytes, reserveBytes } from '../../../runtime/bytes/buffer.js';
import { type Column, columnWords, type NumberArray, splitNumbers } from '../../../runtime/column.js';
import { halfToBits } from '../../../runtime/data/half-float.js';
import { fail } from '../../../runtime/errors.js';
import { encodedPool, type StringPool } from '../../../runtime/string-pool.js';
import type { Exact, Interval } from '../../../runtime/value.js';
import { typeName } from '../../../types/type-name.js';
import { intervalBytes } from '../../stored-values.js';
import type { Place } from '../../writing/parcel.js';
import { giveBuffer, takeBuffer } from '../../writing/spare-buffers.js';
import type { Leaf } from './layout.js';

/** Plain data, whose arrays may be longer than what they hold. */
export interface LeafValues {
  readonly slots: number;
  readonly count: number;
  /** Absent if every slot has a value. */
  readonly definitions: Int32Array | undefined;
  readonly repetitions: Int32Array | undefined;
  readonly words: Int32Array;
  readonly entryCount: number;
  /** Entry `i` is `bytes[offsets[i]]` up to `bytes[offsets[i + 1]]`. */
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
}

export const wordsPerValue = ({ physical }: Leaf): 1 | 2 => (physical === 'int64' || physical === 'double' ? 2 : 1);

export function buffersOf({ definitions, repetitions, words, offsets, bytes }: LeafValues): ArrayBuffer[] {
  return [definitions, repetitions, words, offsets, bytes].flatMap((array) => (array?.buffer as ArrayBuffer) ?? []);
}

/** The same values, with what their arrays hold put where a worker can read it. */
export function placed(leaf: Leaf, values: LeafValues, place: Place): LeafValues {
  const { slots, count, definitions, repetitions, words, entryCount, offsets, bytes } = values;
  return {
    ...values,
    definitions: definitions && place(definitions.subarray(0, slots)),
    repetitions: repetitions && place(repetitions.subarray(0, slots)),
    words: place(words.subarray(0, count * wordsPerValue(leaf))),
    offsets: place(offsets.subarray(0, entryCount + 1)),
    bytes: place(bytes.subarray(0, offsets[entryCount])),
  };
}

function withRoom(array: Int32Array | undefined, length: number): Int32Array {
  if (array && array.length >= length) return array;
  const larger = new Int32Array(takeBuffer(4 * Math.max(length, 2 * (array?.length ?? 0))));
  if (!array) return larger;
  larger.set(array);
  giveBuffer(array.buffer as ArrayBuffer);
  return larger;
}

export class LeafBuffer {
  readonly #leaf: Leaf;
  #slots = 0;
  #count = 0;
  #definitions: Int32Array | undefined;
  #repetitions: Int32Array | undefined;
  #words: Int32Array = new Int32Array(0);
  #entryCount = 0;
  #offsets: Int32Array = new Int32Array(1);
  #bytes: Bytes = bytesOf(new Uint8Array(0));
  /** The pool of the last batch, and for each of its codes one more than its entry here, or zero. */
  #known: { readonly pool: StringPool; readonly entries: Int32Array } | undefined;
  /** Of the values that have entries, each counted as often as it stands. */
  #entryBytes = 0;
  #expected = { slots: 0, words: 0, entries: 0, bytes: 0 };

  constructor(leaf: Leaf) {
    this.#leaf = leaf;
  }

  /** About what the values would take without a dictionary. */
  get plainBytes(): number {
    return 4 * (this.#count * wordsPerValue(this.#leaf) + (this.#repetitions ? 2 * this.#slots : 0)) + this.#entryBytes;
  }

  get heldBytes(): number {
    const levels = (this.#definitions ? this.#slots : 0) + (this.#repetitions ? this.#slots : 0);
    return 4 * (levels + this.#count * wordsPerValue(this.#leaf) + this.#entryCount) + this.#offsets[this.#entryCount];
  }

  /** Gives what it has gathered, arrays and all, and starts anew. The next row group is likely to need as much room. */
  take(): LeafValues {
    const values = {
      slots: this.#slots,
      count: this.#count,
      definitions: this.#definitions,
      repetitions: this.#repetitions,
      words: this.#words,
      entryCount: this.#entryCount,
      offsets: this.#offsets,
      bytes: this.#bytes.array,
    };
    this.#expected = {
      slots: this.#slots,
      words: this.#count * wordsPerValue(this.#leaf),
      entries: this.#entryCount,
      bytes: this.#offsets[this.#entryCount],
    };
    this.#words = new Int32Array(0);
    this.#offsets = new Int32Array(1);
    this.#bytes = bytesOf(new Uint8Array(0));
    this.#slots = this.#count = this.#entryCount = this.#entryBytes = 0;
    this.#definitions = this.#repetitions = this.#known = undefined;
    return values;
  }

  /** For a column that is not nested. */
  addRows(column: Column, length: number): void {
    const { type, definedAt, name } = this.#leaf;
    let nulls = type.kind === 'null' ? new Uint8Array(length).fill(1) : column.nulls?.subarray(0, length);
    if (!nulls?.includes(1)) nulls = undefined;
    if (nulls && definedAt === 0) fail('EXECUTION', `the column "${name}" has a NULL, though its type allows none`);
    const first = this.#slots;
    this.#slots += length;
    if (nulls || this.#definitions) {
      const definitions = withRoom(this.#definitions, Math.max(this.#slots, this.#expected.slots));
      definitions.fill(1, this.#definitions ? first : 0, this.#slots);
      if (nulls) for (let row = 0; row < length; row++) definitions[first + row] = nulls[row] ^ 1;
      this.#definitions = definitions;
    }
    if (type.kind !== 'null') this.#addValues(column, length, nulls);
  }

  /** For a nested column. `values` are those of the slots that have one. */
  addSlots(definitions: readonly number[], repetitions: readonly number[], values: Column, count: number): void {
    const first = this.#slots;
    this.#slots += definitions.length;
    this.#definitions = withRoom(this.#definitions, this.#slots);
    this.#definitions.set(definitions, first);
    if (this.#leaf.repeatedAt > 0) {
      this.#repetitions = withRoom(this.#repetitions, this.#slots);
      this.#repetitions.set(repetitions, first);
    }
    if (count > 0) this.#addValues(values, count, undefined);
  }

  #addValues(column: Column, length: number, nulls: Uint8Array | undefined): void {
    const { physical, type } = this.#leaf;
    const width = wordsPerValue(this.#leaf);
    this.#words = withRoom(this.#words, Math.max((this.#count + length) * width, this.#expected.words));
    if (physical === 'bytes' || physical === 'fixed') {
      this.#offsets = withRoom(this.#offsets, Math.max(this.#entryCount + length, this.#expected.entries) + 1);
      if (this.#bytes.array.length === 0)
        this.#bytes = bytesOf(new Uint8Array(takeBuffer(Math.ceil(1.1 * this.#expected.bytes))));
      if (column.pool) this.#addStrings(column, column.pool, length, nulls);
      else if (type.kind === 'decimal') this.#addLongDecimals(column, length, nulls);
      else this.#addOthers(column, length, nulls);
      return;
    }
    const target = this.#words.subarray(this.#count * width, (this.#count + length) * width);
    if (type.kind === 'decimal') this.#checkDecimals(column, length, nulls, 32 * width);
    if (physical === 'int64' && column.wide?.count === 2) target.set(column.wide.words.subarray(0, 2 * length));
    else if (column.wide) target.set(lowWords(column.wide.words, column.wide.count, length, width));
    else if (physical === 'int64' && column.values instanceof Int32Array) widenInts(column.values, target);
    else if (physical === 'int64' && column.values instanceof Float64Array) splitNumbers(column.values, target, 2);
    else if (physical === 'int64') target.set(columnWords(column, length, 2));
    else {
      const Numbers = physical === 'double' ? Float64Array : physical === 'float' ? Float32Array : Int32Array;
      const { values } = column;
      new Numbers(target.buffer as ArrayBuffer, target.byteOffset, length).set(
        ArrayBuffer.isView(values) ? values.subarray(0, length) : values.slice(0, length).map(Number),
      );
    }
    this.#count += nulls ? dropNulls(target, width, nulls) : length;
  }

  /** Arrow data can hold more digits than its type states, and they must not be cut off. */
  #checkDecimals(column: Column, length: number, nulls: Uint8Array | undefined, bits: number): void {
    const { wide } = column;
    const fits = wide ? wordsFit(wide.words, wide.count, length, nulls, bits) : valuesFit(column, length, nulls, bits);
    const { path, type } = this.#leaf;
    if (!fits) fail('EXECUTION', `the column "${path[0]}" has a value that is too large for ${typeName(type)}`);
  }

  #addStrings(column: Column, pool: StringPool, length: number, nulls: Uint8Array | undefined): void {
    const { bytes, offsets } = encodedPool(pool);
    const [words, ends, target] = [this.#words, this.#offsets, this.#bytes];
    let count = this.#count;
    let entry = this.#entryCount;
    let at = ends[entry];
    let total = 0;
    if (column.hasIdentityCodes && (!nulls || areNullsEmpty(nulls, offsets))) {
      total = offsets[length] - offsets[0];
      reserveBytes(target, at + total);
      target.array.set(bytes.array.subarray(offsets[0], offsets[length]), at);
      const shift = at - offsets[0];
      for (let row = 0; row < length; row++) {
        if (nulls !== undefined && nulls[row] !== 0) continue;
        words[count++] = entry++;
        ends[entry] = offsets[row + 1] + shift;
      }
    } else {
      if (this.#known?.pool !== pool)
        this.#known = pool.size <= 4 * length ? { pool, entries: new Int32Array(pool.size) } : undefined;
      const known = this.#known?.entries;
      const codes = column.values as NumberArray;
      for (let row = 0; row < length; row++) {
        if (nulls !== undefined && nulls[row] !== 0) continue;
        const code = codes[row];
        const start = offsets[code];
        const end = offsets[code + 1];
        total += end - start;
        if (known !== undefined && known[code] !== 0) words[count++] = known[code] - 1;
        else {
          reserveBytes(target, at + end - start);
          at = copyBytes(bytes, start, end, target, at);
          words[count++] = entry++;
          ends[entry] = at;
          if (known !== undefined) known[code] = entry;
        }
      }
    }
    this.#count = count;
    this.#entryCount = entry;
    this.#entryBytes += total;
  }

  /** Two's complement, the highest byte first. */
  #addLongDecimals(column: Column, length: number, nulls: Uint8Array | undefined): void {
    const size = this.#leaf.fixedLength as number;
    const width = size > 16 ? 8 : 4;
    this.#checkDecimals(column, length, nulls, 8 * size);
    const words = columnWords(column, length, width);
    let at = this.#offsets[this.#entryCount];
    reserveBytes(this.#bytes, at + length * size);
    const { array, view } = this.#bytes;
    for (let row = 0; row < length; row++) {
      if (nulls !== undefined && nulls[row] !== 0) continue;
      let word = row * width;
      let left = size;
      for (; left >= 4; left -= 4) view.setInt32(at + left - 4, words[word++]);
      for (let shift = 0; left > 0; shift += 8) array[at + --left] = words[word] >> shift;
      at += size;
      this.#endEntry(at);
    }
  }

  #addOthers({ values }: Column, length: number, nulls: Uint8Array | undefined): void {
    const { type, fixedLength, path } = this.#leaf;
    let at = this.#offsets[this.#entryCount];
    for (let row = 0; row < length; row++) {
      if (nulls?.[row]) continue;
      let bytes = values[row] as Uint8Array;
      if (type.kind === 'interval') bytes = intervalBytes(values[row] as Interval);
      else if (type.kind === 'float') bytes = new Uint8Array(Uint16Array.of(halfToBits(values[row] as number)).buffer);
      if (bytes.length !== (fixedLength ?? bytes.length))
        fail('EXECUTION', `the column "${path[0]}" has ${bytes.length} bytes for a ${typeName(type)}`);
      reserveBytes(this.#bytes, at + bytes.length);
      this.#bytes.array.set(bytes, at);
      at += bytes.length;
      this.#endEntry(at);
    }
  }

  #endEntry(end: number): void {
    this.#entryBytes += end - this.#offsets[this.#entryCount];
    this.#words[this.#count++] = this.#entryCount++;
    this.#offsets[this.#entryCount] = end;
  }
}

function areNullsEmpty(nulls: Uint8Array, offsets: Int32Array): boolean {
  let lengths = 0;
  for (let row = 0; row < nulls.length; row++) lengths |= -nulls[row] & (offsets[row + 1] - offsets[row]);
  return lengths === 0;
}

/** Moves the values together, and gives how many there are. */
function dropNulls(words: Int32Array, width: 1 | 2, nulls: Uint8Array): number {
  let kept = 0;
  for (let row = 0; row < nulls.length; row++) {
    words[kept * width] = words[row * width];
    if (width === 2) words[2 * kept + 1] = words[2 * row + 1];
    kept += nulls[row] ^ 1;
  }
  return kept;
}

function widenInts(values: Int32Array, words: Int32Array): void {
  for (let at = 0; at < words.length; at += 2) {
    words[at] = values[at >> 1];
    words[at + 1] = values[at >> 1] >> 31;
  }
}

function lowWords(words: Int32Array, count: number, length: number, width: 1 | 2): Int32Array {
  const low = new Int32Array(length * width);
  for (let row = 0; row < length; row++) {
    low[row * width] = words[row * count];
    if (width === 2) low[2 * row + 1] = words[row * count + 1];
  }
  return low;
}

/** Whether each is a signed integer of so many bits. */
function wordsFit(
  words: Int32Array,
  count: number,
  length: number,
  nulls: Uint8Array | undefined,
  bits: number,
): boolean {
  const top = (bits - 1) >> 5;
  if (top >= count) return true;
  for (let row = 0; row < length; row++) {
    if (nulls !== undefined && nulls[row] !== 0) continue;
    const sign = words[row * count + top] >> (bits - 1);
    if (sign !== sign >> 31) return false;
    for (let word = top + 1; word < count; word++) if (words[row * count + word] !== sign) return false;
  }
  return true;
}

function valuesFit({ values }: Column, length: number, nulls: Uint8Array | undefined, bits: number): boolean {
  if (ArrayBuffer.isView(values) && (bits > 54 || values.BYTES_PER_ELEMENT < 4 || values instanceof Int32Array))
    return true;
  const limit = 2 ** (bits - 1);
  for (let row = 0; row < length; row++) {
    const value = values[row] as Exact;
    if ((value >= limit || value < -limit) && !nulls?.[row]) return false;
  }
  return true;
}
