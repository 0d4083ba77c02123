import type { StoredColumns } from '../../src/plan/table-source.js';
import { valueAt } from '../../src/runtime/column.js';

const ZONED_ROWS = 65536;
const ZONE_ROWS = 4096;
const SAMPLED_PAIRS = 64;

/** Judges by a sample: most pairs of rows that lie within a zone must differ by a small part of the column's range. */
export function isClustered(table: StoredColumns, position: number): boolean {
  const at = (row: number): number => Number(valueAt(table.column(position), row, false));
  const { min = 0, max = 0 } = table.facts(position);
  if (table.rowCount < ZONED_ROWS) return false;
  let near = 0;
  for (let sample = 0; sample < SAMPLED_PAIRS; sample++) {
    const row = Math.floor((sample / SAMPLED_PAIRS) * (table.rowCount - ZONE_ROWS));
    if (Math.abs(at(row) - at(row + ZONE_ROWS - 1 - sample)) < (max - min) / 8) near++;
  }
  return near > 0.9 * SAMPLED_PAIRS;
}
