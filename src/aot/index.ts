import { genericPlanOf } from '../api/ahead-of-time.js';
import { rejectArgument, requireObject } from '../api/arguments.js';
import { DataFrame } from '../api/data-frame.js';
import { requireKnownOptions } from '../api/options.js';
import { type Bundle, link, type OutputOptions } from './link.js';
import { type QueryModule, queryModule } from './query-module.js';
import { compileSource, contextFor, SCHEMA_OPTIONS, type SchemaOptions, within } from './sources.js';

export type { Bundle };

/** `schema`, `functions`, `keepCase` and `setup` serve queries that are SQL text. A DataFrame brings its own session. */
export interface BundleOptions extends OutputOptions, SchemaOptions {}

/**
 * Compiles queries into one self-contained ES module, which exports each under its key. A lone query is also the
 * default export. Only the tables' schemas go into it: their rows are passed to `run`.
 * @example await bundle({ top: dataFrame }, { outfile: 'top.mjs' })
 */
export async function bundle(
  queries: Readonly<Record<string, DataFrame | string>>,
  options: BundleOptions = {},
): Promise<Bundle> {
  requireKnownOptions('bundle', options, ['outfile', 'minify', ...SCHEMA_OPTIONS]);
  if (queries instanceof DataFrame) rejectArgument('The queries', 'an object such as { top: dataFrame }', queries);
  const context = await contextFor(options);
  const modules = Object.entries(requireObject('The queries', queries)).map(([name, query]): [string, QueryModule] => {
    if (typeof query === 'string') return [name, compileSource(context, { file: name, text: query })];
    if (!(query instanceof DataFrame)) rejectArgument(`Query '${name}'`, 'a DataFrame or SQL text', query);
    return [name, within({ file: name, text: '' }, () => queryModule(genericPlanOf(query)))];
  });
  return link(new Map(modules), options);
}
