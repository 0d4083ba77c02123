import type { ScanFilter } from '../../plan/table-source.js';
import { decodeUtf8 } from '../../runtime/bytes/buffer.js';
import { valueAt } from '../../runtime/column.js';
import { compareValues } from '../../runtime/compare.js';
import { toExact } from '../../runtime/exact.js';
import type { Value } from '../../runtime/value.js';
import { viewOf } from '../bytes.js';
import { type ColumnBounds, mayPassWithin, rewriteFilter } from '../filters.js';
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
  const known = new Map<number, ColumnBounds>();
  return filters.every((filter) =>
    rewriteFilter(filter, (condition) => {
      const field = fields[condition.column];
      if (field.shape !== 'leaf' || field.type.kind === 'null') return true;
      const bounds =
        known.get(condition.column) ?? boundsOf(group.chunk(field.position).statistics, group.rowCount, field);
      known.set(condition.column, bounds);
      return mayPassWithin(condition, bounds);
    }),
  );
}

export function boundsOf(statistics: ChunkStatistics | undefined, rowCount: number, leaf: LeafField): ColumnBounds {
  const { type, physical } = leaf;
  const nullness = {
    mayBeNull: leaf.nullable && statistics?.nullCount !== 0,
    mayHaveValue: statistics?.nullCount !== rowCount,
  };
  const isSigned = physical !== 'bytes' && physical !== 'fixed' && !(type.kind === 'int' && !type.signed);
  if (!statistics || physical === 'int96' || type.kind === 'interval' || (statistics.signedOrder && !isSigned)) {
    return nullness;
  }
  const [min, max] = [decodeBound(statistics.min, leaf), decodeBound(statistics.max, leaf)];
  // Some writers compare in another order than the type's.
  if (min != null && max != null && compareValues(min, max) > 0) return nullness;
  if (type.kind !== 'float') return { ...nullness, min, max };
  // Writers leave NaN out of the bounds, and it is our largest value. Bounds that are NaN say nothing.
  return Number.isNaN(min) || Number.isNaN(max) ? nullness : { ...nullness, min };
}

function decodeBound(stored: Uint8Array | undefined, leaf: LeafField): Value | undefined {
  if (!stored || (leaf.width > 0 && stored.length !== leaf.width)) return undefined;
  const { type, physical } = leaf;
  const isSigned = type.kind === 'int' ? type.signed : type.kind !== 'time';
  if (isSigned && physical === 'int32') return viewOf(stored).getInt32(0, true);
  if (isSigned && physical === 'int64') return toExact(viewOf(stored).getBigInt64(0, true));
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
