import type { RecordBatch } from 'apache-arrow';
import { empty, parametersOf, scan } from '../plan/builder/index.js';
import type { TableSource } from '../plan/table-source.js';
import { fail, toQueryError } from '../runtime/errors.js';
import type { ObjectName } from '../sql/statement.js';
import { MemoryTable } from '../storage/memory-table.js';
import { missingColumn } from '../storage/table-data.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import { rejectArgument, requireText, toList } from './arguments.js';
import { DataFrame, UNNAMED_TABLE } from './data-frame.js';
import type { PlainRow } from './execution.js';
import { providerSource, type TableData, type TableProvider } from './extensions/table-provider.js';
import { type FileSource, openWithOptions, type ReadOptions } from './file-tables.js';
import type {
  ArrowReadOptions,
  AvroReadOptions,
  CsvReadOptions,
  JsonReadOptions,
  OrOpen,
  ParquetReadOptions,
} from './format-options.js';
import { requireKnownOptions, withFormat } from './options.js';
import type { Given, Resolved, RowOfData } from './row-types.js';
import type { SessionState } from './session-state.js';
import { writeGivenRows } from './statements/given-rows.js';
import { type SchemaLike, type TypeLike, toColumns } from './type-like.js';

export interface TableOptions {
  /** Picks columns by name and gives their types. By default they are inferred from the data. */
  readonly schema?: SchemaLike;
  /** Gives the types of some columns. The others are inferred. */
  readonly types?: Readonly<Record<string, TypeLike>>;
}

export interface UpsertOptions {
  /** The columns that identify a row. The default is the table's PRIMARY KEY. */
  readonly key?: string | readonly string[];
}

function withTypes(name: string, data: TableData, columns: readonly ColumnDefinition[]): MemoryTable {
  // No rows have no names.
  if (Array.isArray(data) && data.length === 0) return new MemoryTable(name, columns);
  const types = new Map(columns.map((column) => [column.name, column]));
  const table = MemoryTable.from(name, data, undefined, { typeOf: (column) => types.get(column) });
  const names = table.schema.map((column) => column.name);
  for (const column of types.keys()) if (!names.includes(column)) missingColumn(`Table "${name}"`, column, names);
  return table;
}

function memoryTable(name: string, data: TableData, options: TableOptions): MemoryTable {
  requireKnownOptions('a table', options, ['schema', 'types']);
  try {
    if (options.types !== undefined) {
      if (options.schema !== undefined) fail('PLAN', 'A table takes either schema or types, not both');
      return withTypes(name, data, toColumns(options.types));
    }
    return MemoryTable.from(name, data, options.schema === undefined ? undefined : toColumns(options.schema));
  } catch (error) {
    throw toQueryError(error);
  }
}

/** The half of a SessionContext that reads data and gives it names. Registering a name again replaces its table. */
export abstract class SessionTables {
  abstract state(): SessionState;

