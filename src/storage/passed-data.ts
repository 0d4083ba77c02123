import { arrowBatchesOf } from '../runtime/data/arrow-layout.js';
import type { PassedRows } from '../runtime/engine/driver.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import { batchOfTableData, readTableData, type TableData } from './table-data.js';

/** Some columns of a table that was passed to a run. Only those have to be there. */
export function readPassedColumns(
  name: string,
  input: unknown,
  schema: readonly ColumnDefinition[],
  positions: readonly number[],
): TableData {
  const wanted = positions.map((position) => schema[position]);
  return readTableData(name, input, wanted);
}

/**
 * The columns of Arrow data that was passed to a run, in its own buffers as far as can be. Undefined for other data,
 * which the generated code reads itself.
 */
export function readInPlace(
  name: string,
  input: unknown,
  schema: readonly ColumnDefinition[],
  positions: readonly number[],
): PassedRows | undefined {
  if (typeof input !== 'object' || input === null || !arrowBatchesOf(input)) return undefined;
  const { length, columns } = batchOfTableData(readPassedColumns(name, input, schema, positions));
  return { length, rows: undefined, columns };
}
