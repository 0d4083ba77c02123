import type { SqlType } from '../types/sql-type.js';
import { type ColumnEdit, originsOf, type Patch, patchOf } from './changes/edits.js';
import { LiveColumn } from './changes/live-column.js';
import { type Chunk, firstRows, takeRows, totalLength } from './chunk.js';
import { chunkOfEncoded, type EncodedColumn, encodeColumn } from './encoding/encode.js';

/** Gives a column's first rows: all of them, or at least `limit`. */
export type ChunkSource = (limit?: number) => readonly Chunk[];

/** A patch that touches more than this share of the rows is worth exact facts, and so a new encoding. */
const PATCHED_SHARE = 1 / 4;
const FEW_ROWS = 64;

const isEveryRow = (rows: Int32Array, length: number): boolean =>
  rows.length === length && rows.every((row, index) => row === index);

/** One column of a table. It is encoded when it is first read, and takes in the table's edits when it is next read. */
export class StoredColumn {
  readonly #type: SqlType;
  #base: ChunkSource | EncodedColumn;
  /** The rows of `#base`. */
  #length: number;
  /** Whether `#base` may be written to: it has room of its own, and no other column has it. */
  #isOwner = false;
  #edits: ColumnEdit[] = [];
  /** The rows that `#edits` write or remove, and about the steps that it takes to sum them up. */
  #editedRows = 0;
  #debt = 0;

  constructor(type: SqlType, base: ChunkSource | EncodedColumn, length: number) {
    this.#type = type;
    this.#base = base;
    this.#length = length;
  }

  /** The encoding as it was last read. */
  get last(): EncodedColumn | undefined {
    return typeof this.#base === 'function' ? undefined : this.#base;
  }

  /** Gives the rows as they came, if they have only been added to and never encoded. */
  get unencoded(): ChunkSource | undefined {
    const [base, edits] = [this.#base, this.#edits.slice()];
    if (typeof base !== 'function' || this.#editedRows > 0) return undefined;
    return () => [...base(), ...edits.flatMap(({ added = [] }) => added)];
  }

  /** A column with the same rows. From now on each of the two copies the arrays before it writes to them. */
  fork(): StoredColumn {
    const copy = new StoredColumn(this.#type, this.#base, this.#length);
    this.#isOwner = false;
    copy.#edits = this.#edits.slice();
    copy.#editedRows = this.#editedRows;
    copy.#debt = this.#debt;
    return copy;
  }

  /** Keeps a column that nobody reads from gathering edits without end. */
  settle(capacity: number): void {
    if (this.#debt > 4 * capacity + 2 ** 16) this.encoded(capacity);
  }

  /** `length` is the number of rows before the edit. This cannot fail. */
  edit(edit: ColumnEdit, length: number): void {
    const { written, removed } = edit;
    if (written && isEveryRow(written.rows, length)) {
      [this.#base, this.#length, this.#isOwner] = [() => written.chunks, length, false];
      this.#forgetEdits();
      if (removed || edit.added) this.edit({ ...edit, written: undefined }, length);
      return;
    }
    this.#edits.push(edit);
    if (!written && !removed) return;
    this.#editedRows += (written?.rows.length ?? 0) + (removed?.length ?? 0);
    this.#debt += this.#editedRows;
  }

  encoded(capacity: number): EncodedColumn {
    if (this.#edits.length > 0) {
      const patch = patchOf(this.#edits);
      this.#base = this.#patched(patch, capacity);
      this.#length += totalLength(patch.added) - patch.removed.length;
      this.#forgetEdits();
    } else if (typeof this.#base === 'function') this.#base = encodeColumn(this.#type, this.#base());
    return this.#base as EncodedColumn;
  }

  /** An encoding that has at least the first `count` rows, made without reading the others if they are not encoded yet. */
  head(count: number, capacity: number): EncodedColumn {
    if (typeof this.#base !== 'function' || this.#editedRows > 0) return this.encoded(capacity);
    const added = count > this.#length ? this.#edits.flatMap((edit) => edit.added ?? []) : [];
    return encodeColumn(this.#type, firstRows([...this.#base(count), ...added], count));
  }

  #forgetEdits(): void {
    this.#edits = [];
    this.#editedRows = this.#debt = 0;
  }

  #patched(patch: Patch, capacity: number): EncodedColumn {
    const [type, length] = [this.#type, this.#length];
    const [addedCount, editedCount] = [totalLength(patch.added), patch.targets.length + patch.removed.length];
    const isSmall = addedCount + editedCount <= PATCHED_SHARE * length + FEW_ROWS;
    let base = this.#base;
    if (typeof base === 'function' && isSmall && editedCount > 0) base = encodeColumn(type, base());
    if (typeof base !== 'function' && isSmall && LiveColumn.canHold(base, length)) {
      const live = this.#isOwner && base instanceof LiveColumn ? base : new LiveColumn(type, base, length);
      this.#isOwner = live.apply(patch, capacity);
      if (this.#isOwner) return live;
    }
    const old = typeof base === 'function' ? base() : [chunkOfEncoded(base, length)];
    const all = encodeColumn(type, [...old, ...patch.added, ...patch.written]);
    this.#isOwner = false;
    if (editedCount === 0) return all;
    const total = length + addedCount;
    return encodeColumn(type, [takeRows(chunkOfEncoded(all, total + patch.targets.length), originsOf(patch, total))]);
  }
}
