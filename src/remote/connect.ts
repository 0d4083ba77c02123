import type { Table } from 'apache-arrow';
import { rejectArgument, requireObject } from '../api/arguments.js';
import type { CatalogListing } from '../api/catalog-listing.js';
import type { PlainRow } from '../api/execution.js';
import type { TableData } from '../api/extensions/table-provider.js';
import type { FileSource, ReadOptions } from '../api/file-tables.js';
import type { ActionOptions, RowOptions } from '../api/options.js';
import type {
  AnyParameters,
  ParameterDescription,
  ParameterInput,
  PrepareOptions,
  RunArguments,
} from '../api/prepared-query.js';
import type { QueryOptions } from '../api/session-context.js';
import type { TableOptions, UpsertOptions } from '../api/session-tables.js';
import { SqlFragment, type SqlText } from '../api/sql-template.js';
import type { SqlOptions } from '../api/statements/permissions.js';
import { fail } from '../runtime/errors.js';
import { Caller } from './caller.js';
import { type Endpoint, isChannel } from './endpoint.js';
import { PortableData, portableTypes } from './portable-data.js';
import type { PackedSql } from './protocol.js';

export interface TransferOptions extends Pick<ActionOptions, 'signal'> {
  /** Moves the data's buffers to the worker instead of copying them. They are empty here afterwards. */
  readonly transfer?: boolean;
}

const packSql = (text: SqlText): PackedSql =>
  text instanceof SqlFragment ? { pieces: text.pieces, values: text.values } : text;

const toTable = async (bytes: Uint8Array): Promise<Table> => (await import('./read-arrow.js')).tableFromIPC(bytes);

/** Sends the options last, and without their signal. */
async function send<T>(caller: Caller, method: string, args: unknown[], options: ActionOptions = {}): Promise<T> {
  const { signal, ...rest } = requireObject('The options', options);
  return caller.call(method, [...args, rest], { signal });
}

const forgotten = /* @__PURE__ */ new FinalizationRegistry<() => void>((release) => release());

/** A query that is prepared in the worker. */
export class RemoteQuery<Row extends object = PlainRow, Parameters extends AnyParameters = AnyParameters> {
  readonly parameters: readonly ParameterDescription[];
  readonly #caller: Caller;
  readonly #handle: number;

  /** @internal */
  constructor(caller: Caller, handle: number, parameters: readonly ParameterDescription[]) {
    this.#caller = caller;
    this.#handle = handle;
    this.parameters = parameters;
    forgotten.register(this, RemoteQuery.#releaser(caller, handle));
  }

  static #releaser(caller: Caller, handle: number): () => void {
    // A worker that has gone has nothing left to release.
    return () => caller.call('release', [handle]).catch(() => {});
  }

