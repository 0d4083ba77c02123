import type { FunctionDefinition } from '../../functions/definition.js';
import type { FunctionRegistry } from '../../functions/registry.js';
import { fieldsOf } from '../../plan/plan-tree.js';
import { formatExpr } from '../../plan/print/format-expr.js';
import type { Value } from '../../runtime/value.js';
import { BOOLEAN, type ColumnDefinition, type SqlType, UINT8, UINT64 } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { type Catalog, type FullName, INFORMATION_SCHEMA, type Relation } from './catalog.js';
import { columnsNamed, computedTable, type Row } from './computed-table.js';
import type { Settings } from './settings.js';

/** What the information schema tells of. */
export interface Subject {
  readonly catalog: Catalog;
  readonly settings: Settings;
  readonly functions: FunctionRegistry;
}

interface SystemTable {
  readonly schema: readonly ColumnDefinition[];
  rows(subject: Subject): Row[];
}

const TABLE = ['table_catalog', 'table_schema', 'table_name'];
const SPECIFIC = ['specific_catalog', 'specific_schema', 'specific_name'];
const MANTISSA_BITS = { 16: 11, 32: 24, 64: 53 };

export function columnsOfRelation(relation: Relation): readonly ColumnDefinition[] {
  return relation.kind === 'view' ? fieldsOf(relation.plan) : relation.source.schema;
}

function mostBytes(type: SqlType): Value {
  if (type.kind !== 'string' && type.kind !== 'binary') return null;
  return type.layout === 'plain' ? 2 ** 31 - 1 : type.layout === 'large' ? 2n ** 63n - 1n : null;
}

function precisionRadixAndScale(type: SqlType): Value[] {
  if (type.kind === 'int') return [type.bits, 2, null];
  if (type.kind === 'float') return [MANTISSA_BITS[type.bits], 2, null];
  return type.kind === 'decimal' ? [type.precision, 10, type.scale < 0 ? null : type.scale] : [null, null, null];
}

/** The rows of `information_schema.columns` for one table or view. */
export function columnRows(table: FullName, relation: Relation): Row[] {
  return columnsOfRelation(relation).map(({ name, type, nullable }, position) => {
    const fallback = relation.kind === 'table' ? relation.defaults?.[position] : undefined;
    const described = [name, position, fallback ? formatExpr(fallback) : null, nullable ? 'YES' : 'NO', typeName(type)];
    return [...table, ...described, null, mostBytes(type), ...precisionRadixAndScale(type), null, null];
  });
}

/** Each function under each of its names. */
export function namedFunctions(functions: FunctionRegistry): [string, FunctionDefinition][] {
  return functions
    .all()
    .flatMap((definition) =>
      [definition.name, ...(definition.aliases ?? [])].map((name): [string, FunctionDefinition] => [name, definition]),
    )
    .filter(([name, definition]) => /^\w/.test(name) && functions.find(definition.kind, name) === definition)
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
}

let summaries: Readonly<Record<string, string>> | undefined;

export async function loadSummaries(): Promise<void> {
  summaries ??= (await import('./generated/summaries.js')).SUMMARIES;
}

/** A built-in function's is known after `loadSummaries`. */
export const summaryOf = ({ kind, name, summary }: FunctionDefinition): string | null =>
  summary || (summaries?.[`${kind} ${name}`] ?? null);

export const syntaxOf = (name: string, { parameters }: FunctionDefinition): string =>
  `${name}(${parameters.join(', ')})`;

