// Reads schemas and queries, and ties each mistake in them to its place.

import { readFile } from 'node:fs/promises';
import { declareTables, genericPlanOfSql } from '../api/ahead-of-time.js';
import type { Udf } from '../api/extensions/user-functions.js';
import { SessionContext } from '../api/session-context.js';
import { fail, QueryError, toQueryError } from '../runtime/errors.js';
import { type QueryModule, queryModule } from './query-module.js';

export interface SchemaOptions {
  /** The path of a file of CREATE TABLE statements, or several paths. */
  readonly schema?: string | readonly string[];
  /** The scalar functions that the queries call. The functions themselves are passed to `run`, by name. */
  readonly functions?: readonly Omit<Udf, 'fn'>[];
  /** Unquoted names keep their capitals, as in a SessionContext. */
  readonly keepCase?: boolean;
  /** Called first, to register anything else that the queries use: tables (for their schemas), aggregates, rules. */
  readonly setup?: (context: SessionContext) => unknown;
}

export const SCHEMA_OPTIONS = ['schema', 'functions', 'keepCase', 'setup'];

export interface SqlSource {
  /** A path, or whatever else names the text in an error. */
  readonly file: string;
  readonly text: string;
}

/** Its message begins with `file:line:column`. */
export class SourceError extends QueryError {
  readonly source: SqlSource;
  readonly reason: string;

  constructor(source: SqlSource, cause: QueryError) {
    const { code, line, column, message } = cause;
    super(code, `${source.file}${line === undefined ? '' : `:${line}:${column}`}: ${message}`, { cause });
    Object.assign(this, { line, column });
    this.source = source;
    this.reason = message;
  }
}

export function within<Result>(source: SqlSource, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new SourceError(source, toQueryError(error));
  }
}

export async function readSqlSource(file: string): Promise<SqlSource> {
  try {
    const bytes = await readFile(file);
    const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
    return { file, text: new TextDecoder(encoding, { fatal: true }).decode(bytes) };
  } catch (error) {
    throw new QueryError('IO', `Cannot read ${file}: ${(error as Error).message}`, { cause: error });
  }
}

/** With `readsFiles`, the schema may hold CREATE EXTERNAL TABLE. */
export async function contextFor(
  { schema = [], functions = [], keepCase, setup }: SchemaOptions,
  { readsFiles = false } = {},
): Promise<SessionContext> {
  const context = new SessionContext({ keepCase });
  await setup?.(context);
  for (const declared of functions) {
    // Being immutable would have the planner call it, and there is nothing to call yet.
    const volatility = declared.volatility === 'immutable' ? 'stable' : declared.volatility;
    context.registerUdf({ ...declared, volatility, fn: () => fail('INTERNAL', `${declared.name} is only declared`) });
  }
  for (const file of [schema].flat()) {
    const source = await readSqlSource(file);
    await declareTables(source.text, context, readsFiles).catch((error) => {
      throw new SourceError(source, toQueryError(error));
    });
  }
  return context;
}

export function compileSource(context: SessionContext, source: SqlSource): QueryModule {
  return within(source, () => queryModule(genericPlanOfSql(context, source.text)));
}
