import { fail } from '../../runtime/errors.js';
import type { Action, CreateExternalTable, CreateTable, CreateView } from '../../sql/statement.js';
import type { Catalog, Relation } from '../../storage/catalog/catalog.js';
import { MemoryTable } from '../../storage/memory-table.js';
import type { Execution } from '../execution.js';
import { openTable, withinLimits } from '../file-tables.js';
import { type ActionOptions, throwIfAborted } from '../options.js';
import type { SessionState } from '../session-state.js';
import { requireNoNulls } from './commit.js';

type Creation = CreateTable | CreateExternalTable | CreateView;

/** False if IF NOT EXISTS applies. */
export function mayCreate(catalog: Catalog, { name, orReplace, ifNotExists }: Creation): boolean {
  if (orReplace && ifNotExists) fail('PLAN', 'OR REPLACE and IF NOT EXISTS cannot be used together');
  catalog.requireSchemaOf(name);
  const existing = catalog.find(name);
  if (!existing || orReplace) return true;
  return ifNotExists
    ? false
    : fail('PLAN', `${existing.kind === 'view' ? 'View' : 'Table'} '${name.join('.')}' already exists`);
}

/** The name is checked before the work and after it, since another statement may have taken it meanwhile. */
export async function create(catalog: Catalog, creation: Creation, make: () => Promise<Relation>): Promise<void> {
  if (!mayCreate(catalog, creation)) return;
  const relation = await make();
  if (mayCreate(catalog, creation)) catalog.put(creation.name, relation);
}

export async function makeTable(
  { name, columns, defaults, constraints }: CreateTable,
  rows: Execution | undefined,
  options: ActionOptions,
): Promise<Relation> {
  const batches = (await rows?.batches(options)) ?? [];
  const source = new MemoryTable(name[name.length - 1], columns);
  for (const batch of batches) requireNoNulls(source.name, columns, batch);
  source.append(batches);
  return { kind: 'table', source, defaults, constraints };
}

export async function makeExternalTable(
  session: SessionState,
  statement: CreateExternalTable,
  definition: string,
  limits: ActionOptions,
): Promise<Relation> {
  const { name, columns, locations, format, options, partitionBy } = statement;
  const source = await withinLimits(limits, (signal) =>
    openTable(session, {
      signal,
      source: locations.length === 1 ? locations[0] : locations,
      name: name[name.length - 1],
      format,
      options,
      schema: columns.length > 0 ? columns : undefined,
      partitionBy: partitionBy.length > 0 ? partitionBy.map((column) => ({ name: column })) : undefined,
      external: true,
    }),
  );
  throwIfAborted(limits.signal);
  const positions = new Map(source.schema.map((column, position) => [column.name, position]));
  for (const column of statement.orderedBy) {
    if (!positions.has(column)) fail('PLAN', `WITH ORDER names '${column}', which is no column of '${source.name}'`);
  }
  // Partition columns have moved to the end.
  const declared = new Map(columns.map((column, position) => [column.name, position]));
  const defaults = source.schema.map((column) => statement.defaults[declared.get(column.name) ?? -1]);
  const constraints = statement.constraints.map((constraint) => ({
    ...constraint,
    columns: constraint.columns.map((position) => positions.get(columns[position].name) as number),
  }));
  return { kind: 'table', source, defaults, constraints, definition };
}

export function drop(
  session: SessionState,
  { object, name, ifExists, cascade }: Extract<Action, { kind: 'drop' }>,
): void {
  const { catalog } = session;
  const written = name.join('.');
  if (object === 'schema') catalog.dropSchema(name, ifExists, cascade);
  else if (object === 'database') catalog.dropCatalog(written, ifExists, cascade);
  else if (object === 'function') {
    if (!session.removeFunction(written) && !ifExists) fail('PLAN', `No function named '${written}' is registered`);
  } else {
    const kind = catalog.find(name)?.kind;
    if (kind === object) catalog.remove(name);
    else if (ifExists) return;
    else if (kind) fail('PLAN', `'${written}' is a ${kind}, not a ${object}. Use DROP ${kind.toUpperCase()}.`);
    else catalog.notFound(object === 'view' ? 'View' : 'Table', name);
  }
}
