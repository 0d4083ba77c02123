import { evaluateConstants } from '../../execution/constants.js';
import { writeFiles } from '../../formats/index.js';
import { castTo } from '../../plan/builder/index.js';
import { fail, QueryError } from '../../runtime/errors.js';
import type { Value } from '../../runtime/value.js';
import { parseStatement, parseStatements } from '../../sql/index.js';
import type { Action, Statement } from '../../sql/statement.js';
import type { Executable } from '../executable.js';
import { Execution, type ParameterValues } from '../execution.js';
import { withinLimits } from '../file-tables.js';
import { type ActionOptions, throwIfAborted } from '../options.js';
import { fitValues, withNeededValues } from '../parameter-values.js';
import type { SessionState } from '../session-state.js';
import { templateOf } from '../sql-binding.js';
import { type BoundStatement, type Hints, hintsOf, type Template } from '../template.js';
import { runChange } from './changes.js';
import { isChange, requireMemoryTable, rowsChanged } from './commit.js';
import { create, drop, makeExternalTable, makeTable } from './definitions.js';
import { explain } from './explain.js';
import { requirePermission, type SqlOptions } from './permissions.js';
import { show } from './show.js';

interface Invocation {
  readonly session: SessionState;
  readonly text: string;
  readonly template: Template;
  readonly options: SqlOptions;
}

const actionOptions = ({ signal, timeout }: SqlOptions): ActionOptions => ({ signal, timeout });

/** Runs one statement. A query is only planned: the result runs it. */
export async function executeSql(
  session: SessionState,
  text: string,
  given: unknown,
  options: SqlOptions,
): Promise<Execution> {
  throwIfAborted(options.signal);
  const cached = session.cache.get(text);
  const template =
    cached ?? (await templateOf(session, parseStatement(text, session.planningSettings()), given, options));
  const { bound, parameters } = fit(template, given);
  const { statement } = bound;
  // A change without parameters seldom comes again, and would only push queries out.
  const recurs = statement.kind === 'query' || (isChange(statement) && statement.parameters.length > 0);
  if (!cached && recurs && bound.binding.isRepeatable) session.cache.set(text, template);

  return execute({ session, text, template, options }, bound, parameters);
}

/**
 * Runs statements in order, and queries to their end. None runs unless all of them parse. `given` holds the values of
 * the whole script, and each statement takes those that it names.
 */
export async function executeScript(
  session: SessionState,
  script: string,
  given: object | undefined,
  options: SqlOptions,
): Promise<void> {
  const started = Date.now();
  const values = Object.entries(given ?? {}).map(([key, value]) => [
    Array.isArray(given) ? String(Number(key) + 1) : key,
    value,
  ]);
  let statements = parseStatements(script, session.planningSettings());
  for (let index = 0; index < statements.length; index++) {
    throwIfAborted(options.signal);
    const timeout = options.timeout === undefined ? undefined : options.timeout - (Date.now() - started);
    if (timeout !== undefined && timeout < 0) fail('CANCELLED', `The script timed out after ${options.timeout} ms`);
    const { configurationVersion } = session;
    const template = await templateOf(session, statements[index], given, { ...options, timeout });
    const names = new Set(statements[index].parameterNames);
    const own = Object.fromEntries(values.filter(([name]) => names.has(name)));
    const { bound, parameters } = fit(template, own);
    const invocation = { session, text: statements[index].text, template, options: { ...options, timeout } };
    const execution = await execute(invocation, bound, parameters);
    if (!execution.outcome({})) for await (const _ of execution.stream(actionOptions(invocation.options)));
    // A SET may change how the names of the later statements are read.
    if (session.configurationVersion !== configurationVersion)
      statements = parseStatements(script, session.planningSettings());
  }
}

/**
 * The values help to type the parameters, so that a fraction can be compared with a column of integers. Where they would
 * be cut to fit, or do not fit at all, the types come from the statement alone, and reading the values names the culprit.
 */
function bindTo(template: Template, hints: Hints, firm: Hints): BoundStatement {
  try {
    const bound = template.bound(new Map([...hints, ...firm]));
    if (bound.statement.kind !== 'insert') return bound;
  } catch (error) {
    if (!(error instanceof QueryError) || error.code !== 'TYPE') throw error;
  }
  return template.boundFor(hints, () => hints, firm);
}

/** Without values, a query's parameters are left for `withParamValues`. */
function fit(template: Template, given: unknown): { bound: BoundStatement; parameters?: ParameterValues } {
  try {
    if (given !== undefined) {
      const hints = hintsOf(given) ?? new Map();
      return fitValues(given, (firm) => bindTo(template, hints, firm));
    }
    const bound = template.bound();
    return { bound, parameters: bound.statement.parameters.length > 0 ? undefined : bound.readParameters(given) };
  } catch (error) {
    // The parameters of a PREPARE get their values from EXECUTE.
    const bound = Object.keys(given ?? {}).length === 0 && template.hasParameters ? template.provisional() : undefined;
    if (bound?.statement.kind !== 'prepare') throw error;
    return { bound, parameters: bound.readParameters(given) };
  }
}

async function execute(
  invocation: Invocation,
  bound: BoundStatement,
  parameters?: ParameterValues,
): Promise<Execution> {
  const { session } = invocation;
  const { statement, executable } = bound;
  const options = actionOptions(invocation.options);
  const rows = (): Execution => new Execution(session, executable as Executable, parameters);
  requirePermission(statement, invocation.options);

  switch (statement.kind) {
    case 'query':
      return rows();
    case 'explain':
      return explainStatement(session, statement, parameters);
    case 'insert':
    case 'update':
    case 'delete':
    case 'merge':
      return Execution.ofChange(session, statement, await runChange(statement, rows(), options));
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
