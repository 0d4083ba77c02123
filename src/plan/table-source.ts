import type { Batch, Column } from '../runtime/column.js';
import type { Value } from '../runtime/value.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import type { ComparisonOperator } from './expr.js';

/** What is known of a stored column. All but `distinctCount` is exact, since generated code relies on it. */
export interface ColumnFacts {
  readonly hasNulls: boolean;
  /**
   * For numbers other than NaN, over the rows that are not NULL: `Number()` of the least and the greatest.
   * Where a column has them and is not held as words, the stand-ins of its NULL rows lie between them too.
   */
  readonly min?: number;
  readonly max?: number;
  /** An estimate. */
  readonly distinctCount: number;
  /** True only if no row is NULL and no value repeats. */
  readonly unique: boolean;
  /** True only if no row is NULL and no value is less than the one before it. */
  readonly sorted: boolean;
  /** For strings: the pool's size, if it is a dictionary: decoded, without repeats, and sorted by UTF-8 bytes. */
  readonly dictionarySize?: number;
  /** For strings: the pool holds bytes, and row `i` has the code `i`. */
  readonly plainBytes?: boolean;
}

/** Rows in memory that never change. Each column is encoded and measured when it is first asked for. */
export interface StoredTable {
  readonly rowCount: number;
  column(position: number): Column;
  facts(position: number): ColumnFacts;
}

/** A condition on a source's columns, by their positions in its schema, with values of the columns' own types. */
export type ScanFilter =
  | {
      readonly kind: 'comparison';
      readonly column: number;
      readonly operator: ComparisonOperator;
      readonly value: Value;
    }
  | { readonly kind: 'inList'; readonly column: number; readonly values: readonly Value[] }
  | { readonly kind: 'isNull' | 'isNotNull'; readonly column: number }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly ScanFilter[] };

export interface ScanRequest {
  /** The positions of the columns wanted, in the order wanted. It may be empty: batches then only count rows. */
  readonly columns: readonly number[];
  /** Rows that fail one of these may be left out. */
  readonly filters: readonly ScanFilter[];
  /** No more rows than this will be looked at. */
  readonly limit?: number;
  readonly signal?: AbortSignal;
  /** The same for all the scans of one run of a query. It is aborted when the run ends, in whatever way. */
  readonly run?: AbortSignal;
  /** The run may scan this source again. */
  readonly mayRepeat?: boolean;
}

interface Source {
  /** The name that it was registered or found under. A table passed at run time goes by it. */
  readonly name: string;
  readonly schema: readonly ColumnDefinition[];
}

export interface MemorySource extends Source {
  readonly kind: 'memory';
  /** The rows as they are now. After a change this is another object. */
  current(): StoredTable;
}

export interface StreamSource extends Source {
  readonly kind: 'stream';
  readonly estimatedRows?: number;
  /** How FROM can name it while it is in no catalog. */
  sql?(): string;
  /**
   * Reads no further than it is asked to, and lets go of its files when the iterator is closed.
   * A batch is read only until the next one is asked for, so its number arrays may be used again; a pool may not change.
   */
  scan(request: ScanRequest): AsyncIterable<Batch> | Iterable<Batch>;
}

/** A table of which only the schema is known: its rows are passed to each run. */
export interface DeclaredSource extends Source {
  readonly kind: 'declared';
}

export type TableSource = MemorySource | StreamSource | DeclaredSource;
