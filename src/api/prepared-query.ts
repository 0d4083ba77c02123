import type { RecordBatch, Schema, Table } from 'apache-arrow';
import type { RunOptions } from '../execution/compiled-query.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { fail, toQueryError } from '../runtime/errors.js';
import { batchFromRows } from '../storage/column-builder.js';
import { toArrowTable, toRecordBatches } from '../storage/to-arrow.js';
import { toArrowSchema } from '../types/arrow-type.js';
import { typeName } from '../types/type-name.js';
import { requireObject } from './arguments.js';
import type { Executable } from './executable.js';
import { COUNT_SCHEMA, Execution, type ParameterValues, type PlainRow } from './execution.js';
import type { TableData } from './extensions/table-provider.js';
import { checkRunOptions, ROW_OPTIONS, type RowOptions, requireKnownOptions, throwIfAborted } from './options.js';
import { type Fitted, fitValues } from './parameter-values.js';
import { streamRecordBatches } from './record-batch-stream.js';
import type { SessionState } from './session-state.js';
import { runChange } from './statements/changes.js';
import { type Change, commitChange, isChange, type Outcome, returnedColumns } from './statements/commit.js';
import { type BoundStatement, hintsOf, type Template } from './template.js';

/** An array for `$1` and `?`, an object for `$name`. */
export type ParameterInput = readonly unknown[] | Readonly<Record<string, unknown>> | object;

/** Parameters may be left out only where their type allows `undefined`. */
export type RunArguments<Parameters, Options> = undefined extends Parameters
  ? [parameters?: Parameters, options?: Options]
  : [parameters: Parameters, options?: Options];

/** Parameters of any names and types, or none. */
export type AnyParameters = ParameterInput | undefined;

export interface PreparedOptions extends RowOptions {
  /** Other data to run on, by table name. It must fit the tables' schemas. */
  readonly tables?: Readonly<Record<string, TableData>>;
}

export interface PrepareOptions {
  /** Runs the pipelines until V8 has optimized them, without calling users' functions or reading files. */
  readonly warmUp?: boolean;
}

export interface ParameterDescription {
  /** `1` for `$1` and for the first `?`, `min` for `$min`. */
  readonly name: string;
  /** As `arrow_typeof` spells it. */
  readonly type: string;
}

const NO_OPTIONS: PreparedOptions = {};
const OPTIONS = [...ROW_OPTIONS, 'tables'];

/**
 * A query, INSERT, UPDATE or DELETE that is compiled once and run many times. It always sees its tables' current rows.
 * @example (await ctx.prepare('SELECT id FROM users WHERE age >= $min')).run({ min: 18 })
 */
export class PreparedQuery<Row extends object = PlainRow, Parameters extends AnyParameters = AnyParameters> {
  readonly #session: SessionState;
  readonly #template: Template;

  /** @internal */
  constructor(session: SessionState, template: Template, options: PrepareOptions) {
    requireKnownOptions('prepare', options, ['warmUp']);
    this.#session = session;
    this.#template = template;
    const described = template.provisional();
    if (!described) return;
    requirePreparable(described);
    const { query } = (described.executable as Executable).specialized();
    if (options.warmUp) query.warmUp();
  }

