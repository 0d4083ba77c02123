// CREATE statements.

import { bindExpr } from '../plan/builder/bind-expr.js';
import { coerce } from '../plan/builder/casts.js';
import { failAt, within } from '../plan/builder/place.js';
import { relabel, requireFewColumns } from '../plan/builder/projection.js';
import { hasSubquery } from '../plan/builder/renumber.js';
import { type Scope, scopeOver } from '../plan/builder/scope.js';
import { alias } from '../plan/builder/steps.js';
import { suggestion } from '../plan/builder/suggestion.js';
import type { Expr } from '../plan/expr.js';
import type { LogicalPlan } from '../plan/plan.js';
import { fieldsOf } from '../plan/plan-tree.js';
import { fail } from '../runtime/errors.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import { planRowsFor } from './bind-change.js';
import { readFileClauses } from './file-clauses.js';
import type {
  ColumnDefinitionContext,
  CreateContext,
  CreateExternalTableContext,
  CreateTableContext,
  ExprContext,
  TableElementsContext,
} from './generated/SqlParser.js';
import { placeOf, readName, readNames, readObjectName, wordOf } from './lexemes.js';
import { readExpr } from './precedence.js';
import { readType } from './read-type.js';
import type { Reader } from './reader.js';
import type { Action, Constraint, CreateTable, ObjectName } from './statement.js';

type Shape = Pick<CreateTable, 'columns' | 'defaults' | 'constraints'>;
type Creation = Pick<CreateTable, 'name' | 'orReplace' | 'ifNotExists'>;

function positionIn(columns: readonly { readonly name: string }[], name: string): number {
  const position = columns.findIndex((column) => column.name === name);
  return position >= 0
    ? position
    : fail(
        'PLAN',
        `No column named '${name}'.${suggestion(
          name,
          columns.map((column) => column.name),
        )}`,
      );
}

function bindDefault(context: ExprContext, { type }: ColumnDefinition, reader: Reader, scope: Scope): Expr {
  return within(placeOf(context), () => {
    const expr = bindExpr(readExpr(context, reader), scopeOver(scope, [], 'DEFAULT'));
    return hasSubquery(expr) ? fail('PLAN', 'DEFAULT cannot hold a subquery') : coerce(scope.binder, expr, type);
  });
}

function readColumn(context: ColumnDefinitionContext, { context: { settings } }: Reader): ColumnDefinition {
  const nullable = !context.columnOption().some((option) => option.NOT());
  return { name: readName(context.name(), settings), type: readType(context.type(), settings), nullable };
}

/** `inferred` stands for the columns if the list has only constraints. */
function readConstraints(
  context: TableElementsContext | null,
  columns: readonly ColumnDefinition[],
  reader: Reader,
): Constraint[] {
  let position = -1;
  return (context?.tableElement() ?? []).flatMap((element): Constraint[] => {
    const column = element.columnDefinition();
    if (column) position++;
    const constraint = element.tableConstraint();
    const declarations = column?.columnOption() ?? (constraint ? [constraint] : []);
    return declarations.flatMap((declaration) =>
      within(placeOf(declaration), (): Constraint[] => {
        if (declaration.CHECK() || declaration.reference())
          fail('PLAN', 'A table can have only PRIMARY KEY, UNIQUE and NOT NULL constraints');
        if (!declaration.PRIMARY() && !declaration.UNIQUE()) return [];
        const names = constraint && readNames(constraint.names(), reader.context.settings);
        return [
          {
            kind: declaration.PRIMARY() ? 'primaryKey' : 'unique',
            columns: names?.map((name) => positionIn(columns, name)) ?? [position],
          },
        ];
      }),
    );
  });
}

function requireDifferentNames(names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) fail('PLAN', `Two columns are named '${name}': give one another name`);
    seen.add(name);
  }
}

function readColumns(context: TableElementsContext | null, reader: Reader, scope: Scope): Omit<Shape, 'constraints'> {
  const definitions = (context?.tableElement() ?? []).flatMap((element) => element.columnDefinition() ?? []);
  requireFewColumns(definitions.length);
  const columns = definitions.map((definition) => readColumn(definition, reader));
  requireDifferentNames(columns.map(({ name }) => name));
  const defaults = definitions.map((definition, position) => {
    const expr = definition
      .columnOption()
      .find((option) => option.DEFAULT())
      ?.expr();
    return expr ? bindDefault(expr, columns[position], reader, scope) : undefined;
  });
  return { columns, defaults };
}

