import type { Batch, Column } from '../runtime/column.js';
import type { Value } from '../runtime/value.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import type { ComparisonOperator } from './expr.js';

/**
 * What is known of a stored column. All but `distinctCount` is true, since generated code relies on it.
 * After a change it may say less than it could: bounds may be wider, and NULLs or a dictionary's entries may be gone.
 */
export interface ColumnFacts {
  readonly hasNulls: boolean;
  /**
   * For numbers other than NaN, over the rows that are not NULL: `Number()` of the least and the greatest.
   * Where a column has them and is not held as words, the stand-ins of its NULL rows lie between them too.
   * Those of floats follow the rows without notice, so they are only for estimates.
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
  /** Row `i` has the value `i`, so no array need be read. */
  readonly isRowNumber?: boolean;
}

/** Rows in memory. Each column is encoded and measured when it is first asked for. */
export interface StoredColumns {
  /** Code and plans may rely on it only if there is no `growth`. */
  readonly rowCount: number;
  /** Present once rows have come or gone. There will never be more than `maxRows`, and `count[0]` follows `rowCount`. */
  readonly growth?: { readonly maxRows: number; readonly count: Int32Array };
  column(position: number): Column;
  facts(position: number): ColumnFacts;
  /** For a column of numbers or words: its zones' bounds, which are kept true. */
  zones?(position: number): Float64Array;
  /** For a column of plain text or integers that has not changed, and in which values repeat. It takes a while at first. */
  valueNumbers?(position: number): ValueNumbers | undefined;
  /** For a column of integers beyond 32 bits but within 2^53 that has not changed: the hash of each row. */
  hashes?(position: number): Int32Array | undefined;
}

/** The distinct values of a column, NULL among them, numbered from 0 in the order of their first rows. */
export interface ValueNumbers {
  /** By row. */
  readonly numbers: Int32Array;
  /** By number. */
  readonly firstRows: Int32Array;
}

/** A table's rows, which may change unless they are held. After the last column comes one of the rows' numbers. */
export interface StoredTable extends StoredColumns {
  /** Grows with each change. */
  readonly revision: number;
  /** The first rows, for which the others need not be encoded. */
  head(count: number): StoredColumns;
  /** Until `release`, changes go to a new object and leave this one as it is. Every run holds its tables. */
  hold(): void;
  release(): void;
  /** Notes the facts that are asked for, until the function that it gives is called. With `onRows`, any change breaks it. */
  noteReliance(onRows: boolean): () => Reliance;
}

/** The facts about a table that some code was compiled for. */
export interface Reliance {
  readonly table: StoredTable;
  /** Brings the columns up to date, and tells whether the facts are still true. */
  holds(): boolean;
  /** Whether one of the columns is already known to have new arrays or facts. It does no work. */
  isBroken(): boolean;
}

/**
 * What the footers of a table's files say of a column. Files lie and are replaced, so a plan may use this for its
 * estimates and for nothing else.
 */
export interface StreamFacts {
  readonly hasNulls: boolean;
  /** For integers, decimals, dates and ticks: `Number()` of the least and the greatest. `min > max` if all are NULL. */
  readonly min?: number;
  readonly max?: number;
  /** An estimate, if the files give grounds for one. */
  readonly distinctCount?: number;
  /** For strings: batches are likely to have an entry for each row, so that no work is worth keeping by entry. */
  readonly isPlainText?: boolean;
}

export interface ColumnAssumption {
  readonly hasNulls: boolean;
  /** Holds the stand-ins of NULL rows too. If it goes beyond 2^53, the column is best given as words. */
  readonly range?: { readonly min: number; readonly max: number };
}

/** What the code of a scan relies on. The source gives no batch that breaks it, but an error. */
export interface Assumptions {
  readonly maxRows: number;
  /** In the order of the scan's columns. */
  readonly columns: readonly ColumnAssumption[];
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

/** Integers: bit `i` stands for `base + i`. */
export interface KeyBits {
  readonly bits: Int32Array;
  readonly base: number;
}

/** Row groups and files are best read in the order of their bounds in this column. */
export interface ScanOrder {
  readonly column: number;
  readonly ascending: boolean;
}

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
  /** @internal With these, the rows may come in any order. Each has its turn. */
  readonly orders?: readonly ScanOrder[];
  /** @internal Rows may be left out whose value in a column is NULL or not among its keys. */
  readonly keys?: readonly (KeyBits & { readonly column: number })[];
  /** @internal More filters, which may narrow while the scan goes on. */
  readonly latest?: () => readonly ScanFilter[];
  /** @internal */
  readonly assumed?: Assumptions;
  /** @internal What `confirm` gave for this run. */
  readonly survey?: object;
}

interface Source {
  /** The name that it was registered or found under. A table passed at run time goes by it. */
  readonly name: string;
  readonly schema: readonly ColumnDefinition[];
}

export interface MemorySource extends Source {
  readonly kind: 'memory';
  /** The rows as they are now. After a change this is another object, or has another `revision`. */
  current(): StoredTable;
}

export interface StreamSource extends Source {
  readonly kind: 'stream';
  readonly estimatedRows?: number;
  facts?(position: number): StreamFacts | undefined;
  /** What a scan of these columns may be compiled to rely on, provided that `confirm` precedes each run. */
  assume?(positions: readonly number[]): Assumptions | undefined;
  /** Gives the scan's `survey` if the files bear out `request.assumed`. If not, `assume` will say less from now on. */
  confirm?(request: ScanRequest): Promise<object | undefined>;
  /** How FROM can name it while it is in no catalog. */
  sql?(): string;
  /**
   * Reads no further than it is asked to, and lets go of its files when the iterator is closed.
   * A batch is read only until the next one is asked for, so its arrays may be used again. So may the bytes of its
   * pools, but a pool that is given again must have the same entries.
   */
  scan(request: ScanRequest): AsyncIterable<Batch> | Iterable<Batch>;
}

/** A table of which only the schema is known: its rows are passed to each run. */
export interface DeclaredSource extends Source {
  readonly kind: 'declared';
}

export type TableSource = MemorySource | StreamSource | DeclaredSource;
