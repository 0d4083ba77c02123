import type { RecordBatch, Table } from 'apache-arrow';
import { plainReader, plainWriter } from '../../../codegen/values/plain.js';
import type { ComparisonOperator } from '../../plan/expr.js';
import type { ScanFilter, ScanRequest, StreamSource } from '../../plan/table-source.js';
import type { Batch } from '../../runtime/column.js';
import { equalValues } from '../../runtime/compare.js';
import { userCodeError } from '../../runtime/user-code.js';
import type { Value } from '../../runtime/value.js';
import { batchOfTableData, readTableData } from '../../storage/table-data.js';
import type { ColumnDefinition, NamedType } from '../../types/sql-type.js';
import { requireFunction, requireObject } from '../arguments.js';
import { type SchemaLike, toColumns } from '../type-like.js';

/** An Arrow Table from any copy of apache-arrow, RecordBatches, row objects, or an object of arrays or typed arrays. */
export type TableData =
  | Table
  | RecordBatch
  | readonly RecordBatch[]
  | readonly object[]
  | Readonly<Record<string, ArrayLike<unknown> | Iterable<unknown>>>;

/** A condition on a column. Values are as in row objects. */
export type ProviderFilter =
  | {
      readonly kind: 'comparison';
      readonly column: string;
      readonly operator: ComparisonOperator;
      readonly value: unknown;
    }
  | { readonly kind: 'inList'; readonly column: string; readonly values: readonly unknown[] }
  | { readonly kind: 'isNull' | 'isNotNull'; readonly column: string }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly ProviderFilter[] };

/** Each part only saves work: a provider that ignores one still gives right answers. */
export interface ProviderRequest {
  /** The columns that will be read, at least one. */
  readonly columns: readonly string[];
  /** Rows that fail one of these may be left out. */
  readonly filters: readonly ProviderFilter[];
  /** No more rows than this will be read. */
  readonly limit?: number;
  readonly signal?: AbortSignal;
}

/** A table whose rows come from a user's code. */
export interface TableProvider {
  readonly schema: SchemaLike;
  /** Helps to order joins. */
  readonly estimatedRows?: number;
  /** Gives all the rows at once or, as a generator, piece by piece. A generator is closed when the query has enough. */
  scan(request: ProviderRequest): TableData | Promise<TableData> | Iterator<TableData> | AsyncIterable<TableData>;
}

/** @internal A constant in its plain form. A 64-bit integer is a bigint only if it must be. */
export function plainConstant({ name, type }: NamedType, value: Value): unknown {
  return plainWriter(type, name)(value, { int64: typeof value === 'bigint' ? 'bigint' : 'number' });
}

/** Undefined if the plain form would differ, as a Date does from a timestamp with nanoseconds. */
function exactConstant(column: ColumnDefinition, value: Value): unknown {
  try {
    const plain = plainConstant(column, value);
    return equalValues(plainReader(column.type, column.name)(plain), value) ? plain : undefined;
  } catch {
    return undefined;
  }
}

function plainFilter(filter: ScanFilter, schema: readonly ColumnDefinition[]): ProviderFilter | undefined {
  if ('operands' in filter) {
    const operands = filter.operands.map((operand) => plainFilter(operand, schema));
    return operands.every((operand) => operand !== undefined) ? { kind: filter.kind, operands } : undefined;
  }
  const column = schema[filter.column];
  if (filter.kind === 'comparison') {
    const value = exactConstant(column, filter.value);
    return value === undefined ? undefined : { ...filter, column: column.name, value };
  }
  if (filter.kind !== 'inList') return { ...filter, column: column.name };
  const values = filter.values.map((value) => exactConstant(column, value));
  return values.includes(undefined) ? undefined : { ...filter, column: column.name, values };
}

/** A provider that is synchronous stays so, for the sake of `PreparedQuery.run`. */
function scanProvider(
  source: StreamSource,
  provider: TableProvider,
  request: ScanRequest,
): ReturnType<StreamSource['scan']> {
  const { name, schema } = source;
  // Without a column, an object of arrays could not say how many rows it has.
  const wanted = request.columns.length > 0 ? request.columns.map((position) => schema[position]) : schema.slice(0, 1);
  const convert = (data: TableData): Batch =>
    batchOfTableData(readTableData(name, data, wanted), [...request.columns.keys()]);
  const blame = (error: unknown): Error => userCodeError(`Reading table '${name}'`, error);

  function* convertEach(pieces: Iterator<TableData>): Generator<Batch> {
    try {
      for (const piece of { [Symbol.iterator]: () => pieces }) yield convert(piece);
    } catch (error) {
      throw blame(error);
    }
  }
  async function* awaitEach(pieces: AsyncIterable<TableData> | Iterable<Promise<TableData>>): AsyncGenerator<Batch> {
    try {
      for await (const piece of pieces) yield convert(piece);
    } catch (error) {
      throw blame(error);
    }
  }

  try {
    const result = provider.scan({
      columns: wanted.map((column) => column.name),
      filters: request.filters.flatMap((filter) => plainFilter(filter, schema) ?? []),
      limit: request.filters.length === 0 ? request.limit : undefined,
      signal: request.signal,
    });
    if (result instanceof Promise) {
      // The query may end before it asks for a batch.
      result.catch(() => {});
      return awaitEach([result]);
    }
    if (Symbol.asyncIterator in Object(result)) return awaitEach(result as AsyncIterable<TableData>);
    const isIterator = typeof (result as Iterator<TableData> | undefined)?.next === 'function';
    return isIterator ? convertEach(result as Iterator<TableData>) : [convert(result as TableData)];
  } catch (error) {
    throw blame(error);
  }
}

/** @internal */
export function providerSource(name: string, provider: TableProvider): StreamSource {
  requireFunction("A table provider's scan", requireObject('A table provider', provider).scan);
  const source: StreamSource = {
    kind: 'stream',
    name,
    schema: toColumns(provider.schema),
    estimatedRows: provider.estimatedRows,
    scan: (request) => scanProvider(source, provider, request),
  };
  return source;
}
