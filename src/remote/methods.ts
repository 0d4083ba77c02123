// What the worker does for each call. It imports none of the engine, which the page would otherwise load too.

import type { TableData } from '../api/extensions/table-provider.js';
import type { FileSource } from '../api/file-tables.js';
import type { ParameterInput, PreparedQuery } from '../api/prepared-query.js';
import type { SessionContext } from '../api/session-context.js';
import { SqlFragment, type SqlText } from '../api/sql-template.js';
import { fail, QueryError } from '../runtime/errors.js';
import type { PackedSql } from './protocol.js';
import type { ServeOptions } from './serve.js';

type Method = (signal: AbortSignal, ...args: never[]) => unknown;

const unpackSql = (packed: PackedSql): SqlText =>
  typeof packed === 'object' && packed?.pieces ? new SqlFragment(packed.pieces, packed.values) : (packed as string);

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

  async function toBytes(
    signal: AbortSignal,
    text: PackedSql,
    parameters: ParameterInput | undefined,
    format: string,
    sqlOptions: { timeout?: number },
    options: object,
  ): Promise<Uint8Array> {
    const frame = await context.sql(unpackSql(text), parameters, { ...sqlOptions, signal });
    // What has taken effect must not be reported as cancelled.
    const limits = frame.execution.outcome({}) ? {} : { signal, timeout: sqlOptions.timeout };
    return frame.toBytes(format, { ...options, ...limits });
  }

  return {
    query: (signal, text: PackedSql, parameters: ParameterInput, options: object) =>
      context.query(unpackSql(text) as string, parameters, { ...options, signal }),
    queryArrow: (signal, text: PackedSql, parameters: ParameterInput, options: object) =>
      toBytes(signal, text, parameters, 'arrow', options, { stream: true }),
    exec: (signal, script: PackedSql, options: object) => context.exec(unpackSql(script), { ...options, signal }),
    toBytes: (signal, text: PackedSql, format: string, { timeout, ...options }: { timeout?: number }) =>
      toBytes(signal, text, undefined, format, { timeout }, options),

    async prepare(_, text: PackedSql, options: object) {
      const query = await context.prepare(unpackSql(text), options);
      prepared.set(++handles, query);
      return [handles, query.parameters];
    },
    run: (signal, handle: number, parameters: ParameterInput, options: object) =>
      queryOf(handle).toArray(parameters, { ...options, signal }),
    async runArrow(signal, handle: number, parameters: ParameterInput, options: object) {
      const batches = await queryOf(handle).collect(parameters, { ...options, signal });
      return (await import('./write-arrow.js')).streamOf(batches);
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
