import type { ScanRequest, StreamFacts } from '../../plan/table-source.js';
import type { Batch, Column } from '../../runtime/column.js';
import { changedMeanwhile, checkCancelled, damaged } from '../damage.js';
import type { ByteRange, FileReader, FileScan, FormatOptions, InputFile } from '../file-format.js';
import { bestFirst } from '../filters.js';
import { withReadAhead } from '../ranges.js';
import { BATCH_ROWS, loadArena, ScanSpace } from './arena.js';
import type { Contents } from './contents.js';
import { columnFacts } from './facts.js';
import { type ColumnReader, FlatReader } from './flat-reader.js';
import type { RowGroup } from './metadata.js';
import { NestedReader } from './nested-reader.js';
import { rangesOfRows } from './page-index.js';
import { rangeOfChunk, type ScanContext } from './pages.js';
import { type GroupPlan, Pruner, wholeGroup } from './pruning.js';
import { createRowFilters, type RowFilter } from './row-filter.js';
import { leavesOf, type ParquetField } from './schema.js';
import { compact, keepRows } from './selection.js';
import { chunkBounds, mayHoldMatches } from './statistics.js';

/** Rows that are large come in smaller batches, of about this many bytes. */
const BATCH_BYTES = 2 ** 24;

const rowsWanted = ({ filters, limit = Infinity }: ScanRequest): number => (filters.length === 0 ? limit : Infinity);

export class ParquetReader implements FileReader {
  readonly schema;
  readonly estimatedRows: number;
  readonly likeness;
  readonly #file: InputFile;
  readonly #fields: readonly ParquetField[];
  readonly #groups: readonly RowGroup[];
  readonly #facts: StreamFacts[];
  readonly #options: FormatOptions;

  constructor(
    file: InputFile,
    { fields, schema, groups, rowCount, facts, likeness }: Contents,
    options: FormatOptions,
  ) {
    this.#options = options;
    this.schema = schema;
    this.estimatedRows = rowCount;
    this.likeness = likeness;
    this.#file = file;
    this.#fields = fields;
    this.#groups = groups;
    this.#facts = facts;
  }

  facts(position: number): StreamFacts {
    if (this.#options.pruning === false) return { hasNulls: true };
    this.#facts[position] ??= columnFacts(this.#groups, this.#fields[position]);
    return this.#facts[position];
  }

  /** The row groups that the filters do not rule out. */
  parts({ filters, orders = [] }: ScanRequest): number[] {
    const parts = [...this.#groups.keys()].filter((index) => this.#mayHoldMatches(this.#groups[index], filters));
    return bestFirst(parts, orders, (part, column) => {
      const leaf = this.#fields[column];
      return leaf.shape === 'leaf' && leaf.type.kind !== 'null' ? chunkBounds(this.#groups[part], leaf) : {};
    });
  }

  async *scan(request: FileScan): AsyncGenerator<Batch> {
    const groups = this.#groupsFor(request);
    if (groups.length === 0) return;
    const leaves = [...new Set(request.columns)].flatMap((column) => leavesOf(this.#fields[column]));
    const plans =
      request.filters.length === 0 || this.#options.pruning === false
        ? groups.map(wholeGroup)
        : await new Pruner(this.#file, this.#fields, leaves, request.filters, this.#options).plan(groups);
    const rangesOf = ({ group, rows, pages }: GroupPlan): ByteRange[] =>
      leaves.flatMap(({ position }) => {
        const [chunk, locations] = [group.chunk(position), pages?.get(position)];
        return locations ? rangesOfRows(chunk, locations, rows) : rangeOfChunk(chunk);
      });
    await loadArena();
    const space = new ScanSpace();
    try {
      const readers = this.#readersFor(request, { file: this.#file, space });
      const filters = createRowFilters(request, (column) => this.#fields[column].type, space).filter(
        ({ column }) => readers.has(column) && this.#fields[column].shape === 'leaf',
      );
      let wanted = rowsWanted(request);
      for (const plan of withReadAhead(this.#file, plans, rangesOf)) {
        const batchRows = this.#batchRows(plan.group, [...readers.keys()]);
        for (const reader of readers.values()) reader.start(plan);
        let row = 0;
        for (const { start, end } of plan.rows) {
          for (const reader of readers.values()) reader.skip(start - row);
          for (row = start; row < end && wanted > 0; ) {
            checkCancelled(request.signal);
            const count = Math.min(end - row, batchRows, wanted);
            const { length, columns } = await readBatch(readers, filters, count);
            if (length > 0) yield { length, columns: request.columns.map((column) => columns.get(column) as Column) };
            row += count;
            wanted -= count;
          }
        }
      }
    } finally {
      space.release();
    }
  }

  #mayHoldMatches(group: RowGroup, filters: ScanRequest['filters']): boolean {
    return this.#options.pruning === false || mayHoldMatches(group, this.#fields, filters);
  }

  /** The row groups that hold the rows that a scan wants. */
  #groupsFor(request: FileScan): RowGroup[] {
    const groups: RowGroup[] = [];
    let wanted = rowsWanted(request);
    for (const group of request.part === undefined ? this.#groups : [this.#groups[request.part as number]]) {
      if (wanted <= 0) break;
      if (!group) changedMeanwhile();
      if (group.rowCount !== 0 && this.#mayHoldMatches(group, request.filters)) groups.push(group);
      wanted -= group.rowCount;
    }
    return groups;
  }

  #readersFor({ columns, assumed }: FileScan, scan: ScanContext): Map<number, ColumnReader> {
    return new Map(
      columns.map((column, index) => {
        const field = this.#fields[column];
        const reader =
          field.shape === 'leaf' ? new FlatReader(scan, field, assumed?.columns[index]) : new NestedReader(scan, field);
        return [column, reader];
      }),
    );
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

/** Decodes the filters' columns first, and each later column only for the rows that have passed so far. */
async function readBatch(
  readers: ReadonlyMap<number, ColumnReader>,
  filters: RowFilter[],
  count: number,
): Promise<{ length: number; columns: ReadonlyMap<number, Column> }> {
  const columns = new Map<number, Column>();
  let picks: Int32Array | undefined;
  for (const filter of filters) {
    const column =
      columns.get(filter.column) ?? (await (readers.get(filter.column) as ColumnReader).read(count, picks));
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
