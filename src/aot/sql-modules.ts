// What the plugins of all bundlers share: an imported `.sql` file becomes a module.

import { resolve } from 'node:path';
import { requireKnownOptions } from '../api/options.js';
import type { SessionContext } from '../api/session-context.js';
import { writeImportDeclarations } from './import-declarations.js';
import { compileSource, contextFor, readSqlSource, SCHEMA_OPTIONS, type SchemaOptions } from './sources.js';

export interface PluginOptions extends SchemaOptions {
  /** Writes declarations beside each `.sql` file, so that TypeScript can check its importers. */
  readonly declarations?: boolean;
}

export function checkPluginOptions(options: PluginOptions): void {
  requireKnownOptions('the plugin', options, [...SCHEMA_OPTIONS, 'declarations']);
}

export class SqlModules {
  /** Every query depends on these files, so a bundler must watch them. */
  readonly schema: string[];
  readonly #options: PluginOptions;
  #schemaText: string | undefined;
  #context: Promise<SessionContext> | undefined;

  /** Schema files are found from `root`. */
  constructor(options: PluginOptions, root: string) {
    this.#options = options;
    this.schema = [options.schema ?? []].flat().map((file) => resolve(root, file));
  }

  /** The module's source, which imports the runtime from `runtime`. */
  async load(file: string, runtime?: string): Promise<string> {
    const schemaText = JSON.stringify(await Promise.all(this.schema.map(readSqlSource)));
    if (!this.#context || schemaText !== this.#schemaText) {
      this.#schemaText = schemaText;
      this.#context = contextFor({ ...this.#options, schema: this.schema });
    }
    const query = compileSource(await this.#context, await readSqlSource(file));
    if (this.#options.declarations) await writeImportDeclarations(file, query);
    return query.source(runtime);
  }
}
