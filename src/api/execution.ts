import { parametersReader, plainWriter } from '../../codegen/values/plain.js';
import type { RunOptions } from '../execution/compiled-query.js';
import type { RowsToWrite } from '../formats/index.js';
import { empty, parametersOf, scan } from '../plan/builder/index.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import type { ScanRequest } from '../plan/table-source.js';
import { type Batch, type Column, wideColumn } from '../runtime/column.js';
import { toQueryError } from '../runtime/errors.js';
import type { Value } from '../runtime/value.js';
import { computedTable, pick, type Row } from '../storage/catalog/computed-table.js';
import { batchFromRows, rowsOfBatch } from '../storage/column-builder.js';
import { type ColumnDefinition, UINT64 } from '../types/sql-type.js';
import { Executable } from './executable.js';
import { type RowOptions, throwIfAborted } from './options.js';
import { withLiterals } from './plan-rewrite.js';
import type { SessionState } from './session-state.js';
import { type Change, type Outcome, returnedColumns } from './statements/commit.js';

export type ParameterValues = Readonly<Record<string, Value>>;
export type PlainRow = Record<string, unknown>;

/** For a result that may be collected twice: no Arrow data may take its arrays. */
function lent(column: Column, length: number): Column {
  return column.wide ? wideColumn(column.wide, length, column.nulls) : { ...column, isOwned: false };
}

/** A plan with the values of its parameters: all that a DataFrame's actions need. */
export class Execution {
  readonly session: SessionState;
  #subject: LogicalPlan | Executable;
  #parameters: ParameterValues | undefined;
  #planWithValues: LogicalPlan | undefined;
  #known: readonly Batch[] | undefined;

  constructor(session: SessionState, subject: LogicalPlan | Executable, parameters?: ParameterValues) {
    this.session = session;
    this.#subject = subject;
    this.#parameters = parameters;
  }

  /** The result of a statement that has already run. Collecting it compiles nothing. */
  static ofRows(session: SessionState, schema: readonly ColumnDefinition[], rows: readonly Row[]): Execution {
    const plan =
      schema.length === 0
        ? empty(false)
        : scan(
            computedTable('result', schema, () => rows),
            [],
          );
    const execution = new Execution(session, plan);
    execution.#known = rows.length === 0 ? [] : [batchFromRows(schema, rows)];
    return execution;
  }

  static ofCount(session: SessionState, count: number): Execution {
    return Execution.ofRows(session, COUNT_SCHEMA, [[count]]);
  }

  /** What a change has given: the rows of its RETURNING clause, or else its count. */
  static ofChange(session: SessionState, change: Change, { count, returned }: Outcome): Execution {
    const schema = returnedColumns(change);
    if (!schema || !returned) return Execution.ofCount(session, count);
    const scanRows = (request: ScanRequest): Batch[] => returned.map((batch) => pick(batch, request));
    const execution = new Execution(
      session,
      scan({ kind: 'stream', name: 'result', schema, estimatedRows: count, scan: scanRows }, []),
    );
    execution.#known = returned.map(({ length, columns }) => ({
      length,
      columns: columns.map((column) => lent(column, length)),
    }));
    return execution;
  }

  /** Values stand in it as literals, so that it can be combined with a plan whose parameters have the same names. */
  get plan(): LogicalPlan {
    const hasValues = this.#parameters !== undefined && Object.keys(this.#parameters).length > 0;
    this.#planWithValues ??= hasValues
      ? withLiterals(this.barePlan, this.#parameters as ParameterValues)
      : this.barePlan;
    return this.#planWithValues;
  }

  get schema(): readonly ColumnDefinition[] {
    return fieldsOf(this.barePlan);
  }

  async *stream(
    options: RowOptions,
    use: Pick<RunOptions, 'forArrow' | 'forWriter'> = {},
  ): AsyncGenerator<Batch, void> {
    try {
      throwIfAborted(options.signal);
      if (this.#known) return yield* this.#known;
      const run = this.runOptions(options);
      yield* this.#executable.variantFor(run).stream({ ...run, ...use });
    } catch (error) {
      throw toQueryError(error);
    }
  }

  /** The stream for a writer of files, which may leave the writing to a cluster instead. */
  rowsToWrite(options: RowOptions): RowsToWrite {
    const rows = this.stream(options, { forWriter: true });
    const { cluster } = this.#executable;
    if (!cluster) return rows;
    const writeElsewhere: RowsToWrite['writeElsewhere'] = (order) =>
      cluster.write(this.#executable.optimized(false), { ...this.runOptions(options), ...order }, this.session);
    return Object.assign(rows, { writeElsewhere });
  }

  /** The whole result. The engine counts it against the memory limit. */
  async batches(options: RowOptions, forArrow = false): Promise<readonly Batch[]> {
    try {
      throwIfAborted(options.signal);
      if (this.#known) return this.#known;
      const run = this.runOptions(options);
      return await this.#executable.variantFor(run).batchesAsync({ ...run, forArrow });
    } catch (error) {
      throw toQueryError(error);
    }
  }

  /** The same without letting other tasks run, for a plan that waits for nothing. */
  batchesNow(options: RowOptions): readonly Batch[] {
    throwIfAborted(options.signal);
    const run = this.runOptions(options);
    return this.#executable.variantFor(run).batches(run);
  }

  async rows(options: RowOptions): Promise<PlainRow[]> {
    try {
      throwIfAborted(options.signal);
      const run = this.runOptions(options);
      return await this.#executable.variantFor(run).rowsAsync(run);
    } catch (error) {
      throw toQueryError(error);
    }
  }

  /** The rows of a statement that has taken effect, which no signal may now call cancelled. Undefined for a query. */
  outcome(options: RowOptions): PlainRow[] | undefined {
    const { schema } = this;
    return this.#known
      ?.flatMap((batch) => rowsOfBatch(schema, batch))
      .map((row) =>
        Object.fromEntries(schema.map(({ name, type }, at) => [name, plainWriter(type, name)(row[at], options)])),
      );
  }

  runOptions(options: RowOptions): RunOptions {
    // A plan that was given no values must have no parameters.
    this.#parameters ??= parametersReader(parametersOf(this.barePlan))(undefined);
    return this.session.runOptions(options, this.#parameters);
  }

  /** With its parameters still in it. */
  get barePlan(): LogicalPlan {
    return this.#subject instanceof Executable ? this.#subject.plan : this.#subject;
  }

  get #executable(): Executable {
    if (!(this.#subject instanceof Executable)) this.#subject = new Executable(this.session, this.#subject);
    return this.#subject;
  }
}

export const COUNT_SCHEMA: readonly ColumnDefinition[] = [{ name: 'count', type: UINT64, nullable: false }];
