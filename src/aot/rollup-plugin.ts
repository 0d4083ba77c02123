import { createRequire } from 'node:module';
import { dirname, normalize, resolve } from 'node:path';
import { RUNTIME_INDEX } from './query-module.js';
import { SourceError } from './sources.js';
import { checkPluginOptions, type PluginOptions, SqlModules } from './sql-modules.js';

export type { PluginOptions };

/** The part of Rollup's interface that is used, so that these declarations need neither Rollup nor Vite. */
export interface RollupPlugin {
  name: string;
  resolveId?(source: string, importer: string | undefined): { id: string; moduleSideEffects: false } | null;
  load(this: { addWatchFile(file: string): void }, id: string): Promise<{ code: string; map: { mappings: '' } } | null>;
}

/** @internal With a query, as in `top.sql?raw`, the file is another plugin's. */
export function loader(modules: () => SqlModules): RollupPlugin['load'] {
  return async function load(id) {
    if (!id.endsWith('.sql') || id.startsWith('\0')) return null;
    for (const file of [id, ...modules().schema]) this.addWatchFile(file);
    try {
      return { code: await modules().load(id, RUNTIME_INDEX), map: { mappings: '' } };
    } catch (error) {
      if (!(error instanceof SourceError) || error.line === undefined) throw error;
      const { source, line, column = 1 } = error;
      throw Object.assign(error, { id: source.file, loc: { file: source.file, line, column: column - 1 } });
    }
  };
}

/**
 * A Rollup plugin that compiles each imported `.sql` file. The queries of one build share one runtime.
 * @example export default { input: 'app.js', plugins: [sinter({ schema: 'schema.sql' })] }
 */
export function sinter(options: PluginOptions = {}): RollupPlugin {
  checkPluginOptions(options);
  const modules = new SqlModules(options, '');
  const runtime = new Set([normalize(RUNTIME_INDEX)]);
  return {
    name: 'sinter',
    // Rollup alone finds no package, and does not know that the runtime's files have no effects.
    resolveId(source, importer) {
      if (source === RUNTIME_INDEX) return { id: normalize(source), moduleSideEffects: false };
      if (importer === undefined || !runtime.has(importer)) return null;
      const id = source.startsWith('.') ? resolve(dirname(importer), source) : createRequire(importer).resolve(source);
      runtime.add(id);
      return { id, moduleSideEffects: false };
    },
    load: loader(() => modules),
  };
}
