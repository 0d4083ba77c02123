// A column of numbers, words or strings' codes that is changed in place.
//
// Generated code holds its arrays as constants and relies on its facts, so it stays right, and stays optimized, while
// `facts` is the same object. The arrays have room for more rows, and a range that a value breaks is widened by more
// than it needs. Every other break makes new arrays or new facts, and so new code.

import { rangeOfType } from '../../../codegen/values/range.js';
import type { ColumnFacts } from '../../plan/table-source.js';
import { type Column, columnWords, type NumberArray, wideColumn } from '../../runtime/column.js';
import { compareStrings } from '../../runtime/compare.js';
import { poolOfStrings, stringAt } from '../../runtime/string-pool.js';
import { INT32, type SqlType } from '../../types/sql-type.js';
import { type Chunk, chunkOfColumn, totalLength } from '../chunk.js';
import { type ArrayClass, allocateChanging, allocatePrivate } from '../encoding/allocation.js';
import { type EncodedColumn, encodeColumn, joinNulls, SMALL_TABLE_ROWS } from '../encoding/encode.js';
import { narrowestClass } from '../encoding/numbers.js';
import { Zones } from '../encoding/zones.js';
import { type Patch, removeRows } from './edits.js';
import { GrowingPool } from './growing-pool.js';

type Bounds = Pick<ColumnFacts, 'min' | 'max'>;
type Order = Pick<ColumnFacts, 'unique' | 'sorted' | 'distinctCount'>;

/** Rows as the column's array holds them. */
interface Incoming {
  readonly values: ArrayLike<number>;
  readonly nulls: Uint8Array | undefined;
  readonly facts?: ColumnFacts;
}

const arrayOf = (column: Column): NumberArray => column.wide?.words ?? (column.values as NumberArray);

