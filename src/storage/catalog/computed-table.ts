import type { ScanRequest, StreamSource } from '../../plan/table-source.js';
import type { Batch } from '../../runtime/column.js';
import type { Value } from '../../runtime/value.js';
import { type ColumnDefinition, type SqlType, UTF8 } from '../../types/sql-type.js';
import { batchFromRows } from '../column-builder.js';

export type Row = readonly Value[];

/** Nullable columns. One that is only a name holds text. */
export function columnsNamed(...columns: readonly (string | readonly [string, SqlType])[]): ColumnDefinition[] {
  return columns.map((column) => {
    const [name, type] = typeof column === 'string' ? [column, UTF8] : column;
    return { name, type, nullable: true };
  });
}

/** A small table whose rows are worked out at each scan. */
export function computedTable(
  name: string,
  schema: readonly ColumnDefinition[],
  rows: () => readonly Row[],
): StreamSource {
  return {
    kind: 'stream',
    name,
    schema,
    estimatedRows: 100,
    scan: (request) => [pick(batchFromRows(schema, rows()), request)],
  };
}

/** The columns that a scan asks for. */
export function pick({ length, columns }: Batch, request: ScanRequest): Batch {
  return { length, columns: request.columns.map((position) => columns[position]) };
}
