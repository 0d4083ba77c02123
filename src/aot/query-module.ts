// One query as an ES module that imports its helpers from the runtime.

import { fileURLToPath } from 'node:url';
import { HELPER_MARK, js } from '../../codegen/code/code.js';
import { type GeneratedModule, generateModule } from '../../codegen/pipelines/module.js';
import { parametersReaderCode } from '../../codegen/values/plain.js';
import type { GenericPlan } from '../api/ahead-of-time.js';
import type { TableSource } from '../plan/table-source.js';
import { fail } from '../runtime/errors.js';
import { functionPicker, standaloneQuery } from '../runtime/index.js';
import type { ColumnDefinition, NamedType } from '../types/sql-type.js';
import { inlineSeries } from './inline-series.js';

/** The folder that a query module's import is resolved from: the built package, where this code runs too. */
export const RUNTIME_PARENT = fileURLToPath(new URL('.', import.meta.url));

export const RUNTIME_INDEX = `${RUNTIME_PARENT.replaceAll('\\', '/')}runtime/index.js`;

export interface TableUse {
  readonly source: TableSource;
  /** The positions of the columns that the query reads. */
  readonly positions: Set<number>;
}

export interface QueryModule {
  /** `runtime` is what it imports its helpers from. By default that is relative to `RUNTIME_PARENT`. */
  source(runtime?: string): string;
  readonly parameters: readonly NamedType[];
  readonly tables: readonly TableUse[];
  readonly functions: readonly (readonly [name: string, isAggregate: boolean])[];
  readonly result: readonly ColumnDefinition[];
}

function tablesOf({ parts }: GeneratedModule): TableUse[] {
  for (const { scan } of parts.streams) {
    fail(
      'PLAN',
      `A bundled query reads only tables that are passed to it, and '${scan.source.name}' is a file or a provider`,
    );
  }
  const tables = new Map<string, TableUse>();
  for (const { scan, positions } of parts.passedTables) {
    const { source } = scan;
    const table = tables.get(source.name) ?? { source, positions: new Set() };
    if (table.source !== source) {
      fail('PLAN', `Two tables are called '${source.name}', and a bundled query is passed its tables by name`);
    }
    for (const position of positions) table.positions.add(position);
    tables.set(source.name, table);
  }
  return [...tables.values()];
}

export function queryModule({ plan, parameters, schema }: GenericPlan): QueryModule {
  for (const { name, type } of parameters) {
    if (type.kind === 'null')
      fail('TYPE', `Nothing tells the type of parameter $${name}. Write CAST($${name} AS type).`);
  }
  const generated = generateModule(inlineSeries(plan), { generic: true, standalone: true });
  const tables = tablesOf(generated);
  const functions = [...generated.parts.externals].map(([name, value]) => [name, typeof value !== 'function'] as const);
  const [picker, picked] =
    functions.length === 0
      ? [js``, js``]
      : [
          js`const pickFunctions = /* @__PURE__ */ ${functionPicker}(${functions});`,
          js`, pickFunctions(options.functions)`,
        ];
  const pieces = js`const parametersOf = ${parametersReaderCode(parameters)};
const runQuery = /* @__PURE__ */ ${standaloneQuery}(createQuery);
${picker}
export default { run: (parameters, options = {}) => runQuery(parametersOf(parameters), options${picked}) };
`.text.split(HELPER_MARK);
  const helpers = new Set([...generated.helpers, ...pieces.filter((_, index) => index % 2 === 1)]);
  const source = (runtime = './runtime/index.js'): string =>
    `import { ${[...helpers].join(', ')} } from ${js`${runtime}`.text};\n\n${generated.importingSource}\n\n${pieces.join('')}`;
  return { source, parameters, tables, functions, result: schema };
}
