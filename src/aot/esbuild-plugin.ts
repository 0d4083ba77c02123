import type { PartialMessage, Plugin } from 'esbuild';
import { toQueryError } from '../runtime/errors.js';
import { RUNTIME_PARENT } from './query-module.js';
import { SourceError } from './sources.js';
import { checkPluginOptions, type PluginOptions, SqlModules } from './sql-modules.js';

export type { PluginOptions };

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
  checkPluginOptions(options);
  return {
    name: 'sinter',
    setup(build) {
      let modules: SqlModules;
      build.onStart(() => {
        modules = new SqlModules(options, build.initialOptions.absWorkingDir ?? '');
      });
      build.onLoad({ filter: /\.sql$/, namespace: 'file' }, async ({ path }) => {
        const watchFiles = modules.schema;
        try {
          return { contents: await modules.load(path), loader: 'js', resolveDir: RUNTIME_PARENT, watchFiles };
        } catch (error) {
          return { errors: [messageOf(error)], watchFiles };
        }
      });
    },
  };
}
