import { userCodeError } from '../../runtime/user-code.js';
import type { TableFunction } from '../../sql/statement.js';
import { MemoryTable } from '../../storage/memory-table.js';
import { requireFunction, requireText } from '../arguments.js';
import { type SchemaLike, toColumns } from '../type-like.js';
import { plainConstant, providerSource, type TableData, type TableProvider } from './table-provider.js';

/** A function that stands in FROM. */
export interface Udtf {
  readonly name: string;
  /** The columns of the data that `fn` gives. By default they are inferred from it. */
  readonly schema?: SchemaLike;
  /** Is called while a query is planned, with its constant arguments as plain values. */
  fn(...args: unknown[]): TableData | TableProvider;
}

const isProvider = (result: TableData | TableProvider): result is TableProvider =>
  typeof (result as TableProvider | undefined)?.scan === 'function';

/** @internal */
export function defineUdtf({ name, schema, fn }: Udtf): TableFunction {
  requireText('The name of a function', name);
  requireFunction('fn', fn);
  const columns = schema === undefined ? undefined : toColumns(schema);
  return (args) => {
    try {
      const result = fn(...args.map(({ type, value }) => plainConstant({ name, type }, value)));
      return {
        kind: 'table',
        source: isProvider(result) ? providerSource(name, result) : MemoryTable.from(name, result, columns),
      };
    } catch (error) {
      throw userCodeError(`The function '${name}'`, error);
    }
  };
}
