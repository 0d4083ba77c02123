import { join } from 'node:path';
import { RUNTIME_INDEX, RUNTIME_PARENT } from './query-module.js';
import { checkPluginOptions, type PluginOptions, SqlModules } from './sql-modules.js';
import type { LoaderOptions } from './webpack-loader.js';

export type { PluginOptions };

/** The part of webpack's interface that is used, so that these declarations do not need webpack. */
export interface WebpackPlugin {
  apply(compiler: { context: string; options: { module: { rules: unknown[] } } }): void;
}

/**
 * A webpack plugin that compiles each imported `.sql` file. The queries of one build share one runtime.
 * @example module.exports = { plugins: [sinter({ schema: 'schema.sql' })] }
 */
export function sinter(options: PluginOptions = {}): WebpackPlugin {
  checkPluginOptions(options);
  return {
    apply(compiler) {
      const modules = new SqlModules(options, compiler.context);
      const loaderOptions: LoaderOptions = {
        files: modules.schema,
        // webpack's cache on disk cannot tell that an option has changed.
        isCacheable: options.setup === undefined && options.functions === undefined && !options.keepCase,
        load: (file) => modules.load(file, RUNTIME_INDEX),
      };
      compiler.options.module.rules.push({
        test: /\.sql$/,
        resourceQuery: /^$/,
        type: 'javascript/esm',
        use: [{ loader: join(RUNTIME_PARENT, 'webpack-loader.cjs'), options: loaderOptions }],
      });
    },
  };
}
