import { loader, type RollupPlugin } from './rollup-plugin.js';
import { checkPluginOptions, type PluginOptions, SqlModules } from './sql-modules.js';

export type { PluginOptions };

export interface VitePlugin extends RollupPlugin {
  configResolved(config: { root: string }): void;
}

/**
 * A Vite plugin that compiles each imported `.sql` file. A change to one, or to the schema, is a hot update.
 * @example export default defineConfig({ plugins: [sinter({ schema: 'schema.sql' })] })
 */
export function sinter(options: PluginOptions = {}): VitePlugin {
  checkPluginOptions(options);
  let modules = new SqlModules(options, '');
  return {
    name: 'sinter',
    configResolved({ root }) {
      modules = new SqlModules(options, root);
    },
    load: loader(() => modules),
  };
}
