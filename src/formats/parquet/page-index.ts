// The page index: https://github.com/apache/parquet-format/blob/master/PageIndex.md
// An index that makes no sense is only a shortcut lost, so these give undefined for it.

import type { ScanFilter } from '../../plan/table-source.js';
import type { ByteRange } from '../file-format.js';
import { mayPassWithin, rewriteFilter } from '../filters.js';
import type { ColumnChunk } from './metadata.js';
import type { LeafField } from './schema.js';
import { boundsOf } from './statistics.js';
import { type ThriftStruct, thriftStructOf } from './thrift.js';

/** Rows of a row group, from `start` up to `end`. Lists of them ascend, and no two touch. */
export interface RowRange {
  readonly start: number;
  readonly end: number;
}

/** A data page's bytes, with its header, and its rows. */
export type PageLocation = ByteRange & RowRange;

export function pageLocations(bytes: Uint8Array, chunk: ColumnChunk, rowCount: number): PageLocation[] | undefined {
  const stated = thriftStructOf(bytes)?.fields[1];
  if (!Array.isArray(stated) || stated.length === 0 || !stated.every(Array.isArray)) return undefined;
  const pages = (stated as number[][]).map(([, offset, length, start], index, all) => {
    return { offset, length, start, end: index + 1 < all.length ? all[index + 1][3] : rowCount };
  });
  let reached = chunk.start;
  for (const { offset, length, start, end } of pages) {
    if (![offset, length, start].every(Number.isSafeInteger) || offset < reached || length <= 0 || !(end > start))
      return undefined;
    reached = offset + length;
  }
  return pages[0].start === 0 && reached <= chunk.start + chunk.storedSize ? pages : undefined;
}

/** The rows of the pages whose bounds do not rule out a filter on their column. */
export function rowsThatMayPass(
  columnIndex: Uint8Array,
  pages: readonly PageLocation[],
  leaf: LeafField,
  filter: ScanFilter,
): RowRange[] | undefined {
  const [, areNull, mins, maxes, , nullCounts] = (thriftStructOf(columnIndex)?.fields ?? []) as ThriftStruct[];
  const fits = (list: unknown): boolean => Array.isArray(list) && list.length === pages.length;
  if (![areNull, mins, maxes].every(fits)) return undefined;
  const ranges: { start: number; end: number }[] = [];
  for (const [index, { start, end }] of pages.entries()) {
    const count = fits(nullCounts) ? nullCounts[index] : undefined;
    const nullCount = typeof count === 'number' && count >= 0 ? count : undefined;
    // Some writers mark a page as all NULL when they have no bounds for it, so only the count is believed.
    const bound = (list: ThriftStruct): Uint8Array | undefined =>
      areNull[index] === false && list[index] instanceof Uint8Array ? list[index] : undefined;
    const bounds = boundsOf({ nullCount, min: bound(mins), max: bound(maxes), signedOrder: false }, end - start, leaf);
    if (!rewriteFilter(filter, (condition) => mayPassWithin(condition, bounds))) continue;
    if (ranges.at(-1)?.end === start) ranges[ranges.length - 1].end = end;
    else ranges.push({ start, end });
  }
  return ranges;
}

export function commonRows(a: readonly RowRange[], b: readonly RowRange[]): RowRange[] {
  const common: RowRange[] = [];
  for (let [left, right] = [0, 0]; left < a.length && right < b.length; ) {
    const [start, end] = [Math.max(a[left].start, b[right].start), Math.min(a[left].end, b[right].end)];
    if (start < end) common.push({ start, end });
    if (a[left].end === end) left++;
    else right++;
  }
  return common;
}

/** The bytes that reading these rows touches: the dictionary, and the pages that hold any of them. */
export function rangesOfRows(
  chunk: ColumnChunk,
  pages: readonly PageLocation[],
  rows: readonly RowRange[],
): ByteRange[] {
  let next = 0;
  const touched = pages.filter(({ start, end }) => {
    while (next < rows.length && rows[next].end <= start) next++;
    return next < rows.length && rows[next].start < end;
  });
  const length = pages[0].offset - chunk.start;
  return length > 0 ? [{ offset: chunk.start, length }, ...touched] : touched;
}