export const SYSTEM_TABLES = {
  tables: {
    schema: columnsNamed(...TABLE, 'table_type'),
    rows: ({ catalog, settings }): Row[] => [
      ...[...catalog.relations()].map(([name, { kind }]) => [...name, kind === 'view' ? 'VIEW' : 'BASE TABLE']),
      ...(settings.get('catalog.information_schema') ? catalog.catalogNames() : []).flatMap((name) =>
        Object.keys(SYSTEM_TABLES).map((table) => [name, INFORMATION_SCHEMA, table, 'VIEW']),
      ),
    ],
  },
  views: {
    schema: columnsNamed(...TABLE, 'definition'),
    rows: ({ catalog }) => [...catalog.relations()].map(([name, { definition }]) => [...name, definition ?? null]),
  },
  columns: {
    schema: columnsNamed(
      ...TABLE,
      'column_name',
      ['ordinal_position', UINT64],
      'column_default',
      'is_nullable',
      'data_type',
      ['character_maximum_length', UINT64],
      ['character_octet_length', UINT64],
      ['numeric_precision', UINT64],
      ['numeric_precision_radix', UINT64],
      ['numeric_scale', UINT64],
      ['datetime_precision', UINT64],
      'interval_type',
    ),
    rows: ({ catalog }) => [...catalog.relations()].flatMap(([name, relation]) => columnRows(name, relation)),
  },
  df_settings: {
    schema: columnsNamed('name', 'value', 'description'),
    rows: ({ settings }) => settings.rows().map(({ name, value, description }) => [name, value, description]),
  },
  schemata: {
    schema: columnsNamed(
      'catalog_name',
      'schema_name',
      'schema_owner',
      ...['catalog', 'schema', 'name'].map((part) => `default_character_set_${part}`),
      'sql_path',
    ),
    rows: ({ catalog }) =>
      catalog
        .catalogNames()
        .flatMap((name) => catalog.schemaNames(name).map((schema) => [name, schema, null, null, null, null, null])),
  },
  // A function's types are decided by code, not by a list of signatures, so `data_type` is NULL in these two.
  routines: {
    schema: columnsNamed(
      ...SPECIFIC,
      ...['catalog', 'schema', 'name', 'type'].map((part) => `routine_${part}`),
      ['is_deterministic', BOOLEAN],
      'data_type',
      'function_type',
      'description',
      'syntax_example',
    ),
    rows: ({ catalog, functions }) =>
      namedFunctions(functions).map(([name, definition]) => {
        const fullName = catalog.resolve([name]);
        const isDeterministic = definition.kind !== 'scalar' || (definition.volatility ?? 'immutable') === 'immutable';
        const described = [definition.kind.toUpperCase(), summaryOf(definition), syntaxOf(name, definition)];
        return [...fullName, ...fullName, 'FUNCTION', isDeterministic, null, ...described];
      }),
  },
  parameters: {
    schema: columnsNamed(
      ...SPECIFIC,
      ['ordinal_position', UINT64],
      'parameter_mode',
      'parameter_name',
      'data_type',
      'parameter_default',
      ['is_variadic', BOOLEAN],
      ['rid', UINT8],
    ),
    rows: ({ catalog, functions }) =>
      namedFunctions(functions).flatMap(([name, { parameters }]) =>
        parameters.map((parameter, index) => {
          const described = [index + 1, 'IN', parameter.replace(/[.?]/g, ''), null, null, parameter.includes('...'), 0];
          return [...catalog.resolve([name]), ...described];
        }),
      ),
  },
} satisfies Record<string, SystemTable>;

/** One of the tables of the information schema, if the name is one's and the schema is turned on. */
export function findSystemTable(subject: Subject, [catalog, schema, table]: FullName): Relation | undefined {
  const name = table.toLowerCase();
  if (schema !== INFORMATION_SCHEMA || !Object.hasOwn(SYSTEM_TABLES, name)) return undefined;
  if (!subject.settings.get('catalog.information_schema') || !subject.catalog.catalogNames().includes(catalog)) {
    return undefined;
  }
  const found: SystemTable = SYSTEM_TABLES[name as keyof typeof SYSTEM_TABLES];
  const source = computedTable(name, found.schema, () => found.rows(subject));
  return { kind: 'table', source: { ...source, sql: () => `${INFORMATION_SCHEMA}.${name}` } };
}
