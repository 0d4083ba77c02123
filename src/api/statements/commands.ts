// Runs the statements that neither are queries nor change rows. It is loaded, with their binders, when the first comes.

import { evaluateConstants } from '../../execution/constants.js';
import { writeFiles } from '../../formats/index.js';
import { castTo } from '../../plan/builder/index.js';
import { fail, QueryError } from '../../runtime/errors.js';
import type { Value } from '../../runtime/value.js';
import type { Action, Statement } from '../../sql/statement.js';
import { loadSummaries } from '../../storage/catalog/information-schema.js';
import type { Executable } from '../executable.js';
import { Execution, type ParameterValues } from '../execution.js';
import { withinLimits } from '../file-tables.js';
import { withNeededValues } from '../parameter-values.js';
import type { SessionState } from '../session-state.js';
import type { BoundStatement } from '../template.js';
import { requireMemoryTable, rowsChanged } from './commit.js';
import { create, drop, makeExternalTable, makeTable } from './definitions.js';
import { actionOptions, execute, type Invocation } from './execute.js';
import { explain } from './explain.js';
import { show } from './show.js';

export * as binders from '../../sql/bind-command.js';

export async function runCommand(
  invocation: Invocation,
  { statement, executable }: BoundStatement,
  parameters?: ParameterValues,
): Promise<Execution> {
  const { session } = invocation;
  const options = actionOptions(invocation.options);
  const rows = (): Execution => new Execution(session, executable as Executable, parameters);
  // A later scan of the information schema may be synchronous, and could not wait for them.
  if (statement.kind === 'showFunctions' || (statement.kind === 'set' && /information_schema/i.test(statement.name)))
    await loadSummaries();

  switch (statement.kind) {
    case 'explain':
      return explainStatement(session, statement, parameters);
    case 'truncate': {
      const table = requireMemoryTable(statement.table.source, 'truncate');
      const { rowCount } = table.current();
      table.replace([]);
      rowsChanged(session);
      return Execution.ofCount(session, rowCount);
    }
    case 'copy': {
      const { path, format, partitionBy } = statement;
      const source = rows();
      const request = {
        path,
        format,
        schema: source.schema,
        partitionBy,
        options: statement.options,
      };
      const write = (signal?: AbortSignal) =>
        writeFiles(source.rowsToWrite(options), { ...request, signal }, session.files);
      return Execution.ofCount(session, await withinLimits(options, write));
    }
    case 'execute':
      return execute(invocation, ...resolveExecute(session, statement));
    case 'showSetting':
    case 'showTables':
    case 'showFunctions':
    case 'showColumns':
    case 'showCreate':
    case 'describe': {
      const listing = show(session, statement);
      return Execution.ofRows(session, listing.schema, listing.rows);
    }
    case 'createTable':
      await create(session.catalog, statement, () => makeTable(statement, executable && rows(), options));
      break;
    case 'createExternalTable':
      await create(session.catalog, statement, () =>
        makeExternalTable(session, statement, invocation.text.trim().replace(/;$/, ''), options),
      );
      break;
    case 'createView': {
      if (!parameters) fail('PLAN', `Parameter $${statement.parameters[0].name} of the view has no value`);
      const { definition } = statement;
      await create(session.catalog, statement, async () => ({ kind: 'view', plan: rows().plan, definition }));
      break;
    }
    default:
      alterSession(invocation, statement);
  }
  return Execution.ofRows(session, [], []);
}

function alterSession({ session, template }: Invocation, statement: Action): void {
  switch (statement.kind) {
    case 'createSchema':
      session.catalog.createSchema(statement.name, statement.ifNotExists);
      break;
    case 'createDatabase':
      session.catalog.createCatalog(statement.name.join('.'), statement.ifNotExists);
      break;
    case 'drop':
      drop(session, statement);
      break;
    case 'set':
      if (!session.settings.set(statement.name, statement.value))
        session.files.warn(`${statement.name} has no effect in Sinter`);
      session.reconfigured();
      break;
    case 'reset':
      session.settings.reset(statement.name);
      session.reconfigured();
      break;
    case 'prepare':
      if (session.prepared.has(statement.name)) fail('PLAN', `Prepared statement '${statement.name}' already exists`);
      session.prepared.set(
        statement.name,
        template.within((outer) => (outer as typeof statement & Statement).statement),
      );
      break;
    case 'deallocate':
      if (!session.prepared.delete(statement.name))
        fail('PLAN', `Prepared statement '${statement.name}' does not exist`);
  }
}

/** The statement that an EXECUTE names, with the values of its parameters. */
function resolveExecute(
  session: SessionState,
  { name, args, parameters }: Extract<Statement, { kind: 'execute' }>,
): [BoundStatement, ParameterValues] {
  if (parameters.length > 0) fail('PLAN', 'The arguments of EXECUTE must be constants, not parameters');
  const template = session.prepared.get(name) ?? fail('PLAN', `Prepared statement '${name}' does not exist`);
  const names = (template.provisional() ?? template.bound()).statement.parameters.map((parameter) => parameter.name);
  if (args.length !== names.length) {
    fail('PLAN', `Prepared statement '${name}' takes ${names.length} parameters, but is given ${args.length}`);
  }
  const hints = new Map(names.map((parameter, index) => [parameter, { type: args[index].type }]));
  const bound = withNeededValues(
    (firm) => template.boundFor(args, () => hints, firm),
    (parameter) => {
      const arg = args[names.indexOf(parameter)];
      const [value] = evaluateConstants([arg]);
      if (value instanceof Error) throw value;
      return { type: arg.type, holds: 'value', value };
    },
  );
  const values = evaluateConstants(bound.statement.parameters.map(({ type }, index) => castTo(args[index], type)));
  const entries = values.map((value, index): [string, Value] => {
    if (!(value instanceof Error)) return [names[index], value];
    throw new QueryError('TYPE', `Parameter $${names[index]} of '${name}': ${value.message}`, { cause: value });
  });
  return [bound, Object.fromEntries(entries)];
}

function explainStatement(
  session: SessionState,
  outer: Extract<Action, { kind: 'explain' }>,
  parameters?: ParameterValues,
): Execution {
  const { statement, mode, verbose } = outer;
  if (statement.kind === 'execute') {
    const [bound, values] = resolveExecute(session, statement);
    return explainStatement(session, { ...outer, statement: bound.statement }, values);
  }
  if (!('plan' in statement) || !statement.plan) return fail('PLAN', 'EXPLAIN needs a statement that holds a query');
  if (mode === 'analyze' && statement.kind !== 'query') {
    fail('NOT_IMPLEMENTED', 'EXPLAIN ANALYZE takes only a query, not a statement that changes something');
  }
  const subject = new Execution(session, statement.plan, parameters);
  return explain(subject, { verbose, analyze: mode === 'analyze', code: mode === 'code' });
}
