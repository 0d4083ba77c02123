// Joins query modules and the runtime helpers that they use into one file.

import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { fail, QueryError } from '../runtime/errors.js';
import { declarationsOf, exportStatement } from './declarations.js';
import { type QueryModule, RUNTIME_PARENT } from './query-module.js';

export interface OutputOptions {
  /** Ends in `.mjs` or `.js`. The declaration file is written beside it. Without it, nothing is written. */
  readonly outfile?: string;
  /** True unless said. */
  readonly minify?: boolean;
}

export interface Bundle {
  /** An ES module that imports nothing. */
  readonly code: string;
  readonly declarations: string;
}

async function linkCode(queries: ReadonlyMap<string, QueryModule>, minify: boolean): Promise<string> {
  const modules = [...queries.values()];
  const plugin: Plugin = {
    name: 'queries',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^query:/ }, ({ path }) => ({ path: path.slice('query:'.length), namespace: 'query' }));
      onLoad({ filter: /./, namespace: 'query' }, ({ path }) => ({
        contents: modules[Number(path)].source(),
        resolveDir: RUNTIME_PARENT,
      }));
    },
  };
  const imports = modules.map((_, index) => `import query${index} from 'query:${index}';\n`);
  const { outputFiles } = await build({
    stdin: { contents: imports.join('') + exportStatement([...queries.keys()]) },
    absWorkingDir: RUNTIME_PARENT,
    plugins: [plugin],
    bundle: true,
    format: 'esm',
    platform: 'browser',
    minify,
    write: false,
    logLevel: 'silent',
  });
  return outputFiles[0].text;
}

export async function writeOutput(path: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
  } catch (error) {
    throw new QueryError('IO', `Cannot write ${path}: ${(error as Error).message}`, { cause: error });
  }
}

export async function link(
  queries: ReadonlyMap<string, QueryModule>,
  { outfile, minify = true }: OutputOptions,
): Promise<Bundle> {
  if (queries.size === 0) fail('PLAN', 'There is no query to bundle');
  if (outfile !== undefined && !/\.m?js$/.test(outfile))
    fail('PLAN', `A bundle is an ES module, so '${outfile}' must end in .mjs or .js`);
  const bundle = { code: await linkCode(queries, minify), declarations: declarationsOf(queries) };
  if (outfile !== undefined) {
    await writeOutput(outfile, bundle.code);
    await writeOutput(outfile.replace(/\.(m?)js$/, '.d.$1ts'), bundle.declarations);
  }
  return bundle;
}
