import type { RecordBatch, Schema, Table } from 'apache-arrow';
import { writeFiles } from '../formats/index.js';
import type { LogicalPlan } from '../plan/plan.js';
import { toQueryError } from '../runtime/errors.js';
import { toArrowTable, toRecordBatches } from '../storage/to-arrow.js';
import { toArrowSchema } from '../types/arrow-type.js';
import { rejectArgument, requireFlag, requireText, toList } from './arguments.js';
import { callOverRows } from './call-expr.js';
import type { DataFrame } from './data-frame.js';
import { Executable } from './executable.js';
import { Execution, type PlainRow } from './execution.js';
import { withinLimits, withPartitionBy } from './file-tables.js';
import type {
  ArrowWriteOptions,
  AvroWriteOptions,
  CsvWriteOptions,
  JsonWriteOptions,
  OrOpen,
  ParquetWriteOptions,
} from './format-options.js';
import { frameTemplate } from './frame-template.js';
import {
  ACTION_OPTIONS,
  type ActionOptions,
  checkRunOptions,
  ROW_OPTIONS,
  type RowOptions,
  withFormat,
} from './options.js';
import { LogicalPlanBuilder } from './plan-builder.js';
import { type AnyParameters, PreparedQuery, type PrepareOptions } from './prepared-query.js';
import { streamRecordBatches } from './record-batch-stream.js';
import { type EncodeOptions, resultBytes, resultRows, resultStream } from './result-streams.js';
import type { Exact, Formed, Given, Stated } from './row-types.js';
import type { SessionState } from './session-state.js';
import { runChange } from './statements/changes.js';
import { insertionOf } from './statements/insertion.js';
import { type FormatOptions, textTable } from './text-table.js';
import { type ToSqlOptions, toSql } from './to-sql.js';

/** Beside these, a format takes its own options: docs/formats.md lists them. */
export interface WriteOptions extends ActionOptions {
  /** Writes a `key=value` folder for each value of these columns. */
  readonly partitionBy?: string | readonly string[];
  /** Replaces the folder's data, or only the partitions that get rows. By default a folder keeps its files. */
  readonly overwrite?: boolean | 'partitions';
  readonly [option: string]: unknown;
}

/** The half of a DataFrame that looks at its plan or runs it. */
export abstract class DataFrameActions {
  /** @internal */
  readonly execution: Execution;

  /** @internal */
  constructor(execution: Execution) {
    this.execution = execution;
  }

  /** The columns. @example df.schema().fields.map((field) => field.name) */
  schema(): Schema {
    return toArrowSchema(this.execution.schema);
  }

  /** The plan as it was built. @example LogicalPlanBuilder.from(df.logicalPlan()) */
  logicalPlan(): LogicalPlan {
    return this.execution.plan;
  }

  /** The same as `logicalPlan`. @example const plan = df.intoUnoptimizedPlan() */
  intoUnoptimizedPlan(): LogicalPlan {
    return this.execution.plan;
  }

  /** The optimized plan, which stays right when its tables' rows change. @example formatPlan(df.intoOptimizedPlan()) */
  intoOptimizedPlan(): LogicalPlan {
    try {
      return new Executable(this.execution.session, this.execution.plan).optimized(false);
    } catch (error) {
      throw toQueryError(error);
    }
  }

  /** The query as SQL text, which gives the same columns and rows in this session. @example await ctx.sql(df.toSql()) */
  toSql(options: ToSqlOptions = {}): string {
    return toSql(this.execution.plan, this.execution.session, options);
  }

  /** What `new DataFrame` takes. @example const [state, plan] = df.intoParts() */
  intoParts(): [SessionState, LogicalPlan] {
    return [this.execution.session, this.execution.plan];
  }

  /** Runs the query. An empty result is one empty batch. @example const batches = await df.collect({ timeout: 1000 }) */
  async collect(options: ActionOptions = {}): Promise<RecordBatch[]> {
    return toRecordBatches(this.execution.schema, await this.execution.batches(checked(options), true));
  }

