import { fail } from '../../runtime/errors.js';
import type { Action, ObjectName } from '../../sql/statement.js';
import type { Relation } from '../../storage/catalog/catalog.js';
import { columnsNamed, type Row } from '../../storage/catalog/computed-table.js';
import {
  columnRows,
  namedFunctions,
  SYSTEM_TABLES,
  summaryOf,
  syntaxOf,
} from '../../storage/catalog/information-schema.js';
import { fullSettingName } from '../../storage/catalog/settings.js';
import { type ColumnDefinition, listType, UTF8 } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import type { SessionState } from '../session-state.js';

export type Show = Extract<Action, { kind: `show${string}` | 'describe' }>;

interface Listing {
  readonly schema: readonly ColumnDefinition[];
  readonly rows: readonly Row[];
}

function only({ schema, rows }: Listing, names: readonly string[]): Listing {
  const positions = names.map((name) => schema.findIndex((column) => column.name === name));
  return { schema: positions.map((at) => schema[at]), rows: rows.map((row) => positions.map((at) => row[at])) };
}

function showSetting(session: SessionState, name: string, verbose: boolean): Listing {
  const { schema } = SYSTEM_TABLES.df_settings;
  const rows = SYSTEM_TABLES.df_settings
    .rows(session)
    .filter((row) => name === 'all' || row[0] === fullSettingName(name));
  if (rows.length === 0) fail('PLAN', `There is no setting named '${name}'. SHOW ALL lists the settings.`);
  return verbose ? { schema, rows } : only({ schema, rows }, ['name', 'value']);
}

/** LIKE, by dynamic programming over the name, so that no pattern makes it backtrack. */
function matchesPattern(name: string, pattern: string): boolean {
  let reached = new Set([0]);
  for (const [token] of pattern.matchAll(/\\.|./gsu)) {
    const next = new Set<number>();
    for (const at of reached) {
      if (token === '%') for (let end = at; end <= name.length; end++) next.add(end);
      else if (at < name.length && (token === '_' || token.at(-1) === name[at])) next.add(at + 1);
    }
    reached = next;
  }
  return reached.has(name.length);
}

function showFunctions(session: SessionState, pattern = '%'): Listing {
  const texts = listType(UTF8);
  return {
    schema: columnsNamed(
      'function_name',
      'return_type',
      ['parameters', texts],
      ['parameter_types', texts],
      'function_type',
      'description',
      'syntax_example',
    ),
    rows: namedFunctions(session.functions)
      .filter(([name]) => matchesPattern(name, pattern))
      .map(([name, definition]) => {
        const { parameters, kind } = definition;
        return [name, null, parameters, null, kind.toUpperCase(), summaryOf(definition), syntaxOf(name, definition)];
      }),
  };
}

const relationNamed = (session: SessionState, name: ObjectName): Relation =>
  session.catalog.find(name) ?? session.findRelation(name) ?? session.catalog.notFound('Table', name);

/** The result of SHOW or DESCRIBE. */
export function show(session: SessionState, statement: Show): Listing {
  switch (statement.kind) {
    case 'showSetting':
      return showSetting(session, statement.name, statement.verbose);
    case 'showTables':
      return { schema: SYSTEM_TABLES.tables.schema, rows: SYSTEM_TABLES.tables.rows(session) };
    case 'showFunctions':
      return showFunctions(session, statement.pattern);
    case 'showColumns': {
      const rows = columnRows(session.catalog.resolve(statement.name), relationNamed(session, statement.name));
      const listing = { schema: SYSTEM_TABLES.columns.schema, rows };
      const brief = ['table_catalog', 'table_schema', 'table_name', 'column_name', 'data_type', 'is_nullable'];
      return statement.full ? listing : only(listing, brief);
    }
    case 'showCreate': {
      const { definition = null } = relationNamed(session, statement.name);
      return { schema: SYSTEM_TABLES.views.schema, rows: [[...session.catalog.resolve(statement.name), definition]] };
    }
    case 'describe':
      return {
        schema: columnsNamed('column_name', 'data_type', 'is_nullable'),
        rows: statement.columns.map(({ name, type, nullable }) => [name, typeName(type), nullable ? 'YES' : 'NO']),
      };
  }
}
