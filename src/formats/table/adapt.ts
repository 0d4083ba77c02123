import type { ColumnAssumption, ScanFilter, ScanRequest } from '../../plan/table-source.js';
import type { Batch, Column } from '../../runtime/column.js';
import { fail, QueryError } from '../../runtime/errors.js';
import type { Value } from '../../runtime/value.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import { columnConverter, constantColumn, sharesValues } from '../columns/convert.js';
import { changedMeanwhile } from '../damage.js';
import type { FormatContext } from '../file-format.js';
import { type ColumnFilter, rewriteFilter, valueTest } from '../filters.js';
import { sourcesIn } from './merge-schemas.js';

/** What is left of filters once each condition is rewritten, or undefined if no row can pass. */
export function restrictFilters(
  filters: readonly ScanFilter[],
  rewrite: (condition: ColumnFilter) => ScanFilter | boolean,
): ScanFilter[] | undefined {
  const rewritten = filters.map((filter) => rewriteFilter(filter, rewrite));
  return rewritten.includes(false) ? undefined : rewritten.filter((filter) => typeof filter !== 'boolean');
}

/** A table as it applies to one file. */
export interface TableView {
  readonly schema: readonly ColumnDefinition[];
  /** The values that are the same for the whole file, by their positions. */
  readonly constants: ReadonlyMap<number, Value>;
  /** The position of the column that numbers the file's rows, or -1. */
  readonly rowIndex: number;
}

export interface Adaptation {
  /** The scan, in terms of the file's columns. */
  readonly request: ScanRequest;
  /** The file must be read from its start, and no row left out. */
  readonly countsRows: boolean;
  /** From a batch of that scan, which has given `before` rows so far, to one of the table's. */
  adapt(batch: Batch, before: number): Batch;
}

type ColumnSource = (batch: Batch, before: number) => Column;

/** Relates a scan of a table, with these filters in place of its own, to one of its files, or gives undefined if that file has nothing for it. */
export function adaptScan(
  { schema, constants, rowIndex }: TableView,
  file: readonly ColumnDefinition[],
  request: ScanRequest,
  { filters: given, signal, cast }: Pick<ScanRequest, 'filters' | 'signal'> & Pick<FormatContext, 'cast'>,
): Adaptation | undefined {
  const sources = sourcesIn(schema, file).map((source, position) => (constants.has(position) ? -1 : source));
  const filters = restrictFilters(given, (condition) => {
    const source = sources[condition.column];
    if (condition.column === rowIndex) return true;
    if (source < 0) return valueTest(condition)(constants.get(condition.column) ?? null);
    return sharesValues(file[source].type, schema[condition.column].type) ? { ...condition, column: source } : true;
  });
  if (!filters || (file.length === 0 && schema.length > 0)) return undefined;

  const columns: number[] = [];
  const assumptions: ColumnAssumption[] = [];
  const readers = request.columns.map((position, at): ColumnSource => {
    const column = schema[position];
    const source = sources[position];
    if (position === rowIndex)
      return ({ length }, before) => ({ values: new Float64Array(length).map((_, row) => before + row) });
    const assumed = request.assumed?.columns[at] ?? { hasNulls: true };
    if (source < 0 && !assumed.hasNulls && !constants.has(position)) changedMeanwhile();
    if (source < 0) return checked(column, repeating(column, constants.get(position) ?? null), 'has no value here');
    if ((assumed.range || !assumed.hasNulls) && !sharesValues(file[source].type, column.type)) changedMeanwhile();
    assumptions.push(assumed);
    const index = columns.push(source) - 1;
    const convert = inColumn(column.name, () => columnConverter(file[source].type, column.type, cast));
    return checked(
      column,
      (batch) => inColumn(column.name, () => convert(batch.columns[index], batch.length)),
      'holds a NULL',
    );
  });
  const countsRows = request.columns.includes(rowIndex);
  const limit = given.length === 0 ? request.limit : undefined;
  const assumed = request.assumed && { ...request.assumed, columns: assumptions };
  const inFile = <Hint extends { readonly column: number }>(hints: readonly Hint[] | undefined): Hint[] | undefined =>
    hints?.flatMap((hint) => {
      const source = countsRows ? -1 : sources[hint.column];
      return source >= 0 && sharesValues(file[source].type, schema[hint.column].type)
        ? { ...hint, column: source }
        : [];
    });
  const [orders, keys] = [inFile(request.orders), inFile(request.keys)];
  return {
    request: { columns, filters: countsRows ? [] : filters, limit, signal, assumed, orders, keys },
    countsRows,
    adapt(batch, before) {
      // `map` gives another kind of array once V8 has optimized it, for which each pipeline would be compiled again.
      const adapted: Column[] = [];
      for (const read of readers) adapted.push(read(batch, before));
      return { length: batch.length, columns: adapted };
    },
  };
}

/** Generated code does not look for NULLs in a column that is NOT NULL. */
function checked({ name, nullable }: ColumnDefinition, read: ColumnSource, fault: string): ColumnSource {
  if (nullable) return read;
  return (batch, before) => {
    const column = read(batch, before);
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
