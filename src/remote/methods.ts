// What the worker does for each call. It imports none of the engine, which the page would otherwise load too.

import type { RecordBatch } from 'apache-arrow';
import type { TableData } from '../api/extensions/table-provider.js';
import type { FileSource } from '../api/file-tables.js';
import type { ParameterInput, PreparedQuery } from '../api/prepared-query.js';
import type { SessionContext } from '../api/session-context.js';
import { SqlFragment, type SqlText } from '../api/sql-template.js';
import type { SqlOptions } from '../api/statements/permissions.js';
import { fail, QueryError } from '../runtime/errors.js';
import type { PackedSql } from './protocol.js';
import type { ServeOptions } from './serve.js';

type Method = (signal: AbortSignal, ...args: never[]) => unknown;

const unpackSql = (packed: PackedSql): SqlText =>
  typeof packed === 'object' && packed?.pieces ? new SqlFragment(packed.pieces, packed.values) : (packed as string);

const arrowBytes = async (batches: RecordBatch[]): Promise<Uint8Array> =>
  (await import('./write-arrow.js')).streamOf(batches);

function unpackSource(item: unknown): unknown {
  if (Array.isArray(item)) return item.map(unpackSource);
  const { url, blob, name } = Object(item) as { url?: string; blob?: Blob; name: string };
  if (url) return new URL(url);
  return blob ? new File([blob], name) : item;
}

export function methodsOf(context: SessionContext, calls: NonNullable<ServeOptions['calls']>): Record<string, Method> {
  const prepared = new Map<number, PreparedQuery>();
  let handles = 0;
  const queryOf = (handle: number): PreparedQuery =>
    prepared.get(handle) ?? fail('PLAN', 'The prepared query is closed');

  /** Gives the limits for reading the result too: what has taken effect must not be reported as cancelled. */
  async function start(
    signal: AbortSignal,
    text: PackedSql,
    parameters: ParameterInput | undefined,
    options: SqlOptions,
  ) {
    const frame = await context.sql(unpackSql(text), parameters, { ...options, signal });
    return { frame, limits: frame.execution.outcome({}) ? {} : { signal, timeout: options.timeout } };
  }

  return {
    query: (signal, text: PackedSql, parameters: ParameterInput, options: object) =>
      context.query(unpackSql(text) as string, parameters, { ...options, signal }),
    async queryArrow(signal, text: PackedSql, parameters: ParameterInput, options: SqlOptions) {
      const { frame, limits } = await start(signal, text, parameters, options);
      return arrowBytes(await frame.collect(limits));
    },
    exec: (signal, script: PackedSql, options: object) => context.exec(unpackSql(script), { ...options, signal }),
    async toBytes(signal, text: PackedSql, format: string, { timeout, ...options }: SqlOptions) {
      const { frame, limits } = await start(signal, text, undefined, { timeout });
      return frame.toBytes(format, { ...options, ...limits });
    },

    async prepare(_, text: PackedSql, options: object) {
      const query = await context.prepare(unpackSql(text), options);
      prepared.set(++handles, query);
      return [handles, query.parameters];
    },
    run: (signal, handle: number, parameters: ParameterInput, options: object) =>
      queryOf(handle).toArray(parameters, { ...options, signal }),
    async runArrow(signal, handle: number, parameters: ParameterInput, options: object) {
      return arrowBytes(await queryOf(handle).collect(parameters, { ...options, signal }));
    },
    release: (_, handle: number) => prepared.delete(handle),

    registerTable: (_, name: string, data: TableData, options: object) => context.registerTable(name, data, options),
    append(_, name: string, data: TableData, options: object) {
      for (const option in options)
        fail('PLAN', `There is no option '${option}' for append. It takes signal, transfer.`);
      return context.append(name, data);
    },
    upsert: (_, name: string, data: TableData, options: object) => context.upsert(name, data, options),
    registerListingTable: (signal, name: string, source: unknown, options: object) =>
      context.registerListingTable(name, unpackSource(source) as FileSource, { ...options, signal }),
    deregisterTable: (_, name: string) => context.deregisterTable(name),
    listCatalog: () => context.listCatalog(),
    tableNames: () => context.tableNames(),

    async call(signal, name: string, argument: never) {
      if (!Object.hasOwn(calls, name)) fail('PLAN', `The worker has no call named '${name}'`);
      try {
        return await calls[name](argument, { signal });
      } catch (error) {
        if (error instanceof QueryError) throw error;
        return fail(
          signal.aborted ? 'CANCELLED' : 'EXECUTION',
          `${name} failed: ${(error as Error)?.message ?? error}`,
        );
      }
    },
  };
}
