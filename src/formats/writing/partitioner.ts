import { type Batch, type Column, type NumberArray, valueAt } from '../../runtime/column.js';
import type { StringPool } from '../../runtime/string-pool.js';
import type { Value } from '../../runtime/value.js';
import { type ColumnDefinition, type SqlType, UTF8 } from '../../types/sql-type.js';
import { keptBatch, keptBytes } from '../columns/keep.js';
import { regroup } from '../columns/regroup.js';
import { takeRows } from '../columns/take.js';
import type { ColumnCast, FormatContext } from '../file-format.js';
import { folderName } from '../table/partitions.js';

/** Rows are held back until they take about this much memory, so that each partition's come in large pieces. */
const HELD_BYTES = 2 ** 26;
const BYTES_PER_FOLDER = 300;
const BATCH_ROWS = 16384;
/** Integers from 0 up to this are looked up by their place in an array. */
const DIRECT_VALUES = 65536;

/** Numbers the folders of one partition column. */
class FolderNames {
  readonly names: string[] = [];
  readonly #name: string;
  readonly #toText: ColumnCast;
  readonly #isFloat: boolean;
  readonly #byText = new Map<Value, number>();
  readonly #byName = new Map<string, number>();
  /** By a value, or by a code of `#pool`. The array holds one more than the number, or zero. */
  readonly #known = new Map<Value, number>();
  readonly #direct = new Int32Array(DIRECT_VALUES);
  #pool: StringPool | undefined;

  constructor({ name, type }: ColumnDefinition, cast: FormatContext['cast']) {
    this.#name = name;
    this.#toText = type.kind === 'string' ? (column) => column : cast(type, UTF8);
    this.#isFloat = type.kind === 'float';
  }

  /** The number of each row's folder. */
  numbersOf(column: Column, length: number): Int32Array {
    const numbers = new Int32Array(length);
    const isTyped = !column.wide && ArrayBuffer.isView(column.values) && !this.#isFloat;
    if (!isTyped || column.hasIdentityCodes) {
      const texts = this.#toText(column, length);
      for (let row = 0; row < length; row++) numbers[row] = this.#numberOf(valueAt(texts, row, false));
      return numbers;
    }
    if (column.pool !== this.#pool) {
      this.#pool = column.pool;
      this.#known.clear();
      this.#direct.fill(0, 0, column.pool?.size);
    }
    const [values, nulls, direct, known] = [column.values as NumberArray, column.nulls, this.#direct, this.#known];
    // A cast is costly to start, so it gets the first rows of all new values at once. Until then, -2 stands for the first.
    const fresh: number[] = [];
    for (let row = 0; row < length; row++) {
      const value = nulls !== undefined && nulls[row] !== 0 ? null : values[row];
      const isDirect = value !== null && value >= 0 && value < DIRECT_VALUES;
      let number = isDirect ? direct[value] - 1 : (known.get(value) ?? -1);
      if (number === -1) {
        number = -1 - fresh.push(row);
        if (isDirect) direct[value] = number + 1;
        else known.set(value, number);
      }
      numbers[row] = number;
    }
    if (fresh.length === 0) return numbers;
    const texts = this.#toText(takeRows(column, Int32Array.from(fresh)), fresh.length);
    const found = fresh.map((row, index) => {
      const number = this.#numberOf(valueAt(texts, index, false));
      const value = nulls?.[row] ? null : values[row];
      if (value !== null && value >= 0 && value < DIRECT_VALUES) direct[value] = number + 1;
      else known.set(value, number);
      return number;
    });
    for (let row = 0; row < length; row++) if (numbers[row] < 0) numbers[row] = found[-2 - numbers[row]];
    return numbers;
  }

  #numberOf(text: Value): number {
    let number = this.#byText.get(text);
    if (number === undefined) {
      const name = `${folderName(this.#name, text as string | null)}/`;
      number = this.#byName.get(name) ?? this.names.push(name) - 1;
      this.#byName.set(name, number);
      this.#byText.set(text, number);
    }
    return number;
  }
}

