import { parse, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fail, QueryError } from '../runtime/errors.js';
import { link } from './link.js';
import type { QueryModule } from './query-module.js';
import { compileSource, contextFor, readSqlSource, type SchemaOptions } from './sources.js';

/** The arguments of `sinter compile` and `sinter types`. */
export interface FilesRequest {
  readonly inputs: readonly string[];
  readonly schema?: string;
  /** A JSON file of signatures, or a module that exports them. */
  readonly functions?: string;
  readonly keepCase?: boolean;
  readonly out: string;
}

/** `top-users.sql` is exported as `topUsers`. */
function exportName(file: string): string {
  return parse(file).name.replace(/[-. ]+(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** By their exported names. `*.sql` finds the schema too, which is no query. */
export function queryFiles({ inputs, schema }: FilesRequest): Map<string, string> {
  const files = new Map<string, string>();
  for (const file of inputs) {
    if (schema !== undefined && resolve(file) === resolve(schema)) continue;
    const name = exportName(file);
    if (files.has(name)) fail('PLAN', `${file} would be exported as '${name}', and so would an earlier file`);
    files.set(name, file);
  }
  return files;
}

async function readSignatures(file: string): Promise<SchemaOptions['functions']> {
  let signatures: unknown;
  try {
    if (/\.json$/i.test(file)) signatures = JSON.parse((await readSqlSource(file)).text);
    else signatures = await import(pathToFileURL(file).href).then((module) => module.functions ?? module.default);
  } catch (error) {
    if (error instanceof QueryError) throw error;
    throw new QueryError('IO', `Cannot read ${file}: ${(error as Error).message}`, { cause: error });
  }
  if (Array.isArray(signatures)) return signatures;
  return fail(
    'TYPE',
    `${file} must hold a list such as [{ "name": "shout", "args": ["VARCHAR"], "returns": "VARCHAR" }]`,
  );
}

export async function optionsOf({ schema, functions, keepCase }: FilesRequest): Promise<SchemaOptions> {
  return { schema, keepCase, functions: functions === undefined ? undefined : await readSignatures(functions) };
}

/** What `sinter compile` does. */
export async function compileFiles(request: FilesRequest & { readonly minify?: boolean }): Promise<void> {
  const context = await contextFor(await optionsOf(request));
  const queries = new Map<string, QueryModule>();
  for (const [name, file] of queryFiles(request)) queries.set(name, compileSource(context, await readSqlSource(file)));
  await link(queries, { outfile: request.out, minify: request.minify });
}