  /**
   * Names data in memory, or a DataFrame as a view. Arrow buffers and typed arrays are not copied: do not write to them.
   * @example ctx.registerTable('users', [{ id: 1, name: 'Ada' }], { schema: { id: 'INT', name: 'VARCHAR' } })
   */
  registerTable(name: string, data: TableData | DataFrame, options: TableOptions = {}): void {
    if (!(data instanceof DataFrame)) {
      this.#register(name, (own) => memoryTable(own, data, options));
      return;
    }
    requireKnownOptions('a view', options, []);
    const plan = data.logicalPlan();
    const [parameter] = parametersOf(plan);
    if (parameter) fail('PLAN', `Parameter $${parameter.name} of the view has no value`);
    this.state().catalog.put(this.#parse(name), { kind: 'view', plan });
  }

  /**
   * Adds all of the rows or none, matching columns by name, and gives their number. A value that does not fit is an error.
   * @example ctx.append('users', [{ id: 2, name: 'Grace' }])
   */
  append(name: string, data: TableData): number {
    return writeGivenRows(this.state(), name, data);
  }

  /**
   * Like `append`, but a row whose key the table has updates that row, in the columns that it gives.
   * @example ctx.upsert('users', [{ id: 2, name: 'Grace' }], { key: ['id'] })
   */
  upsert(name: string, data: TableData, options: UpsertOptions = {}): number {
    requireKnownOptions('upsert', options, ['key']);
    const key = toList(options.key).map((column) => requireText('A column of the key', column));
    return writeGivenRows(this.state(), name, data, key);
  }

  /** Names a RecordBatch. @example ctx.registerBatch('users', batch) */
  registerBatch(name: string, batch: RecordBatch): void {
    this.registerTable(name, batch);
  }

  /**
   * Names a table whose rows come from your own code.
   * @example ctx.registerTableProvider('logs', { schema: { line: 'VARCHAR' }, scan: () => readLogs() })
   */
  registerTableProvider(name: string, provider: TableProvider): void {
    this.#register(name, (own) => providerSource(own, provider));
  }

  /** Removes a table or a view, and says whether there was one. @example ctx.deregisterTable('users') */
  deregisterTable(name: string): boolean {
    return this.state().catalog.remove(this.#existing(name));
  }

  /** A DataFrame over a table or a view. @example ctx.table('users').select('name') */
  table<Row extends object = PlainRow>(name: string): DataFrame<Given<Row>> {
    return new DataFrame(this.state(), this.state().planOf(name));
  }

  /** Whether there is a table or a view of this name. @example ctx.tableExist('users') */
  tableExist(name: string): boolean {
    return this.state().catalog.find(this.#existing(name)) !== undefined;
  }

  /** The tables and views of the default schema. @example ctx.tableNames() // ['users'] */
  tableNames(): string[] {
    return this.state().catalog.namesBeside(['']);
  }

  /** The catalogs. @example ctx.catalogNames() // ['datafusion'] */
  catalogNames(): string[] {
    return this.state().catalog.catalogNames();
  }

  /** A DataFrame over data in memory. @example ctx.readTable({ x: new Float64Array([1, 2]) }) */
  readTable<Data extends TableData>(data: Data & Resolved<RowOfData<Data>>): DataFrame<RowOfData<Data>>;
  readTable<Row extends object = PlainRow>(data: TableData, options?: TableOptions): DataFrame<Given<Row>>;
  readTable(data: TableData, options: TableOptions = {}): DataFrame {
    return this.#frameOver(memoryTable(UNNAMED_TABLE, data, options));
  }

  /** A DataFrame over a RecordBatch. @example ctx.readBatch(batch) */
  readBatch(batch: RecordBatch): DataFrame {
    return this.readTable(batch);
  }

  /** A DataFrame over RecordBatches of one schema. @example ctx.readBatches(await df.collect()) */
  readBatches(batches: readonly RecordBatch[]): DataFrame {
    return this.readTable(batches);
  }

  /** A DataFrame of one row without columns. @example ctx.readEmpty().select(f.now()) */
  readEmpty(): DataFrame {
    return new DataFrame(this.state(), empty(true));
  }

  /**
   * A DataFrame over a path, a folder, a glob, bytes, a Blob, or a list of these. Without `format`, the extension tells.
   * @example await ctx.read('logs/', { format: 'json' })
   */
  async read(source: FileSource, options: ReadOptions & { readonly format?: string } = {}): Promise<DataFrame> {
    return this.#frameOver(await openWithOptions(this.state(), { source }, options));
  }

  /** Reads CSV. @example await ctx.readCsv('sales.csv', { delimiter: ';' }) */
  async readCsv<const Other extends object>(
    source: FileSource,
    options?: OrOpen<CsvReadOptions, Other>,
  ): Promise<DataFrame> {
    return this.read(source, withFormat(options as ReadOptions | undefined, 'csv'));
  }

  /** Reads JSON, an array or lines. @example await ctx.readJson('events.ndjson') */
  async readJson<const Other extends object>(
    source: FileSource,
    options?: OrOpen<JsonReadOptions, Other>,
  ): Promise<DataFrame> {
    return this.read(source, withFormat(options as ReadOptions | undefined, 'json'));
  }

  /** Reads Parquet. @example await ctx.readParquet('sales/') */
  async readParquet<const Other extends object>(
    source: FileSource,
    options?: OrOpen<ParquetReadOptions, Other>,
  ): Promise<DataFrame> {
    return this.read(source, withFormat(options as ReadOptions | undefined, 'parquet'));
  }

  /** Reads Arrow IPC, the file or the stream format. @example await ctx.readArrow(bytes) */
  async readArrow<const Other extends object>(
    source: FileSource,
    options?: OrOpen<ArrowReadOptions, Other>,
  ): Promise<DataFrame> {
    return this.read(source, withFormat(options as ReadOptions | undefined, 'arrow'));
  }

  /** Reads Avro. @example await ctx.readAvro('events.avro') */
  async readAvro<const Other extends object>(
    source: FileSource,
    options?: OrOpen<AvroReadOptions, Other>,
  ): Promise<DataFrame> {
    return this.read(source, withFormat(options as ReadOptions | undefined, 'avro'));
  }

  /** Names files, which each query reads anew. It takes what `read` takes. @example await ctx.registerListingTable('logs', 'logs/') */
  async registerListingTable(
    name: string,
    source: FileSource,
    options: ReadOptions & { readonly format?: string } = {},
  ): Promise<void> {
    const table = await openWithOptions(this.state(), { source, name: this.#parse(name).at(-1) }, options);
    this.#register(name, () => table);
  }

  /** Names CSV files. @example await ctx.registerCsv('sales', 'sales.csv') */
  async registerCsv<const Other extends object>(
    name: string,
    source: FileSource,
    options?: OrOpen<CsvReadOptions, Other>,
  ): Promise<void> {
    return this.registerListingTable(name, source, withFormat(options as ReadOptions | undefined, 'csv'));
  }

  /** Names JSON files. @example await ctx.registerJson('events', 'events.ndjson') */
  async registerJson<const Other extends object>(
    name: string,
    source: FileSource,
    options?: OrOpen<JsonReadOptions, Other>,
  ): Promise<void> {
    return this.registerListingTable(name, source, withFormat(options as ReadOptions | undefined, 'json'));
  }

  /** Names Parquet files. @example await ctx.registerParquet('sales', 'sales/') */
  async registerParquet<const Other extends object>(
    name: string,
    source: FileSource,
    options?: OrOpen<ParquetReadOptions, Other>,
  ): Promise<void> {
    return this.registerListingTable(name, source, withFormat(options as ReadOptions | undefined, 'parquet'));
  }

  /** Names Arrow IPC files. @example await ctx.registerArrow('sales', 'sales.arrow') */
  async registerArrow<const Other extends object>(
    name: string,
    source: FileSource,
    options?: OrOpen<ArrowReadOptions, Other>,
  ): Promise<void> {
    return this.registerListingTable(name, source, withFormat(options as ReadOptions | undefined, 'arrow'));
  }

  /** Names Avro files. @example await ctx.registerAvro('events', 'events.avro') */
  async registerAvro<const Other extends object>(
    name: string,
    source: FileSource,
    options?: OrOpen<AvroReadOptions, Other>,
  ): Promise<void> {
    return this.registerListingTable(name, source, withFormat(options as ReadOptions | undefined, 'avro'));
  }

  #parse(name: string): ObjectName {
    if (name === '') rejectArgument('The name of a table', 'at least one character', name);
    return this.state().catalog.parseName(requireText('The name of a table', name));
  }

  #existing(name: string): ObjectName {
    return this.state().catalog.parseExistingName(requireText('The name of a table', name));
  }

  #register(text: string, make: (name: string) => TableSource): void {
    const name = this.#parse(text);
    this.state().catalog.put(name, { kind: 'table', source: make(name[name.length - 1]) });
  }

  #frameOver(source: TableSource): DataFrame {
    return new DataFrame(this.state(), scan(source, []));
  }
}
