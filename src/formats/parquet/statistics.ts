import type { ScanFilter } from '../../plan/table-source.js';
import { valueAt } from '../../runtime/column.js';
import { compareValues } from '../../runtime/compare.js';
import type { Value } from '../../runtime/value.js';
import { viewOf } from '../bytes.js';
import { type ColumnBounds, mayPassWithin, rewriteFilter } from '../filters.js';
import { SLACK } from './hybrid.js';
import type { RowGroup } from './metadata.js';
import type { LeafField, ParquetField } from './schema.js';
import { decodeAll } from './value-sink.js';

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
      const bounds = known.get(condition.column) ?? boundsOf(group, field);
      known.set(condition.column, bounds);
      return mayPassWithin(condition, bounds);
    }),
  );
}

function boundsOf(group: RowGroup, leaf: LeafField): ColumnBounds {
  const { statistics } = group.chunk(leaf.position);
  const { type, physical } = leaf;
  const nullness = {
    mayBeNull: leaf.nullable && statistics?.nullCount !== 0,
    mayHaveValue: statistics?.nullCount !== group.rowCount,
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
  const prefix = leaf.width < 0 ? 4 : 0;
  const end = prefix + stored.length;
  const bytes = new Uint8Array(end + SLACK);
  viewOf(bytes).setUint32(0, stored.length, true);
  bytes.set(stored, prefix);
  const column = decodeAll(leaf, { bytes, view: viewOf(bytes), position: 0, end }, 1);
  const value = valueAt(column, 0, leaf.type.kind === 'boolean');
  // A long bound may have been cut within a character.
  return typeof value === 'string' && value.includes('\ufffd') ? undefined : value;
}
