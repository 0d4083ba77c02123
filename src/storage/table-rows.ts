// The rows of a table in memory, and how they change under compiled code.
//
// A run holds the rows that it reads. While none does, a change is made to this very object, and code that was compiled
// for it stays right unless the change breaks a fact that was noted during its compilation. While one does, the change
// goes to a fork, which shares the columns' arrays until it writes to them.

import type { ColumnFacts, Reliance, StoredColumns, StoredTable, ValueNumbers } from '../plan/table-source.js';
import { type Column, identityCodes, type NumberArray } from '../runtime/column.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import { LiveColumn } from './changes/live-column.js';
import { type Segment, totalLength } from './chunk.js';
import { allocateChanging } from './encoding/allocation.js';
import type { EncodedColumn } from './encoding/encode.js';
import { hashIntegers } from './encoding/hashes.js';
import { MOST_DISTINCT_SHARE, numberValues } from './encoding/numbering.js';
import { sortedZones, Zones } from './encoding/zones.js';
import { StoredColumn } from './stored-column.js';

/** What one statement does, in this order. Rows are counted as the table stood before it. */
export interface TableEdit {
  /** The segments have the new values of the columns at `positions`, a row for each of `rows`. */
  readonly updated?: {
    readonly rows: Int32Array;
    readonly positions: readonly number[];
    readonly segments: readonly Segment[];
  };
  /** In rising order. */
  readonly deleted?: Int32Array;
  readonly inserted?: readonly Segment[];
}

/** What one compilation has asked about. */
interface Notes {
  readonly facts: Map<number, ColumnFacts>;
  /** The columns that it was told are unique, and sorted. */
  readonly unique: Set<number>;
  readonly sorted: Set<number>;
  /** The encodings whose values it was given numbers or hashes for. */
  readonly derived: Map<number, EncodedColumn>;
  /** It has taken the values of rows, not only facts. */
  onRows: boolean;
}

/** What is derived from an encoding that never changes, on demand. */
const knownZones = new WeakMap<EncodedColumn, Float64Array>();
const knownNumbers = new WeakMap<EncodedColumn, ValueNumbers | undefined>();
const knownHashes = new WeakMap<EncodedColumn, Int32Array>();

function zonesOf(encoded: EncodedColumn, length: number): Float64Array {
  if (encoded instanceof LiveColumn) return encoded.zones();
  if (!knownZones.has(encoded)) {
    const { wide } = encoded.column;
    const values = wide?.words ?? (encoded.column.values as NumberArray);
    knownZones.set(
      encoded,
      encoded.facts.sorted ? sortedZones(values, length) : new Zones(values, wide?.count ?? 1, length).bounds,
    );
  }
  return knownZones.get(encoded) as Float64Array;
}

export class TableRows implements StoredTable {
  rowCount: number;
  revision = 0;
  growth: StoredTable['growth'];
  readonly #columns: readonly StoredColumn[];
  #readers = 0;
  #notes: Notes | undefined;

  private constructor(columns: readonly StoredColumn[], rowCount: number) {
    this.#columns = columns;
    this.rowCount = rowCount;
  }

  static of(schema: readonly ColumnDefinition[], segments: readonly Segment[]): TableRows {
    const length = totalLength(segments);
    const columnAt = ({ type }: ColumnDefinition, position: number): StoredColumn =>
      new StoredColumn(type, (limit) => segments.flatMap((segment) => segment.chunks(position, limit)), length);
    return new TableRows(schema.map(columnAt), length);
  }

  column(position: number): Column {
    return position === this.#columns.length
      ? { values: identityCodes(this.rowCount) }
      : this.#encoded(position).column;
  }

