import { resolve } from 'node:path';
import type { PartialMessage, Plugin } from 'esbuild';
import { requireKnownOptions } from '../api/options.js';
import type { SessionContext } from '../api/session-context.js';
import { toQueryError } from '../runtime/errors.js';
import { declarationsOf } from './declarations.js';
import { writeOutput } from './link.js';
import { RUNTIME_PARENT } from './query-module.js';
import { compileSource, contextFor, readSqlSource, type SchemaOptions, SourceError } from './sources.js';

export interface PluginOptions extends SchemaOptions {
  /** Writes `top.sql.d.ts` beside each `top.sql`, so that TypeScript can check its importers. */
  readonly declarations?: boolean;
}

function messageOf(error: unknown): PartialMessage {
  if (!(error instanceof SourceError)) return { text: toQueryError(error).message };
  const { source, line = 1, column = 1, reason } = error;
  const lineText = source.text.split(/\r\n|\r|\n/)[line - 1] ?? '';
  // esbuild counts columns in bytes, from zero, and draws its own caret.
  const location = {
    file: source.file,
    line,
    column: Buffer.byteLength([...lineText].slice(0, column - 1).join('')),
    lineText,
  };
  return { text: error.line === undefined ? reason : reason.split('\n')[0], location };
}

/**
 * An esbuild plugin that compiles each imported `.sql` file. The queries of one build share one runtime.
 * @example await esbuild.build({ entryPoints: ['app.js'], bundle: true, plugins: [sinter({ schema: 'schema.sql' })] })
 */
export function sinter(options: PluginOptions = {}): Plugin {
  requireKnownOptions('the plugin', options, ['schema', 'functions', 'setup', 'declarations']);
  return {
    name: 'sinter',
    setup(build) {
      const schema = [options.schema ?? []]
        .flat()
        .map((file) => resolve(build.initialOptions.absWorkingDir ?? '', file));
      let context: Promise<SessionContext> | undefined;
      build.onStart(() => {
        context = undefined;
      });
      build.onLoad({ filter: /\.sql$/, namespace: 'file' }, async ({ path }) => {
        try {
          context ??= contextFor({ ...options, schema });
          const query = compileSource(await context, await readSqlSource(path));
          if (options.declarations) await writeOutput(`${path}.d.ts`, declarationsOf(new Map([['default', query]])));
          return { contents: query.source, loader: 'js', resolveDir: RUNTIME_PARENT, watchFiles: schema };
        } catch (error) {
          return { errors: [messageOf(error)], watchFiles: schema };
        }
      });
    },
  };
}
