import type { StreamFacts } from '../../plan/table-source.js';
import type { ColumnChunk, RowGroup } from './metadata.js';
import type { LeafField, ParquetField } from './schema.js';
import { chunkBounds } from './statistics.js';

const BOUNDED_KINDS = new Set(['int', 'decimal', 'date', 'time', 'timestamp', 'duration']);

/** What the footer says of a whole column. */
export function columnFacts(groups: readonly RowGroup[], field: ParquetField): StreamFacts {
  if (field.shape !== 'leaf' || field.type.kind === 'null') return { hasNulls: true };
  const isBounded = BOUNDED_KINDS.has(field.type.kind);
  let isPlainText = field.type.kind === 'string';
  let [hasNulls, min, max] = [false, Infinity, -Infinity];
  let [rows, distinctSum, distinctMost, ascends] = [0, 0, 0, isBounded];
  for (const group of groups) {
    if (group.rowCount === 0) continue;
    const chunk = group.chunk(field.position);
    hasNulls ||= field.nullable && chunk.statistics?.nullCount !== 0;
    if (field.nullable && chunk.statistics?.nullCount === group.rowCount) continue;
    isPlainText &&= !chunk.isCoded;
    const bounds = isBounded ? chunkBounds(group, field) : undefined;
    const low = Number(bounds?.min ?? -Infinity);
    const high = Number(bounds?.max ?? Infinity);
    ascends &&= low >= max;
    min = Math.min(min, low);
    max = Math.max(max, high);
    const distinct = distinctIn(chunk, field);
    rows += group.rowCount;
    distinctSum += distinct;
    distinctMost = Math.max(distinctMost, distinct);
  }
  // Small dictionaries in chunks whose values overlap are taken to hold the same values.
  const distinctCount = ascends || distinctSum > rows / 4 ? distinctSum : distinctMost;
  const known = { hasNulls, isPlainText, distinctCount: Number.isNaN(distinctCount) ? undefined : distinctCount };
  return isBounded && min > -Infinity && max < Infinity ? { ...known, min, max } : known;
}

/** As stated, or else by the bits that a dictionary's codes take. NaN if there is no telling. */
function distinctIn({ statistics, isCoded, unpackedSize, valueCount }: ColumnChunk, leaf: LeafField): number {
  if (statistics?.distinctCount) return Math.min(statistics.distinctCount, valueCount);
  if (leaf.physical === 'boolean') return 2;
  const bits = (8 * unpackedSize) / valueCount;
  return isCoded && bits >= 1 && bits < 14 ? Math.min(Math.ceil(2 ** (bits - 0.5)), valueCount) : Number.NaN;
}
