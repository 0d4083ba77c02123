import type { ColumnFacts, MemorySource, StoredTable } from '../plan/table-source.js';
import type { Batch, Column } from '../runtime/column.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import { type Chunk, chunkOfColumn, type Segment } from './chunk.js';
import { chunkOfEncoded, type EncodedColumn, encodeColumn } from './encoding/encode.js';
import { readTableData } from './table-data.js';

/** A column as it was encoded when the table had `segmentCount` segments. */
interface Encoding extends EncodedColumn {
  readonly segmentCount: number;
  readonly rowCount: number;
}

/** The first `segmentCount` segments of a list that only grows, so that appending copies nothing. */
class Snapshot implements StoredTable {
  readonly rowCount: number;
  readonly #schema: readonly ColumnDefinition[];
  readonly #segments: Segment[];
  readonly #segmentCount: number;
  readonly #encodings: (Encoding | undefined)[];

  constructor(
    schema: readonly ColumnDefinition[],
    segments: Segment[] = [],
    rowCount = 0,
    encodings: (Encoding | undefined)[] = [],
  ) {
    this.rowCount = rowCount;
    this.#schema = schema;
    this.#segments = segments;
    this.#segmentCount = segments.length;
    this.#encodings = encodings;
  }

  column(position: number): Column {
    return this.#encoding(position).column;
  }

  facts(position: number): ColumnFacts {
    return this.#encoding(position).facts;
  }

  /** Only for the newest snapshot of its list. */
  extended(segments: readonly Segment[]): Snapshot {
    let rowCount = this.rowCount;
    for (const segment of segments) {
      this.#segments.push(segment);
      rowCount += segment.length;
    }
    return new Snapshot(this.#schema, this.#segments, rowCount, this.#encodings.slice());
  }

  /** What was appended to an earlier snapshot to give this one. Undefined if the rows were replaced in between. */
  appendedSince(earlier: Snapshot): Segment[] | undefined {
    if (earlier.#segments !== this.#segments) return undefined;
    return this.#segments.slice(earlier.#segmentCount, this.#segmentCount);
  }

  #encoding(position: number): Encoding {
    const earlier = this.#encodings[position];
    if (earlier?.segmentCount === this.#segmentCount) return earlier;
    const added = this.#segments
      .slice(earlier?.segmentCount ?? 0, this.#segmentCount)
      .flatMap((segment) => segment.chunks(position));
    const chunks: Chunk[] = earlier ? [chunkOfEncoded(earlier, earlier.rowCount), ...added] : added;
    const { column, facts } = encodeColumn(this.#schema[position].type, chunks);
    const encoding = { column, facts, segmentCount: this.#segmentCount, rowCount: this.rowCount };
    this.#encodings[position] = encoding;
    return encoding;
  }
}

function segmentsOf(batches: readonly Batch[]): Segment[] {
  return batches
    .filter((batch) => batch.length > 0)
    .map(({ length, columns }) => ({ length, chunks: (position) => [chunkOfColumn(columns[position], length)] }));
}

/** A table in memory. It keeps the batches that it is given, so their arrays must not be written to again. */
export class MemoryTable implements MemorySource {
  readonly kind = 'memory';
  readonly name: string;
  readonly schema: readonly ColumnDefinition[];
  #current: Snapshot;

  constructor(name: string, schema: readonly ColumnDefinition[], batches: readonly Batch[] = []) {
    this.name = name;
    this.schema = schema;
    this.#current = new Snapshot(schema).extended(segmentsOf(batches));
  }

  /** From a user's data: see `readTableData`. */
  static from(name: string, data: unknown, schema?: readonly ColumnDefinition[]): MemoryTable {
    const read = readTableData(name, data, schema);
    const table = new MemoryTable(name, read.schema);
    table.#current = table.#current.extended([read.segment]);
    return table;
  }

  current(): StoredTable {
    return this.#current;
  }

  append(batches: readonly Batch[]): void {
    const segments = segmentsOf(batches);
    if (segments.length > 0) this.#current = this.#current.extended(segments);
  }

  /** Whether the rows of an earlier `current()` are all still there, unchanged. */
  hasOnlyGrownSince(earlier: StoredTable): boolean {
    return this.#current.appendedSince(earlier as Snapshot) !== undefined;
  }

  /** Replaces the rows of `earlier`, and keeps those that were appended since. */
  replace(batches: readonly Batch[], earlier = this.current()): void {
    const appended = this.#current.appendedSince(earlier as Snapshot) ?? [];
    this.#current = new Snapshot(this.schema).extended([...segmentsOf(batches), ...appended]);
  }
}