  /**
   * Computes each batch when it is asked for. Leaving the loop stops the query and closes its files.
   * @example for await (const batch of df.executeStream()) console.log(batch.numRows)
   */
  executeStream(options: ActionOptions = {}): AsyncGenerator<RecordBatch, void> {
    return streamRecordBatches(() => this.execution, checked(options));
  }

  /** The result as an Arrow Table. @example (await df.toArrow()).getChild('id') */
  async toArrow(options: ActionOptions = {}): Promise<Table> {
    return toArrowTable(this.execution.schema, await this.execution.batches(checked(options), true));
  }

  /** The result as plain row objects. @example await df.toArray({ int64: 'bigint', decimal: 'string' }) */
  toArray<Row extends object, const Options extends RowOptions = object, Wanted = unknown>(
    this: DataFrame<Row> & Exact<Row>,
    options?: Options & RowOptions,
  ): Promise<Stated<Formed<Given<Row>, Options>, Wanted>[]>;
  toArray<Row extends object = PlainRow>(options?: RowOptions): Promise<Row[]>;
  async toArray<Row extends object = PlainRow>(options: RowOptions = {}): Promise<Row[]> {
    checkRunOptions(options, ROW_OPTIONS);
    return (await this.execution.rows(options)) as Row[];
  }

  /**
   * Computes the row objects as they are asked for. Leaving the loop stops the query.
   * @example for await (const row of df.rows({ int64: 'bigint' })) console.log(row.id)
   */
  rows<Row extends object, const Options extends RowOptions = object>(
    this: DataFrame<Row> & Exact<Row>,
    options?: Options & RowOptions,
  ): AsyncGenerator<Formed<Given<Row>, Options>, void>;
  rows<Row extends object = PlainRow>(options?: RowOptions): AsyncGenerator<Row, void>;
  rows<Row extends object = PlainRow>(options: RowOptions = {}): AsyncGenerator<Row, void> {
    checkRunOptions(options, ROW_OPTIONS);
    return resultRows(this.execution, options) as AsyncGenerator<Row, void>;
  }

  /** The result as the bytes of a file. @example await df.toBytes('parquet', { compression: 'zstd' }) */
  toBytes(format: string, options: EncodeOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
    return resultBytes(this.execution, format, options);
  }

  /**
   * The result as the bytes of a file, made as they are read. Cancelling the stream stops the query.
   * @example new Response(df.toStream('csv'), { headers: { 'content-type': 'text/csv' } })
   */
  toStream(format: string, options: EncodeOptions = {}): ReadableStream<Uint8Array<ArrayBuffer>> {
    return resultStream(this.execution, format, options);
  }

  /** The result as a table with a border. @example await df.toText({ nullText: 'NULL' }) */
  async toText(options: ActionOptions & FormatOptions = {}): Promise<string> {
    checkRunOptions(options, [...ACTION_OPTIONS, 'nullText']);
    return textTable(this.execution.schema, await this.execution.batches(options), options);
  }

  /** Prints the result, or its first rows. @example await df.show(10) */
  async show(limit?: number): Promise<void> {
    const { session, plan, schema } = this.execution;
    const shown =
      limit === undefined ? this.execution : new Execution(session, LogicalPlanBuilder.from(plan).limit(limit).build());
    console.log(textTable(schema, await shown.batches({})));
  }

  /** The same as `show` with a limit. @example await df.showLimit(10) */
  showLimit(limit: number): Promise<void> {
    return this.show(limit);
  }

  /** The number of rows. @example await df.filter(col('delay').gt(15)).count() */
  async count(options: ActionOptions = {}): Promise<number> {
    const { session, plan } = this.execution;
    const counting = LogicalPlanBuilder.from(plan).aggregate([], callOverRows('count', [], 0).alias('count'));
    const [{ count }] = await new Execution(session, counting.build()).rows(checked(options));
    return count as number;
  }

  /** Compiles the query, to run it many times. @example (await df.filter(col('age').gt(param('min'))).compile()).run({ min: 18 }) */
  compile<Row extends object, Hidden, Wanted extends object>(
    this: DataFrame<Row, Hidden> & Exact<Row>,
    options?: PrepareOptions,
  ): Promise<PreparedQuery<Stated<Given<Row>, Wanted>>>;
  compile<Row extends object = PlainRow, Parameters extends AnyParameters = AnyParameters>(
    options?: PrepareOptions,
  ): Promise<PreparedQuery<Row, Parameters>>;
  async compile(options: PrepareOptions = {}): Promise<PreparedQuery> {
    return new PreparedQuery(this.execution.session, frameTemplate(this.execution), options);
  }

