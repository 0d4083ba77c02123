// Narrows row groups that their statistics let through, by their Bloom filters and page indexes.

import type { ScanFilter } from '../../plan/table-source.js';
import type { ByteRange, FormatOptions, InputFile } from '../file-format.js';
import { type ColumnFilter, conjunctsOfFilters, onlyColumnOf, rewriteFilter } from '../filters.js';
import { mayHoldAny, soughtHashes } from './bloom-filter.js';
import type { RowGroup } from './metadata.js';
import { commonRows, type PageLocation, pageLocations, type RowRange, rowsThatMayPass } from './page-index.js';
import type { LeafField, ParquetField } from './schema.js';

/** What to read of a row group. */
export interface GroupPlan {
  readonly group: RowGroup;
  readonly rows: readonly RowRange[];
  /** By the position of the leaf column, if some rows are left out and the file says where its pages are. */
  readonly pages?: ReadonlyMap<number, readonly PageLocation[]>;
}

/** Of a remote file, a lookup is fetched only if it may save this many bytes, and this many times its own. */
const [LEAST_SAVED_BYTES, LEAST_GAIN] = [2 ** 18, 8];
/** More is not read for one index. */
const MOST_INDEX_BYTES = 2 ** 24;
/** A Bloom filter's header is read before its length is known. */
const HEADER_SLACK = 32;

export const wholeGroup = (group: RowGroup): GroupPlan => ({ group, rows: [{ start: 0, end: group.rowCount }] });

export class Pruner {
  readonly #file: InputFile;
  readonly #filters: readonly ScanFilter[];
  /** The leaves that the scan reads. */
  readonly #leaves: readonly LeafField[];
  readonly #flat: readonly LeafField[];
  readonly #sought = new Map<ColumnFilter, { leaf: LeafField; hashes: readonly bigint[] }>();
  readonly #bounded = new Map<LeafField, ScanFilter[]>();

  constructor(
    file: InputFile,
    fields: readonly ParquetField[],
    leaves: readonly LeafField[],
    filters: readonly ScanFilter[],
    { bloomFilterOnRead, enablePageIndex }: FormatOptions,
  ) {
    this.#file = file;
    this.#filters = filters;
    this.#leaves = leaves;
    this.#flat = leaves.filter((leaf) => fields.includes(leaf));
    const leafAt = (column: number | undefined): LeafField | undefined => {
      const field = fields[column ?? -1];
      return field?.shape === 'leaf' && field.type.kind !== 'null' ? field : undefined;
    };
    for (const filter of conjunctsOfFilters(filters)) {
      const bounded = enablePageIndex === false ? undefined : leafAt(onlyColumnOf(filter));
      if (bounded) this.#bounded.set(bounded, [...(this.#bounded.get(bounded) ?? []), filter]);
      rewriteFilter(filter, (condition) => {
        const leaf = bloomFilterOnRead === false ? undefined : leafAt(condition.column);
        const hashes = leaf && soughtHashes(condition, leaf);
        if (leaf && hashes) this.#sought.set(condition, { leaf, hashes });
        return condition;
      });
    }
  }

  /** In order, and without the groups of which nothing is left. */
  async plan(groups: readonly RowGroup[]): Promise<GroupPlan[]> {
    const lookups = groups.map((group) => this.#lookupsOf(group));
    if (lookups.every(({ length }) => length === 0)) return groups.map(wholeGroup);
    const release = this.#file.prefetch?.(lookups.flat());
    try {
      const plans: GroupPlan[] = [];
      for (const [index, group] of groups.entries()) {
        if (lookups[index].length === 0) plans.push(wholeGroup(group));
        else if (await this.#passesBloomFilters(group)) plans.push(await this.#narrow(group));
      }
      return plans.filter(({ rows }) => rows.length > 0);
    } finally {
      release?.();
    }
  }

  /** All that planning a group may read, or nothing if that is not worth it. */
  #lookupsOf(group: RowGroup): ByteRange[] {
    const chunkOf = ({ position }: LeafField) => group.chunk(position);
    const blooms = [...this.#sought.values()].flatMap(({ leaf }) => chunkOf(leaf).bloomFilter ?? []);
    const indexes = [...this.#bounded.keys()].flatMap((leaf) => chunkOf(leaf).columnIndex ?? []);
    const located = indexes.length > 0 ? [...new Set([...this.#bounded.keys(), ...this.#flat])] : [];
    const ranges = [
      ...blooms.map(({ offset, length = Infinity }) => ({ offset, length: length + HEADER_SLACK })),
      ...indexes,
      ...located.flatMap((leaf) => chunkOf(leaf).offsetIndex ?? []),
    ];
    if (!this.#file.prefetch) return ranges;
    const saved = this.#leaves.reduce((bytes, leaf) => bytes + chunkOf(leaf).storedSize, 0);
    const cost = ranges.reduce((bytes, { length }) => bytes + length, 0);
    return saved >= Math.max(LEAST_SAVED_BYTES, LEAST_GAIN * cost) ? ranges : [];
  }

  async #passesBloomFilters(group: RowGroup): Promise<boolean> {
    const absent = new Set<ColumnFilter>();
    for (const [condition, { leaf, hashes }] of this.#sought) {
      const { bloomFilter } = group.chunk(leaf.position);
      if (bloomFilter && !(await mayHoldAny(this.#file, bloomFilter.offset, hashes))) absent.add(condition);
    }
    return this.#filters.every((filter) => rewriteFilter(filter, (condition) => !absent.has(condition)));
  }

  async #narrow(group: RowGroup): Promise<GroupPlan> {
    const pages = new Map<number, readonly PageLocation[]>();
    const locate = async ({ position }: LeafField): Promise<readonly PageLocation[] | undefined> => {
      const chunk = group.chunk(position);
      const bytes = pages.has(position) ? undefined : await this.#read(chunk.offsetIndex);
      const locations = bytes && pageLocations(bytes, chunk, group.rowCount);
      if (locations) pages.set(position, locations);
      return pages.get(position);
    };
    let { rows } = wholeGroup(group);
    for (const [leaf, operands] of this.#bounded) {
      const { columnIndex } = group.chunk(leaf.position);
      const locations = columnIndex && (await locate(leaf));
      const index = locations && locations.length > 1 && (await this.#read(columnIndex));
      if (index) rows = commonRows(rows, rowsThatMayPass(index, locations, leaf, { kind: 'and', operands }) ?? rows);
    }
    if (rows.length === 0 || rows[0].end - rows[0].start === group.rowCount) return { group, rows };
    for (const leaf of this.#flat) await locate(leaf);
    return { group, rows, pages };
  }

  async #read(range: ByteRange | undefined): Promise<Uint8Array | undefined> {
    if (!range || range.length > MOST_INDEX_BYTES || range.offset + range.length > this.#file.size) return undefined;
    return this.#file.read(range.offset, range.length);
  }
}