  facts(position: number): ColumnFacts {
    if (position === this.#columns.length) {
      const max = Math.max(this.#capacity - 1, 0);
      return {
        hasNulls: false,
        min: 0,
        max,
        distinctCount: this.rowCount,
        unique: true,
        sorted: true,
        isRowNumber: true,
      };
    }
    const { facts } = this.#encoded(position);
    const notes = this.#notes;
    if (!notes) return facts;
    const noting = (name: 'unique' | 'sorted') => ({
      get: (): boolean => facts[name] && notes[name].add(position).size > 0,
    });
    return Object.create(facts, { unique: noting('unique'), sorted: noting('sorted') });
  }

  zones(position: number): Float64Array {
    return zonesOf(this.#encoded(position), this.rowCount);
  }

  valueNumbers(position: number): ValueNumbers | undefined {
    const encoded = this.#encoded(position);
    const { column, facts } = encoded;
    if (encoded instanceof LiveColumn || facts.distinctCount > MOST_DISTINCT_SHARE * this.rowCount) return undefined;
    if (!knownNumbers.has(encoded)) knownNumbers.set(encoded, numberValues(column, this.rowCount, facts.distinctCount));
    this.#notes?.derived.set(position, encoded);
    return knownNumbers.get(encoded);
  }

  hashes(position: number): Int32Array | undefined {
    const encoded = this.#encoded(position);
    const { column } = encoded;
    if (encoded instanceof LiveColumn || column.wide || !(column.values instanceof Float64Array)) return undefined;
    if (!knownHashes.has(encoded)) knownHashes.set(encoded, hashIntegers(column.values, this.rowCount));
    this.#notes?.derived.set(position, encoded);
    return knownHashes.get(encoded);
  }

  head(count: number): StoredColumns {
    if (this.#notes) this.#notes.onRows = true;
    const known = new Map<number, EncodedColumn>();
    const encoded = (position: number): EncodedColumn => {
      if (!known.has(position)) known.set(position, this.#columns[position].head(count, this.#capacity));
      return known.get(position) as EncodedColumn;
    };
    return {
      rowCount: count,
      column: (position) => encoded(position).column,
      facts: (position) => encoded(position).facts,
      zones: (position) => zonesOf(encoded(position), count),
    };
  }

  /** The rows as they came, if no column has been encoded. */
  unencoded(): Segment | undefined {
    const sources = this.#columns.map((column) => column.unencoded);
    if (!sources.every((source) => source !== undefined)) return undefined;
    return { length: this.rowCount, chunks: (position) => sources[position]() };
  }

  hold(): void {
    this.#readers++;
  }

  release(): void {
    this.#readers--;
  }

  noteReliance(onRows: boolean): () => Reliance {
    const outer = this.#notes;
    const notes: Notes = { facts: new Map(), unique: new Set(), sorted: new Set(), derived: new Map(), onRows };
    this.#notes = notes;
    return () => {
      this.#notes = outer;
      return this.#relianceOn(notes);
    };
  }

  /** Gives the rows after the edit, which may be this object. */
  edited({ updated, deleted, inserted = [] }: TableEdit): TableRows {
    const length = this.rowCount;
    const rowCount = length - (deleted?.length ?? 0) + totalLength(inserted);
    const fits = rowCount <= this.#capacity && (this.growth !== undefined || rowCount === length);
    const columns = this.#readers > 0 ? this.#columns.map((column) => column.fork()) : this.#columns;
    const written = new Set(updated?.positions);
    // All that can fail comes before anything is changed.
    const edits = columns.map((column, position) => {
      column.settle(this.#capacity);
      const chunksOf = (segments: readonly Segment[]) => segments.flatMap((segment) => segment.chunks(position));
      const edit = {
        written:
          updated && written.has(position) ? { rows: updated.rows, chunks: chunksOf(updated.segments) } : undefined,
        removed: deleted,
        added: inserted.length > 0 ? chunksOf(inserted) : undefined,
      };
      return edit.written || edit.removed || edit.added ? edit : undefined;
    });
    const rows = fits && this.#readers === 0 ? this : new TableRows(columns, rowCount);
    if (rows !== this && (this.growth || !fits)) {
      const maxRows = fits ? this.#capacity : rowCount + (rowCount >>> 2) + 256;
      rows.growth = { maxRows, count: allocateChanging(Int32Array, 1) };
    }
    rows.rowCount = rowCount;
    rows.revision = this.revision + 1;
    rows.growth?.count.fill(rowCount);
    for (const [position, edit] of edits.entries()) if (edit) columns[position].edit(edit, length);
    return rows;
  }

  get #capacity(): number {
    return this.growth?.maxRows ?? this.rowCount;
  }

  #encoded(position: number): EncodedColumn {
    const encoded = this.#columns[position].encoded(this.#capacity);
    this.#notes?.facts.set(position, encoded.facts);
    return encoded;
  }

  #relianceOn({ facts, unique, sorted, derived, onRows }: Notes): Reliance {
    const noted = [...facts];
    let checked = this.revision;
    return {
      table: this,
      isBroken: () => noted.some(([position, old]) => this.#columns[position].last?.facts !== old),
      holds: () => {
        if (checked === this.revision) return true;
        const stands = ([position, old]: [number, ColumnFacts]): boolean =>
          this.#encoded(position).facts === old &&
          (!derived.has(position) || derived.get(position) === this.#encoded(position)) &&
          (!unique.has(position) || old.unique) &&
          (!sorted.has(position) || old.sorted);
        if (onRows || !noted.every(stands)) return false;
        checked = this.revision;
        return true;
      },
    };
  }
}