  /**
   * Writes all of the rows or none, and gives their number. A path with an extension is one file, and any other a
   * folder. Without `format`, the extension tells.
   * @example await df.write('sales/', { format: 'parquet', partitionBy: 'year' })
   */
  async write(path: string | URL, options: WriteOptions & { readonly format?: string } = {}): Promise<number> {
    const { format, partitionBy, signal, timeout, ...formatOptions } = withPartitionBy(options);
    if (typeof path !== 'string' && !(path instanceof URL)) rejectArgument('The path', 'a string or a URL', path);
    const { execution } = this;
    const request = {
      path,
      schema: execution.schema,
      format: format === undefined ? undefined : requireText('format', format).toLowerCase(),
      options: formatOptions,
      partitionBy: toList(partitionBy).map((name) => requireText('A partition column', name)),
    };
    const limits = checked({ signal, timeout });
    const write = (limited?: AbortSignal) =>
      writeFiles(execution.rowsToWrite(limits), { ...request, signal: limited }, execution.session.files);
    return withinLimits(limits, write).catch((error) => {
      throw toQueryError(error);
    });
  }

  /** Writes CSV, with a header. @example await df.writeCsv('sales.csv', { delimiter: ';' }) */
  async writeCsv<const Other extends object>(
    path: string | URL,
    options?: OrOpen<CsvWriteOptions, Other>,
  ): Promise<number> {
    return this.write(path, withFormat(options as WriteOptions | undefined, 'csv'));
  }

  /** Writes JSON. @example await df.writeJson('sales.ndjson') */
  async writeJson<const Other extends object>(
    path: string | URL,
    options?: OrOpen<JsonWriteOptions, Other>,
  ): Promise<number> {
    return this.write(path, withFormat(options as WriteOptions | undefined, 'json'));
  }

  /** Writes Parquet. @example await df.writeParquet('sales.parquet', { compression: 'zstd' }) */
  async writeParquet<const Other extends object>(
    path: string | URL,
    options?: OrOpen<ParquetWriteOptions, Other>,
  ): Promise<number> {
    return this.write(path, withFormat(options as WriteOptions | undefined, 'parquet'));
  }

  /** Writes Arrow IPC. @example await df.writeArrow('sales.arrow') */
  async writeArrow<const Other extends object>(
    path: string | URL,
    options?: OrOpen<ArrowWriteOptions, Other>,
  ): Promise<number> {
    return this.write(path, withFormat(options as WriteOptions | undefined, 'arrow'));
  }

  /** Writes Avro. @example await df.writeAvro('sales.avro') */
  async writeAvro<const Other extends object>(
    path: string | URL,
    options?: OrOpen<AvroWriteOptions, Other>,
  ): Promise<number> {
    return this.write(path, withFormat(options as WriteOptions | undefined, 'avro'));
  }

  /**
   * Inserts the rows into a table, and gives their number. Columns that have the table's names, and stand in the order
   * in which they were read, match by name; others by position. A fraction for a column of integers is an error.
   * @example await df.writeTable('archive', { overwrite: true })
   */
  async writeTable(name: string, options: ActionOptions & { readonly overwrite?: boolean } = {}): Promise<number> {
    checkRunOptions(options, [...ACTION_OPTIONS, 'overwrite']);
    const { session, plan } = this.execution;
    try {
      const change = insertionOf(
        session,
        requireText('The name of a table', name),
        plan,
        requireFlag('overwrite', options.overwrite) === true,
      );
      return (await runChange(change, new Execution(session, change.plan), options)).count;
    } catch (error) {
      throw toQueryError(error);
    }
  }
}

/** @internal */
export function checked(options: ActionOptions): ActionOptions {
  checkRunOptions(options, ACTION_OPTIONS);
  return options;
}
