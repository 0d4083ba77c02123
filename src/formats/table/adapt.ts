import type { ScanFilter, ScanRequest } from '../../plan/table-source.js';
import type { Batch, Column } from '../../runtime/column.js';
import { fail, QueryError } from '../../runtime/errors.js';
import type { Value } from '../../runtime/value.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import { columnConverter, constantColumn, sharesValues } from '../columns/convert.js';
import type { FormatContext } from '../file-format.js';
import { type ColumnFilter, rewriteFilter, valueTest } from '../filters.js';
import { matchColumns } from './merge-schemas.js';

/** What is left of filters once each condition is rewritten, or undefined if no row can pass. */
export function restrictFilters(
  filters: readonly ScanFilter[],
  rewrite: (condition: ColumnFilter) => ScanFilter | boolean,
): ScanFilter[] | undefined {
  const rewritten = filters.map((filter) => rewriteFilter(filter, rewrite));
  return rewritten.includes(false) ? undefined : rewritten.filter((filter) => typeof filter !== 'boolean');
}

export interface Adaptation {
  /** The scan, in terms of the file's columns. */
  readonly request: ScanRequest;
  /** From a batch of that scan to one of the table's. */
  adapt(batch: Batch): Batch;
}

type ColumnSource = (batch: Batch) => Column;

/**
 * Relates a scan of a table to one of its files, or gives undefined if that file has nothing for it.
 * `constants` holds the partition values, by their positions in the table.
 */
export function adaptScan(
  table: readonly ColumnDefinition[],
  file: readonly ColumnDefinition[],
  constants: ReadonlyMap<number, Value>,
  request: ScanRequest,
  cast: FormatContext['cast'],
): Adaptation | undefined {
  const sources = matchColumns(table, file).map((source, position) => (constants.has(position) ? -1 : source));
  const filters = restrictFilters(request.filters, (condition) => {
    const source = sources[condition.column];
    if (source < 0) return valueTest(condition)(constants.get(condition.column) ?? null);
    return sharesValues(file[source].type, table[condition.column].type) ? { ...condition, column: source } : true;
  });
  if (!filters || (file.length === 0 && table.length > 0)) return undefined;

  const columns: number[] = [];
  const readers = request.columns.map((position): ColumnSource => {
    const column = table[position];
    const source = sources[position];
    if (source < 0) return checked(column, repeating(column, constants.get(position) ?? null), 'has no value here');
    const index = columns.push(source) - 1;
    const convert = inColumn(column.name, () => columnConverter(file[source].type, column.type, cast));
    return checked(
      column,
      (batch) => inColumn(column.name, () => convert(batch.columns[index], batch.length)),
      'holds a NULL',
    );
  });
  return {
    request: { ...request, columns, filters, limit: request.filters.length === 0 ? request.limit : undefined },
    adapt: (batch) => ({ length: batch.length, columns: readers.map((read) => read(batch)) }),
  };
}

/** Generated code does not look for NULLs in a column that is NOT NULL. */
function checked({ name, nullable }: ColumnDefinition, read: ColumnSource, fault: string): ColumnSource {
  if (nullable) return read;
  return (batch) => {
    const column = read(batch);
    return column.nulls?.subarray(0, batch.length).includes(1)
      ? fail('FORMAT', `the column "${name}" is NOT NULL, but ${fault}`)
      : column;
  };
}

function repeating({ type }: ColumnDefinition, value: Value): ColumnSource {
  let column: Column | undefined;
  return ({ length }) => {
    if (!column || column.values.length < length) column = constantColumn(type, value, length);
    return column;
  };
}

function inColumn<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    throw new QueryError(error.code, `in the column "${name}": ${error.message}`, { cause: error });
  }
}