/** Numbers the pairs of an outer folder and a name within it. */
class Subfolders {
  readonly names: string[] = [];
  readonly #numbers: Map<number, number>[] = [];

  /** Replaces the numbers in `inner`. */
  combine(outer: Int32Array, outerNames: readonly string[], inner: Int32Array, innerNames: readonly string[]): void {
    for (let row = 0; row < inner.length; row++) {
      this.#numbers[outer[row]] ??= new Map();
      const within = this.#numbers[outer[row]];
      let number = within.get(inner[row]);
      if (number === undefined) {
        number = this.names.push(outerNames[outer[row]] + innerNames[inner[row]]) - 1;
        within.set(inner[row], number);
      }
      inner[row] = number;
    }
  }
}

/** Holds rows until it is full, and then gives them by partition folder, each folder's in their order. It serves once. */
export class Partitioner {
  readonly #keys: readonly { readonly position: number; readonly own: FolderNames; readonly whole: Subfolders }[];
  readonly #stored: readonly { readonly position: number; readonly type: SqlType }[];
  readonly #held: { readonly columns: (Column | undefined)[]; readonly folders: Int32Array }[] = [];
  readonly #pools = new Set<StringPool>();
  #folders: readonly string[] = [];
  #heldBytes = 0;

  /** `stored` are the positions of the columns that go into the files. */
  constructor(
    schema: readonly ColumnDefinition[],
    partitions: readonly number[],
    stored: readonly number[],
    cast: FormatContext['cast'],
  ) {
    this.#stored = stored.map((position) => ({ position, type: schema[position].type }));
    this.#keys = partitions.map((position) => ({
      position,
      own: new FolderNames(schema[position], cast),
      whole: new Subfolders(),
    }));
  }

  get isFull(): boolean {
    return this.#heldBytes + this.#folders.length * BYTES_PER_FOLDER > HELD_BYTES;
  }

  add({ length, columns }: Batch): void {
    let folders: Int32Array | undefined;
    for (const { position, own, whole } of this.#keys) {
      const inner = own.numbersOf(columns[position], length);
      if (folders) whole.combine(folders, this.#folders, inner, own.names);
      this.#folders = folders ? whole.names : own.names;
      folders = inner;
    }
    const kept = keptBatch({ length, columns: this.#stored.map(({ position }) => columns[position]) });
    this.#held.push({ columns: [...kept.columns], folders: folders as Int32Array });
    this.#heldBytes += keptBytes(kept, this.#pools) + 4 * length;
  }

  /** Sorts the rows by counting. */
  release(): Map<string, Iterable<Batch>> {
    const held = this.#held.splice(0);
    this.#pools.clear();
    const starts = new Int32Array(this.#folders.length + 1);
    for (const { folders } of held) for (let row = 0; row < folders.length; row++) starts[folders[row] + 1]++;
    for (let folder = 1; folder < starts.length; folder++) starts[folder] += starts[folder - 1];
    const next = starts.slice();
    // From here on, these arrays hold each row's place.
    for (const { folders } of held) for (let row = 0; row < folders.length; row++) folders[row] = next[folders[row]]++;
    if (held.length === 0) return new Map();
    const columns = this.#stored.map(({ type }, index) => {
      const parts = held.map(({ columns, folders }) => ({ column: columns[index] as Column, places: folders }));
      for (const { columns } of held) columns[index] = undefined;
      return regroup(type, parts, starts[starts.length - 1]);
    });
    function* batchesOf(folder: number): Generator<Batch> {
      for (let start = starts[folder]; start < starts[folder + 1]; start += BATCH_ROWS) {
        const end = Math.min(start + BATCH_ROWS, starts[folder + 1]);
        yield { length: end - start, columns: columns.map((rows) => rows(start, end)) };
      }
    }
    return new Map(this.#folders.map((name, folder) => [name, batchesOf(folder)]));
  }
}
