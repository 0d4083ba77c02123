import type { MemorySource, StoredTable } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import { chunkOfColumn, type Segment } from './chunk.js';
import { readTableData, type TableLayout } from './table-data.js';
import { type TableEdit, TableRows } from './table-rows.js';

export function segmentsOf(batches: readonly Batch[]): Segment[] {
  return batches
    .filter((batch) => batch.length > 0)
    .map(({ length, columns }) => ({ length, chunks: (position) => [chunkOfColumn(columns[position], length)] }));
}

/** A table in memory. It keeps the batches that it is given, so their arrays must not be written to again. */
export class MemoryTable implements MemorySource {
  readonly kind = 'memory';
  readonly name: string;
  readonly schema: readonly ColumnDefinition[];
  /** Counts the changes other than `append`, which leaves the rows that are there as they are, and looks at none. */
  rewrites = 0;
  #rows: TableRows;
  #reads = 0;

  constructor(name: string, schema: readonly ColumnDefinition[], batches: readonly Batch[] = []) {
    this.name = name;
    this.schema = schema;
    this.#rows = TableRows.of(schema, segmentsOf(batches));
  }

  /** From a user's data: see `readTableData`. */
  static from(name: string, data: unknown, schema?: readonly ColumnDefinition[], layout?: TableLayout): MemoryTable {
    const read = readTableData(name, data, schema, layout);
    const table = new MemoryTable(name, read.schema);
    table.#rows = TableRows.of(read.schema, [read.segment]);
    return table;
  }

  current(): StoredTable {
    return this.#rows;
  }

  /** The rows as they came, for a query that reads this share of them, until they have been read once over. */
  takeUnreadRows(share: number): Segment | undefined {
    const rows = this.#reads < 1 ? this.#rows.unencoded() : undefined;
    this.#reads += share;
    return rows;
  }

  append(batches: readonly Batch[]): void {
    this.#apply({ inserted: segmentsOf(batches) });
  }

  edit(edit: TableEdit): void {
    this.rewrites++;
    this.#apply(edit);
  }

  replace(batches: readonly Batch[]): void {
    this.rewrites++;
    this.#rows = TableRows.of(this.schema, segmentsOf(batches));
  }

  #apply(edit: TableEdit): void {
    const { updated, deleted, inserted = [] } = edit;
    if (!updated && !deleted && inserted.length === 0) return;
    const keepsNone = (deleted?.length ?? 0) === this.#rows.rowCount;
    this.#rows = keepsNone ? TableRows.of(this.schema, inserted) : this.#rows.edited(edit);
  }
}