/** The place of a string in a sorted dictionary, or the one that it would take. */
function placeIn(strings: readonly string[], text: string): number {
  let [low, high] = [0, strings.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareStrings(strings[middle], text) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Leaves room beyond a bound that was broken, but crosses neither zero nor the limit of the array that suffices. */
function widened(type: SqlType, old: Required<Bounds>, added: Required<Bounds>): Required<Bounds> {
  const [min, max] = [Math.min(old.min, added.min), Math.max(old.max, added.max)];
  const bytes = narrowestClass(min, max).BYTES_PER_ELEMENT;
  const isSafe = Math.max(-min, max) <= Number.MAX_SAFE_INTEGER;
  const limit = bytes < 8 ? 2 ** (8 * bytes - 1) - 1 : isSafe ? Number.MAX_SAFE_INTEGER : Infinity;
  const whole = type.kind === 'boolean' ? { min: 0, max: 1 } : rangeOfType(type);
  const room = Math.ceil((max - min) / 4) + 64;
  return {
    min: min < old.min ? Math.min(min, Math.max(min - room, min >= 0 ? 0 : -limit, whole.min)) : min,
    max: max > old.max ? Math.max(max, Math.min(max + room, limit, whole.max)) : max,
  };
}

export class LiveColumn implements EncodedColumn {
  column: Column;
  facts: ColumnFacts;
  readonly #type: SqlType;
  /** Places in the array for each row. */
  readonly #width: number;
  #values: NumberArray;
  #nulls: Uint8Array | undefined;
  #strings: readonly string[] | undefined;
  /** For strings that have no dictionary. */
  readonly #texts: GrowingPool | undefined;
  #length: number;
  /** False while the arrays are those of the encoding that this began from. */
  #isOwner = false;
  #bounds: Bounds;
  /** No value is greater. Unlike `#bounds`, it has no room in it. */
  #top: number;
  /** What is known still to hold. The rest is measured when it is asked for. */
  #order: Partial<Order> = {};
  #zones: Zones | undefined;

  static canHold({ column }: EncodedColumn, length: number): boolean {
    return length > 0 && (column.wide !== undefined || ArrayBuffer.isView(column.values));
  }

  constructor(type: SqlType, { column, facts }: EncodedColumn, length: number) {
    this.#type = type;
    this.column = column;
    this.facts = facts;
    this.#width = column.wide?.count ?? 1;
    this.#values = arrayOf(column);
    this.#nulls = column.nulls;
    this.#strings = column.pool?.strings;
    this.#texts = column.pool && !this.#strings ? new GrowingPool(column.pool) : undefined;
    if (this.#texts) this.#order = { unique: false, sorted: false, distinctCount: facts.distinctCount };
    this.#length = length;
    this.#bounds = { min: facts.min, max: facts.max };
    this.#top = facts.max ?? Infinity;
  }

  zones(): Float64Array {
    this.#zones ??= new Zones(this.#values, this.#width, this.#length);
    return this.#zones.bounds;
  }

  /** Gives false, and changes nothing, if the new values need another kind of encoding. */
  apply(patch: Patch, capacity: number): boolean {
    const chunks = [...patch.added, ...patch.written];
    const count = totalLength(chunks);
    const addedCount = count - patch.targets.length;
    const needed = Math.max(capacity, this.#length + addedCount);
    const before = this.#relied;
    // A pool that is mostly garbage is made anew.
    if (this.#texts && this.#texts.used > 2 * (this.#length - patch.removed.length) + SMALL_TABLE_ROWS) return false;
    const incoming = count > 0 ? this.#admit(chunks, count, needed) : null;
    if (incoming === undefined) return false;
    if (!this.#isOwner || this.#values.length < (this.#length + addedCount) * this.#width)
      this.#move(this.#values.constructor as ArrayClass, needed);
    if (incoming) {
      if (incoming.nulls) this.#nulls ??= allocateChanging(Uint8Array, this.#values.length / this.#width);
      this.#write(incoming, addedCount, patch.targets);
      if (incoming.facts) this.#reviseOrder(incoming.facts, patch.targets.length === 0);
    }
    this.#remove(patch.removed);
    this.#publish(this.#relied.some((part, index) => part !== before[index]));
    return true;
  }

  /** What compiled code holds or relies on. */
  get #relied(): readonly unknown[] {
    return [this.#values, this.#nulls, this.#bounds, this.#texts?.pool];
  }

  /** Makes the encoding fit for these rows, and gives them in it. */
  #admit(chunks: readonly Chunk[], count: number, capacity: number): Incoming | undefined {
    if (this.#texts) {
      const values = this.#texts.add(chunks, count);
      return values && { values, nulls: joinNulls(chunks, count, allocatePrivate) };
    }
    const given = encodeColumn(this.#type, chunks);
    const values = this.#strings
      ? this.#admitStrings(given, count, capacity)
      : this.#admitNumbers(given, count, capacity);
    return values && { values, nulls: given.column.nulls, facts: given.facts };
  }

  #admitNumbers({ column, facts }: EncodedColumn, count: number, capacity: number): ArrayLike<number> | undefined {
    const { min, max } = this.#bounds;
    if (this.#width === 1 && (column.wide || !ArrayBuffer.isView(column.values))) return undefined;
    if (facts.min !== undefined && facts.max !== undefined) {
      // The stand-ins of a column of NULLs would lie outside its first bounds.
      if (min === undefined || max === undefined) return undefined;
      if (this.#type.kind === 'float') {
        Object.assign(this.#bounds, { min: Math.min(min, facts.min), max: Math.max(max, facts.max) });
      } else if (facts.min < min || facts.max > max) {
        const bounds = widened(this.#type, { min, max }, { min: facts.min, max: facts.max });
        const kind = narrowestClass(bounds.min, bounds.max);
        this.#bounds = bounds;
        if (this.#width === 1 && !(this.#values instanceof kind)) this.#move(kind, capacity);
      }
    }
    return this.#width === 1 ? (column.values as NumberArray) : columnWords(column, count, this.#width);
  }

  #admitStrings({ column }: EncodedColumn, count: number, capacity: number): Int32Array | undefined {
    const { values, nulls, pool } = column;
    const old = this.#strings as readonly string[];
    const texts = Array.from({ length: count }, (_, row) =>
      nulls?.[row] ? null : stringAt(pool as NonNullable<typeof pool>, values[row] as number),
    );
    const distinct = [...new Set(texts)].filter((text) => text !== null);
    const missing = distinct.filter((text) => old[placeIn(old, text)] !== text);
    if (missing.length > 0) {
      if (old.length + missing.length > Math.min(this.#length / 4, SMALL_TABLE_ROWS * 32)) return undefined;
      const strings = [...old, ...missing].sort(compareStrings);
      const [codes, renumbered] = [this.#values, Int32Array.from(old, (text) => placeIn(strings, text))];
      this.#move(
        strings.length <= 2 ** 8 ? Uint8Array : strings.length <= 2 ** 16 ? Uint16Array : Int32Array,
        capacity,
      );
      const target = this.#values;
      for (let row = 0, end = this.#length; row < end; row++) target[row] = renumbered[codes[row]];
      this.#strings = strings;
    }
    const strings = this.#strings as readonly string[];
    const codes = new Map<string | null, number>(distinct.map((text) => [text, placeIn(strings, text)]));
    return Int32Array.from(texts, (text) => codes.get(text) ?? 0);
  }

  /** Copies the rows into new arrays. */
  #move(kind: ArrayClass, capacity: number): void {
    const [values, nulls] = [this.#values, this.#nulls];
    this.#values = allocateChanging(kind, capacity * this.#width);
    this.#values.set(values.subarray(0, this.#length * this.#width));
    this.#nulls = nulls && allocateChanging(Uint8Array, capacity);
    if (nulls) this.#nulls?.set(nulls.subarray(0, this.#length));
    this.#isOwner = true;
    this.#zones = undefined;
  }

  #write({ values: incoming, nulls: given }: Incoming, addedCount: number, targets: Int32Array): void {
    const [values, nulls, width, start] = [this.#values, this.#nulls, this.#width, this.#length];
    for (let index = 0; index < addedCount + targets.length; index++) {
      const row = index < addedCount ? start + index : targets[index - addedCount];
      const isNull = given?.[index] === 1;
      // The first row's value is a stand-in that lies within the bounds.
      for (let at = 0; at < width; at++) values[row * width + at] = isNull ? values[at] : incoming[index * width + at];
      if (nulls) nulls[row] = Number(isNull);
      if (index >= addedCount) this.#zones?.include(row, row + 1);
    }
    this.#length += addedCount;
    this.#zones?.include(start, this.#length);
  }

  #remove(removed: Int32Array): void {
    if (removed.length === 0) return;
    removeRows(this.#values, this.#width, this.#length, removed);
    if (this.#nulls) removeRows(this.#nulls, 1, this.#length, removed);
    this.#length -= removed.length;
    this.#zones?.shifted(removed[0], removed.length, this.#length);
  }

  /** Rising keys, as most new ones are, keep a column unique and sorted without a look at the old ones. */
  #reviseOrder(given: ColumnFacts, onlyAdds: boolean): void {
    const { unique, sorted, distinctCount } = this.#order;
    const rises = onlyAdds && this.#type.kind !== 'float' && (given.min ?? -Infinity) > this.#top;
    this.#order = {
      unique: unique && ((rises && given.unique) || undefined),
      sorted: sorted && ((rises && given.sorted) || undefined),
      distinctCount,
    };
    this.#top = Math.max(this.#top, given.max ?? -Infinity);
  }

  #measured<Name extends keyof Order>(name: Name): Order[Name] {
    if (this.#order[name] === undefined) {
      const chunk = { ...chunkOfColumn(this.column, this.#length), pool: undefined };
      const { facts } = encodeColumn(this.#strings ? INT32 : this.#type, [chunk]);
      this.#order = { ...this.#order, [name]: facts[name] };
    }
    return this.#order[name] as Order[Name];
  }

  #publish(breaksFacts: boolean): void {
    const [values, nulls, strings, { wide, pool }] = [this.#values, this.#nulls, this.#strings, this.column];
    // A wide column keeps what it has unpacked, so it is always made anew.
    if (wide) this.column = wideColumn({ ...wide, words: values as Int32Array }, this.#length, nulls);
    if (!breaksFacts) return;
    if (!wide)
      this.column = {
        values,
        nulls,
        pool: this.#texts?.pool ?? (strings === pool?.strings ? pool : strings && poolOfStrings(strings)),
      };
    const bounds = this.#bounds;
    const measured = <Name extends keyof Order>(name: Name): Order[Name] => this.#measured(name);
    this.facts = {
      get min() {
        return bounds.min;
      },
      get max() {
        return bounds.max;
      },
      hasNulls: nulls !== undefined,
      dictionarySize: strings?.length,
      get unique() {
        return !nulls && measured('unique');
      },
      get sorted() {
        return !nulls && measured('sorted');
      },
      get distinctCount() {
        return strings?.length ?? measured('distinctCount');
      },
    };
  }
}