function namedAfter(query: LogicalPlan, name: ObjectName, columnNames?: readonly string[]): LogicalPlan {
  requireDifferentNames(columnNames ?? fieldsOf(query).map((field) => field.name));
  return alias(query, name, columnNames);
}

/** A table that takes its columns from a query. */
export function tableFromPlan(creation: Creation, query: LogicalPlan): CreateTable {
  const plan = namedAfter(query, creation.name);
  const columns = fieldsOf(plan).map(({ name, type, nullable }) => ({ name, type, nullable }));
  return { kind: 'createTable', ...creation, columns, defaults: [], constraints: [], plan };
}

function bindTable(context: CreateTableContext, creation: Creation, reader: Reader, scope: Scope): CreateTable {
  const [elements, query] = [context.tableElements(), context.query()];
  const shape = readColumns(elements, reader, scope);
  let table: Omit<CreateTable, 'constraints'> = { kind: 'createTable', ...creation, ...shape };
  if (query && shape.columns.length === 0) table = tableFromPlan(creation, reader.planQuery(query, reader, scope));
  else if (query) {
    const rows = planRowsFor(query, shape.columns, shape.defaults, reader, scope);
    table = { ...table, plan: relabel(rows, (field, position) => ({ ...field, name: shape.columns[position].name })) };
  }
  return { ...table, constraints: readConstraints(elements, table.columns, reader) };
}

function bindExternalTable(
  context: CreateExternalTableContext,
  creation: Creation,
  reader: Reader,
  scope: Scope,
): Action {
  const declared = readColumns(context.tableElements(), reader, scope);
  const { format, locations, partitionColumns, ...clauses } = readFileClauses(context.fileClause(), reader);
  if (format === undefined) fail('SYNTAX', 'CREATE EXTERNAL TABLE needs STORED AS');
  if (locations.length === 0) fail('SYNTAX', 'CREATE EXTERNAL TABLE needs LOCATION');
  const columns = [...declared.columns, ...partitionColumns];
  requireDifferentNames(columns.map(({ name }) => name));
  if (columns.length > 0) for (const name of [...clauses.partitionBy, ...clauses.orderedBy]) positionIn(columns, name);
  const constraints = readConstraints(context.tableElements(), columns, reader);
  const unbounded = context.UNBOUNDED() !== null;
  return {
    kind: 'createExternalTable',
    ...creation,
    ...clauses,
    columns,
    defaults: declared.defaults,
    constraints,
    format,
    locations,
    unbounded,
  };
}

export function bindCreate(context: CreateContext, definition: string, reader: Reader, scope: Scope): Action {
  const { settings } = reader.context;
  const [table, external, view, namespace] = [
    context.createTable(),
    context.createExternalTable(),
    context.createView(),
    context.createNamespace(),
  ];
  const created = (table ?? external ?? view ?? namespace) as CreateTableContext;
  const name: ObjectName = readObjectName(created.objectName(), settings);
  const creation = { name, orReplace: context.REPLACE() !== null, ifNotExists: created.ifNotExists() !== null };
  if (creation.orReplace && creation.ifNotExists) fail('PLAN', 'OR REPLACE and IF NOT EXISTS cannot stand together');
  if (table) return bindTable(table, creation, reader, scope);
  if (external) return bindExternalTable(external, creation, reader, scope);
  if (view) {
    const plan = namedAfter(reader.planQuery(view.query(), reader, scope), name, readNames(view.names(), settings));
    return { kind: 'createView', ...creation, plan, definition };
  }
  const word = (namespace as NonNullable<typeof namespace>).WORD();
  if (wordOf(word) !== 'schema' && wordOf(word) !== 'database')
    failAt(word.symbol.start, 'SYNTAX', 'Expected TABLE, VIEW, SCHEMA or DATABASE');
  return {
    kind: wordOf(word) === 'schema' ? 'createSchema' : 'createDatabase',
    name,
    ifNotExists: creation.ifNotExists,
  };
}