  /** Gives row objects. @example await query.run({ min: 18 }, { signal }) */
  run(...[parameters, options]: RunArguments<Parameters, RowOptions>): Promise<Row[]> {
    return send(this.#caller, 'run', [this.#handle, parameters], options);
  }

  /** The same as `run`. @example await query.toArray({ min: 18 }) */
  toArray(...args: RunArguments<Parameters, RowOptions>): Promise<Row[]> {
    return this.run(...args);
  }

  /** Gives an Arrow Table, whose bytes are transferred. @example await query.runArrow({ min: 18 }) */
  async runArrow(...[parameters, options]: RunArguments<Parameters, ActionOptions>): Promise<Table> {
    return toTable(await send(this.#caller, 'runArrow', [this.#handle, parameters], options));
  }

  /** Lets the worker drop the query now, without waiting for the garbage collector. @example await query.close() */
  async close(): Promise<void> {
    await RemoteQuery.#releaser(this.#caller, this.#handle)();
  }
}

/** A SessionContext in a worker. Its methods take what the context's own take. */
export class RemoteContext {
  readonly #caller: Caller;

  /** @internal */
  constructor(caller: Caller) {
    this.#caller = caller;
  }

  /** Runs one statement and gives its rows. @example await remote.query('SELECT * FROM t WHERE id = $1', [7], { signal }) */
  query<Row extends object = PlainRow, Parameters extends AnyParameters = AnyParameters>(
    text: string,
    parameters?: Parameters,
    options?: QueryOptions,
  ): Promise<Row[]>;
  query<Row extends object = PlainRow>(template: SqlFragment, options?: QueryOptions): Promise<Row[]>;
  query<Row extends object = PlainRow>(text: SqlText, parameters?: undefined, options?: QueryOptions): Promise<Row[]>;
  query(text: SqlText, parameters?: unknown, options?: QueryOptions): Promise<PlainRow[]> {
    return this.#statement('query', text, parameters, options);
  }

  /** Gives an Arrow Table, whose bytes are transferred. @example await remote.queryArrow('SELECT * FROM t') */
  queryArrow(text: SqlText, parameters?: ParameterInput, options?: SqlOptions): Promise<Table>;
  queryArrow(template: SqlFragment, options?: SqlOptions): Promise<Table>;
  async queryArrow(text: SqlText, parameters?: unknown, options?: SqlOptions): Promise<Table> {
    return toTable(await this.#statement('queryArrow', text, parameters, options));
  }

  /** Runs a script. @example await remote.exec('CREATE TABLE a (x INT); INSERT INTO a VALUES (1);') */
  exec(script: SqlText, options?: SqlOptions): Promise<void> {
    return send(this.#caller, 'exec', [packSql(script)], options);
  }

  /** Compiles a statement in the worker. @example await (await remote.prepare('SELECT * FROM t WHERE id = ?')).run([7]) */
  async prepare<Row extends object = PlainRow, Parameters extends AnyParameters = AnyParameters>(
    text: SqlText,
    options?: PrepareOptions,
  ): Promise<RemoteQuery<Row, Parameters>> {
    const [handle, parameters] = await this.#caller.call<[number, ParameterDescription[]]>('prepare', [
      packSql(text),
      options,
    ]);
    return new RemoteQuery(this.#caller, handle, parameters);
  }

  /** A query's result as the bytes of a file. @example await remote.toBytes('SELECT * FROM t', 'parquet') */
  toBytes(
    text: SqlText,
    format: string,
    options?: ActionOptions & Readonly<Record<string, unknown>>,
  ): Promise<Uint8Array<ArrayBuffer>> {
    return send(this.#caller, 'toBytes', [packSql(text), format], options);
  }

  /** Names data in memory. @example await remote.registerTable('t', arrowTable, { transfer: true }) */
  registerTable(name: string, data: TableData, options?: TableOptions & TransferOptions): Promise<void> {
    return this.#sendData('registerTable', name, (portable) => portable.table(data), options);
  }

  /** Adds rows to a table, and gives their number. @example await remote.append('t', moreRows) */
  append(name: string, data: TableData, options?: TransferOptions): Promise<number> {
    return this.#sendData('append', name, (portable) => portable.table(data), options);
  }

  /** Adds rows, or updates those with the same key. @example await remote.upsert('t', rows, { key: ['id'] }) */
  upsert(name: string, data: TableData, options?: UpsertOptions & TransferOptions): Promise<number> {
    return this.#sendData('upsert', name, (portable) => portable.table(data), options);
  }

  /** Names files. @example await remote.registerListingTable('trips', file) */
  registerListingTable(
    name: string,
    source: FileSource,
    options?: ReadOptions & TransferOptions & { readonly format?: string },
  ): Promise<void> {
    const pack = (portable: PortableData): unknown => {
      const one = (item: unknown): unknown => {
        if (item instanceof URL) return { url: item.href };
        if (item instanceof Response && !item.ok)
          fail('IO', `Cannot read '${item.url}': the server answered ${item.status}`);
        const stream = item instanceof Response ? (item.body ?? new Uint8Array(0)) : item;
        if (stream instanceof ReadableStream) portable.streams.push(stream);
        // Node clones a File as a Blob, and its name tells the format.
        return item instanceof File ? { blob: item, name: item.name } : portable.bytes(stream);
      };
      return Array.isArray(source) ? source.map(one) : one(source);
    };
    return this.#sendData('registerListingTable', name, pack, options);
  }

  /** Removes a table or a view, and says whether there was one. @example await remote.deregisterTable('t') */
  deregisterTable(name: string): Promise<boolean> {
    return this.#caller.call('deregisterTable', [name]);
  }

  /** The tables and views of the default schema. @example await remote.tableNames() */
  tableNames(): Promise<string[]> {
    return this.#caller.call('tableNames', []);
  }

  /** Calls one of the `calls` that `serve` was given. @example await remote.call('brush', { from, to }, { signal }) */
  call<Result = unknown>(
    name: string,
    argument?: unknown,
    options: Pick<ActionOptions, 'signal'> = {},
  ): Promise<Result> {
    return this.#caller.call('call', [name, argument], { signal: options.signal });
  }

  /** Ends the worker, or closes the port. Calls that are under way fail with `CANCELLED`. @example await remote.close() */
  close(): Promise<void> {
    return this.#caller.close();
  }

  /** The same as `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  listCatalog(): Promise<CatalogListing> {
    return this.#caller.call('listCatalog', []);
  }

  #statement<T>(method: string, text: SqlText, parameters: unknown, options: ActionOptions | undefined): Promise<T> {
    const optionsFollow = text instanceof SqlFragment && options === undefined && !Array.isArray(parameters);
    return optionsFollow
      ? send(this.#caller, method, [packSql(text), undefined], parameters as ActionOptions)
      : send(this.#caller, method, [packSql(text), parameters], options);
  }

  async #sendData<T>(
    method: string,
    name: string,
    pack: (portable: PortableData) => unknown,
    options: TransferOptions = {},
  ): Promise<T> {
    const { signal, transfer = false, ...rest } = requireObject('The options', options);
    if (typeof transfer !== 'boolean') rejectArgument('transfer', 'true or false', transfer);
    const portable = new PortableData();
    const settings = Object.entries(rest).map(([key, value]) => [
      key,
      key === 'schema' || key === 'types' ? portableTypes(value) : value,
    ]);
    const args = [name, pack(portable), Object.fromEntries(settings)];
    return this.#caller.call(method, args, {
      signal,
      transfer: [...portable.streams, ...(transfer ? portable.buffers : [])],
    });
  }
}

/**
 * Talks to a worker that calls `serve`. Calls may be made at once: they wait until it has started.
 * @example const remote = connect(new Worker(new URL('./engine.js', import.meta.url), { type: 'module' }));
 */
export function connect(worker: Endpoint): RemoteContext {
  if (!isChannel(worker)) rejectArgument('What is connected to', 'a Worker or a MessagePort', worker);
  return new RemoteContext(new Caller(worker));
}