  /** The source that runs for the registered tables as they are now. @example console.log(query.code) */
  get code(): string {
    return (this.#described.executable as Executable).specialized().query.code;
  }

  /** The parameters, in order. @example query.parameters // [{ name: 'min', type: 'Int32' }] */
  get parameters(): ParameterDescription[] {
    return this.#described.statement.parameters.map(({ name, type }) => ({ name, type: typeName(type) }));
  }

  /** The columns of the result. @example query.schema.fields.map((field) => field.name) */
  get schema(): Schema {
    const { statement, executable } = this.#described;
    return toArrowSchema(
      isChange(statement) ? (returnedColumns(statement) ?? COUNT_SCHEMA) : fieldsOf((executable as Executable).plan),
    );
  }

  /**
   * Gives row objects, synchronously. A query that reads files needs `collect` or `toArray`.
   * @example query.run({ min: 18 }, { tables: { users: otherRows } })
   */
  run(...args: RunArguments<Parameters, PreparedOptions>): Row[];
  run(parameters?: ParameterInput, options: PreparedOptions = NO_OPTIONS): Row[] {
    try {
      const { bound, parameters: values } = this.#fit(parameters);
      const run = this.#runOptions(bound, values, options);
      if (bound.statement.kind !== 'query') {
        const outcome = this.#change(bound, run, options);
        if (!outcome.returned) return countRows(outcome.count, options);
        return Execution.ofChange(this.#session, bound.statement as Change, outcome).outcome(options) as Row[];
      }
      return (bound.executable as Executable).variantFor(run).rows(run) as Row[];
    } catch (error) {
      throw toQueryError(error);
    }
  }

  /** Gives an Arrow Table, synchronously. @example query.runArrow({ min: 18 }).getChild('id') */
  runArrow(...args: RunArguments<Parameters, PreparedOptions>): Table;
  runArrow(parameters?: ParameterInput, options: PreparedOptions = NO_OPTIONS): Table {
    try {
      const { bound, parameters: values } = this.#fit(parameters);
      const run = this.#runOptions(bound, values, options);
      if (bound.statement.kind !== 'query') {
        const { count, returned = [batchFromRows(COUNT_SCHEMA, [[count]])] } = this.#change(bound, run);
        return toArrowTable(returnedColumns(bound.statement as Change) ?? COUNT_SCHEMA, returned);
      }
      const query = (bound.executable as Executable).variantFor(run);
      return toArrowTable(query.query.schema, query.batches({ ...run, forArrow: true }));
    } catch (error) {
      throw toQueryError(error);
    }
  }

  /** Gives RecordBatches, and lets other tasks run meanwhile. @example await query.collect({ min: 18 }, { signal }) */
  collect(...args: RunArguments<Parameters, PreparedOptions>): Promise<RecordBatch[]>;
  async collect(parameters?: ParameterInput, options: PreparedOptions = NO_OPTIONS): Promise<RecordBatch[]> {
    const execution = await this.#start(parameters, options);
    return toRecordBatches(execution.schema, await execution.batches(options, true));
  }

  /** Gives row objects, and lets other tasks run meanwhile. @example await query.toArray({ min: 18 }) */
  toArray(...args: RunArguments<Parameters, PreparedOptions>): Promise<Row[]>;
  async toArray(parameters?: ParameterInput, options: PreparedOptions = NO_OPTIONS): Promise<Row[]> {
    return (await (await this.#start(parameters, options, options)).rows(options)) as Row[];
  }

  /** Computes each RecordBatch when it is asked for. @example for await (const batch of query.executeStream([18])) {} */
  executeStream(...args: RunArguments<Parameters, PreparedOptions>): AsyncGenerator<RecordBatch, void>;
  executeStream(parameters?: ParameterInput, options: PreparedOptions = NO_OPTIONS): AsyncGenerator<RecordBatch, void> {
    return streamRecordBatches(() => this.#start(parameters, options), options);
  }

  get #described(): BoundStatement {
    return (
      this.#template.provisional() ?? fail('PLAN', 'The query has no plan until a run gives its parameters values')
    );
  }

  #fit(given: ParameterInput | undefined): Fitted {
    const fitted = fitValues(given, (firm) => this.#template.boundFor(given, hintsOf, firm));
    requirePreparable(fitted.bound);
    return fitted;
  }

  #runOptions(bound: BoundStatement, parameters: ParameterValues, options: PreparedOptions): RunOptions {
    if (options !== NO_OPTIONS) {
      checkRunOptions(options, OPTIONS);
      throwIfAborted(options.signal);
      if (options.tables !== undefined) checkTables(bound, options.tables);
    }
    return this.#session.runOptions(options, parameters);
  }

  #change({ statement, executable }: BoundStatement, run: RunOptions, forms?: RowOptions): Outcome {
    return commitChange(
      this.#session,
      statement as Change,
      (executable as Executable).specialized().batches(run),
      forms,
    );
  }

  async #start(given: ParameterInput | undefined, options: PreparedOptions, forms?: RowOptions): Promise<Execution> {
    try {
      const { bound, parameters } = this.#fit(given);
      this.#runOptions(bound, parameters, options);
      const execution = new Execution(this.#session, bound.executable as Executable, parameters);
      if (!isChange(bound.statement)) return execution;
      return Execution.ofChange(
        this.#session,
        bound.statement,
        await runChange(bound.statement, execution, options, forms),
      );
    } catch (error) {
      throw toQueryError(error);
    }
  }
}

function requirePreparable({ statement }: BoundStatement): void {
  if (statement.kind !== 'query' && !isChange(statement)) {
    fail('PLAN', 'Only a query, INSERT, UPDATE or DELETE can be prepared. Run other statements with sql().');
  }
}

function checkTables({ statement }: BoundStatement, tables: object): void {
  requireObject('tables', tables);
  if (statement.kind !== 'query')
    fail('PLAN', 'The tables option is only for queries, not for statements that change a table');
}

function countRows<Row>(count: number, { int64 }: RowOptions): Row[] {
  return [{ count: int64 === 'bigint' ? BigInt(count) : count } as Row];
}
