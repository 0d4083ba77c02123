import type { ScanFilter } from '../../plan/table-source.js';
import { decodeUtf8 } from '../../runtime/bytes/buffer.js';
import { valueAt } from '../../runtime/column.js';
import { compareValues } from '../../runtime/compare.js';
import type { Value } from '../../runtime/value.js';
import { fromTwoWords } from '../../runtime/words.js';
import { viewOf } from '../bytes.js';
import { type ColumnBounds, type ColumnFilter, mayPassWithin, rewriteFilter } from '../filters.js';
import { readBigEndian } from '../stored-values.js';
import { HEAP } from './arena.js';
import { SLACK } from './hybrid.js';
import type { ChunkStatistics, RowGroup } from './metadata.js';
import type { LeafField, ParquetField } from './schema.js';
import { createSink, decodeAll } from './value-sink.js';

/** False only if the statistics show that no row of the group passes all filters. */
export function mayHoldMatches(
  group: RowGroup,
  fields: readonly ParquetField[],
  filters: readonly ScanFilter[],
): boolean {
  const mayPass = (condition: ColumnFilter): boolean => {
    const field = fields[condition.column];
    return field.shape !== 'leaf' || field.type.kind === 'null' || mayPassWithin(condition, chunkBounds(group, field));
  };
  return filters.every((filter) => rewriteFilter(filter, mayPass));
}

export function chunkBounds(group: RowGroup, leaf: LeafField): ColumnBounds {
  const chunk = group.chunk(leaf.position);
  chunk.bounds ??= boundsOf(chunk.statistics, group.rowCount, leaf);
  return chunk.bounds;
}

export function boundsOf(statistics: ChunkStatistics | undefined, rowCount: number, leaf: LeafField): ColumnBounds {
  const { type, physical } = leaf;
  const mayBeNull = leaf.nullable && statistics?.nullCount !== 0;
  const mayHaveValue = statistics?.nullCount !== rowCount;
  const isSigned = physical !== 'bytes' && physical !== 'fixed' && !(type.kind === 'int' && !type.signed);
  const isOrdered =
    statistics && physical !== 'int96' && type.kind !== 'interval' && (isSigned || !statistics.signedOrder);
  const min = isOrdered ? decodeBound(statistics.min, leaf) : undefined;
  const max = isOrdered ? decodeBound(statistics.max, leaf) : undefined;
  // Some writers compare in another order than the type's. Bounds that are NaN say nothing.
  if ((min != null && max != null && compareValues(min, max) > 0) || Number.isNaN(min) || Number.isNaN(max))
    return { mayBeNull, mayHaveValue, min: undefined, max: undefined };
  // Writers leave NaN out of the bounds, and it is our largest value.
  return { mayBeNull, mayHaveValue, min, max: type.kind === 'float' ? undefined : max };
}

const wordAt = (bytes: Uint8Array, at: number): number =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);

function decodeBound(stored: Uint8Array | undefined, leaf: LeafField): Value | undefined {
  if (!stored || (leaf.width > 0 && stored.length !== leaf.width)) return undefined;
  const { type, physical } = leaf;
  const isSigned = type.kind === 'int' ? type.signed : type.kind !== 'time';
  if (isSigned && physical === 'int32') return wordAt(stored, 0);
  if (isSigned && physical === 'int64') return fromTwoWords(wordAt(stored, 0), wordAt(stored, 4));
  if (type.kind === 'decimal') return stored.length > 0 ? readBigEndian(stored, 0, stored.length) : undefined;
  if (type.kind === 'string') {
    const text = decodeUtf8(stored, 0, stored.length);
    // A long bound may have been cut within a character.
    return text.includes('\ufffd') ? undefined : text;
  }
  const prefix = leaf.width < 0 ? 4 : 0;
  const end = prefix + stored.length;
  const bytes = new Uint8Array(end + SLACK);
  viewOf(bytes).setUint32(0, stored.length, true);
  bytes.set(stored, prefix);
  const column = decodeAll(createSink(leaf, HEAP), { bytes, view: viewOf(bytes), position: 0, end }, 1);
  return valueAt(column, 0, type.kind === 'boolean');
}
