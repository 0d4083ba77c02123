import type { StreamInput } from '../../codegen/pipelines/module-builder.js';
import type { Expr } from '../plan/expr.js';
import type { LogicalPlan } from '../plan/plan.js';
import type { Batch } from '../runtime/column.js';
import type { Value } from '../runtime/value.js';
import type { ColumnDefinition } from '../types/sql-type.js';

export interface CompileOptions {
  /** Reads every table in memory from `RunOptions.tables`, and relies on nothing but its schema. */
  readonly generic?: boolean;
  /** Counts rows and time, for EXPLAIN ANALYZE. */
  readonly analyze?: boolean;
  /** It is run once, on a table that may never be read again. */
  readonly isFirstScan?: boolean;
  /** With 1, the code has nothing for other threads. */
  readonly threads?: number;
  /** What its runs are expected to have. */
  readonly memoryLimit?: number;
}

export interface RunOptions {
  /** By name, already converted to the parameters' types. */
  readonly parameters?: Readonly<Record<string, Value>>;
  /** For a generic query: users' data by table name. A table that is left out is read from its source. */
  readonly tables?: Readonly<Record<string, unknown>>;
  readonly int64?: 'number' | 'bigint';
  readonly decimal?: 'number' | 'string';
  readonly signal?: AbortSignal;
  /** In milliseconds. */
  readonly timeout?: number;
  readonly memoryLimit?: number;
  readonly threads?: number;
  /** The most rows in one batch of the result. */
  readonly batchSize?: number;
  /** The batches will become Arrow's, so the threads that make them lay them out that way. */
  readonly forArrow?: boolean;
  /** The batches will be written to files. */
  readonly forWriter?: boolean;
  /** What the sources of its streams gave when they confirmed the code's assumptions. */
  readonly surveys?: ReadonlyMap<StreamInput, object | undefined>;
}

export interface PipelineReport {
  /** The name of its function in the source. */
  readonly name: string;
  /** What it fuses, from the source of its rows to their sink. `node` is a node of the compiled plan. */
  readonly steps: readonly { readonly label: string; readonly node?: LogicalPlan }[];
  /** Of the last run, with `analyze`. */
  readonly rows?: number;
  readonly milliseconds?: number;
}

/** An optimized plan, loaded and ready to run. Runs may overlap, and what a run gave never changes. */
export interface CompiledQuery {
  readonly code: string;
  readonly schema: readonly ColumnDefinition[];
  readonly pipelines: readonly PipelineReport[];
  /** With `analyze`: the rows that a node gave in the last run. */
  rowsOf(node: LogicalPlan): number | undefined;
  /** Brings the pipelines to optimized code, without calling users' functions or reading streams. */
  warmUp(): void;
  /** Row objects. The synchronous ways to run throw if a source is asynchronous. */
  rows(options: RunOptions): Record<string, unknown>[];
  rowsAsync(options: RunOptions): Promise<Record<string, unknown>[]>;
  /** No batch is empty, so an empty result has none. */
  batches(options: RunOptions): Batch[];
  batchesAsync(options: RunOptions): Promise<Batch[]>;
  stream(options: RunOptions): AsyncGenerator<Batch, void>;
}

export type Compile = (plan: LogicalPlan, options?: CompileOptions) => CompiledQuery;

/** Evaluates expressions that have no columns, all in one compilation. One that throws gives its QueryError. */
export type EvaluateConstants = (exprs: readonly Expr[]) => (Value | Error)[];
