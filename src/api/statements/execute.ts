import { fail, QueryError } from '../../runtime/errors.js';
import { parseStatement, parseStatements } from '../../sql/index.js';
import type { Executable } from '../executable.js';
import { Execution, type ParameterValues } from '../execution.js';
import { type ActionOptions, type RowOptions, throwIfAborted } from '../options.js';
import { fitValues } from '../parameter-values.js';
import type { SessionState } from '../session-state.js';
import { loadCommands, templateOf } from '../sql-binding.js';
import { type BoundStatement, type Hints, hintsOf, type Template } from '../template.js';
import { runChange } from './changes.js';
import { isChange } from './commit.js';
import { requirePermission, type SqlOptions } from './permissions.js';

export interface Invocation {
  readonly session: SessionState;
  readonly text: string;
  readonly template: Template;
  readonly options: SqlOptions;
  /** Set if the result will become row objects at once. */
  readonly forms?: RowOptions;
}

export const actionOptions = ({ signal, timeout }: SqlOptions): ActionOptions => ({ signal, timeout });

/** Runs one statement. A query is only planned: the result runs it. */
export async function executeSql(
  session: SessionState,
  text: string,
  given: unknown,
  options: SqlOptions,
  forms?: RowOptions,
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

  return execute({ session, text, template, options, forms }, bound, parameters);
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

export async function execute(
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
    case 'insert':
    case 'update':
    case 'delete':
    case 'merge':
      return Execution.ofChange(session, statement, await runChange(statement, rows(), options, invocation.forms));
    default:
      return (await loadCommands()).runCommand(invocation, bound, parameters);
  }
}
