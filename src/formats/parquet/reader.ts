import type { ScanRequest, StreamFacts } from '../../plan/table-source.js';
import type { Batch, Column } from '../../runtime/column.js';
import { takeRows } from '../columns/take.js';
import { checkCancelled, damaged } from '../damage.js';
import type { FileReader, FileScan, InputFile } from '../file-format.js';
import { withReadAhead } from '../ranges.js';
import type { Contents } from './contents.js';
import { columnFacts } from './facts.js';
import { BATCH_ROWS, type ColumnReader, FlatReader } from './flat-reader.js';
import type { RowGroup } from './metadata.js';
import { NestedReader } from './nested-reader.js';
import { rangeOfChunk } from './pages.js';
import { createRowFilters, type RowFilter } from './row-filter.js';
import { leavesOf, type ParquetField } from './schema.js';
import { mayHoldMatches } from './statistics.js';

/** Rows that are large come in smaller batches, of about this many bytes. */
const BATCH_BYTES = 2 ** 24;

export class ParquetReader implements FileReader {
  readonly schema;
  readonly estimatedRows: number;
  readonly #file: InputFile;
  readonly #fields: readonly ParquetField[];
  readonly #groups: readonly RowGroup[];
  readonly #facts: StreamFacts[];
  /** Those of the last scan that ended, with their buffers, for the next part. */
  #idleReaders = new Map<number, ColumnReader>();

  constructor(file: InputFile, { fields, schema, groups, rowCount, facts }: Contents) {
    this.schema = schema;
    this.estimatedRows = rowCount;
    this.#file = file;
    this.#fields = fields;
    this.#groups = groups;
    this.#facts = facts;
  }

  facts(position: number): StreamFacts {
    this.#facts[position] ??= columnFacts(this.#groups, this.#fields[position]);
    return this.#facts[position];
  }

  /** The row groups that the filters do not rule out. */
  parts({ filters }: ScanRequest): number[] {
    return [...this.#groups.keys()].filter((index) => mayHoldMatches(this.#groups[index], this.#fields, filters));
  }

  async *scan(request: FileScan): AsyncGenerator<Batch> {
    const readers = new Map(
      request.columns.map((column) => [column, this.#idleReaders.get(column) ?? this.#readerOf(column)]),
    );
    this.#idleReaders = new Map();
    const filters = createRowFilters(request.filters, (column) => this.#fields[column].type).filter(
      ({ column }) => readers.has(column) && this.#fields[column].shape === 'leaf',
    );
    let wanted = request.filters.length === 0 ? (request.limit ?? Infinity) : Infinity;
    const leaves = [...readers.keys()].flatMap((column) => leavesOf(this.#fields[column]));
    const rangesOf = (group: RowGroup) => leaves.map(({ position }) => rangeOfChunk(group.chunk(position)));
    for (const group of withReadAhead(this.#file, this.#groupsFor(request, wanted), rangesOf)) {
      const batchRows = this.#batchRows(group, [...readers.keys()]);
      for (const reader of readers.values()) reader.start(group);
      for (let left = group.rowCount; left > 0 && wanted > 0; ) {
        checkCancelled(request.signal);
        const count = Math.min(left, batchRows, wanted);
        const { length, columns } = await readBatch(readers, filters, count);
        if (length > 0) yield { length, columns: request.columns.map((column) => columns.get(column) as Column) };
        left -= count;
        wanted -= count;
      }
    }
    this.#idleReaders = readers;
  }

  /** The row groups that hold the first `wanted` rows of a scan. */
  #groupsFor(request: FileScan, wanted: number): RowGroup[] {
    const groups: RowGroup[] = [];
    let rows = 0;
    for (const index of request.part === undefined ? this.parts(request) : [request.part as number]) {
      if (rows >= wanted) break;
      if (this.#groups[index].rowCount !== 0) groups.push(this.#groups[index]);
      rows += this.#groups[index].rowCount;
    }
    return groups;
  }

  #readerOf(column: number): ColumnReader {
    const field = this.#fields[column];
    return field.shape === 'leaf' ? new FlatReader(this.#file, field) : new NestedReader(this.#file, field);
  }

  #batchRows(group: RowGroup, columns: readonly number[]): number {
    if (this.#fields.length === 0 || group.chunk(0).valueCount < group.rowCount) {
      damaged('a row group has fewer rows than is stated');
    }
    let bytes = 1;
    for (const leaf of columns.flatMap((column) => leavesOf(this.#fields[column]))) {
      const { unpackedSize, valueCount } = group.chunk(leaf.position);
      bytes += Math.max(unpackedSize, (leaf.repeatedAt > 0 ? 32 : 4) * valueCount);
    }
    return Math.max(1, Math.min(BATCH_ROWS, Math.floor((group.rowCount * BATCH_BYTES) / bytes)));
  }
}

function compact(values: Int32Array, kept: Int32Array): Int32Array {
  for (let index = 0; index < kept.length; index++) values[index] = values[kept[index]];
  return values;
}

/** In place where the array is the reader's own. */
function keepRows(column: Column, kept: Int32Array): Column {
  const { values, nulls, hasIdentityCodes } = column;
  if (nulls || !(values instanceof Int32Array) || hasIdentityCodes) return takeRows(column, kept);
  compact(values, kept);
  return column;
}

/** Decodes the filters' columns first, and each later column only for the rows that have passed so far. */
async function readBatch(
  readers: ReadonlyMap<number, ColumnReader>,
  filters: RowFilter[],
  count: number,
): Promise<{ length: number; columns: ReadonlyMap<number, Column> }> {
  const columns = new Map<number, Column>();
  let picks: Int32Array | undefined;
  for (const filter of filters) {
    const column = await (readers.get(filter.column) as ColumnReader).read(count, picks);
    columns.set(filter.column, column);
    const kept = filter.apply(column, picks?.length ?? count);
    if (!kept) continue;
    for (const [position, earlier] of columns) columns.set(position, keepRows(earlier, kept));
    picks = picks ? compact(picks, kept).subarray(0, kept.length) : kept;
    if (picks.length === 0) break;
  }
  filters.sort((a, b) => a.share - b.share);
  for (const [position, reader] of readers) {
    if (columns.has(position)) continue;
    if (picks?.length === 0) reader.skip(count);
    else columns.set(position, await reader.read(count, picks));
  }
  return { length: picks?.length ?? count, columns };
}
