import { parse } from 'node:path';
import { fail } from '../runtime/errors.js';
import { link } from './link.js';
import type { QueryModule } from './query-module.js';
import { compileSource, contextFor, readSqlSource } from './sources.js';

export interface CompileRequest {
  readonly inputs: readonly string[];
  readonly schema?: string;
  readonly out: string;
  readonly minify?: boolean;
}

/** `top-users.sql` is exported as `topUsers`. */
function exportName(file: string): string {
  return parse(file).name.replace(/[-. ]+(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** What `sinter compile` does. */
export async function compileFiles({ inputs, schema, out, minify }: CompileRequest): Promise<void> {
  const context = await contextFor({ schema });
  const queries = new Map<string, QueryModule>();
  for (const file of inputs) {
    const name = exportName(file);
    if (queries.has(name)) fail('PLAN', `${file} would be exported as '${name}', and so would an earlier file`);
    queries.set(name, compileSource(context, await readSqlSource(file)));
  }
  await link(queries, { outfile: out, minify });
}
