import { looksLikePath } from '../formats/index.js';
import { isRemote, shownUrl } from '../formats/remote/access.js';
import { typeOf } from '../plan/builder/index.js';
import type { LogicalPlan } from '../plan/plan.js';
import { type QueryError, toQueryError } from '../runtime/errors.js';
import { bindStatement, type ParsedStatement, parseExpression } from '../sql/index.js';
import type {
  AddedClauses,
  CatalogEntry,
  Commands,
  ObjectName,
  OpenedReader,
  PlanningContext,
  TableEntry,
  TableMention,
} from '../sql/statement.js';
import type { Relation } from '../storage/catalog/catalog.js';
import { requireText } from './arguments.js';
import { Expr } from './expr.js';
import { openTable, withinLimits } from './file-tables.js';
import { type ActionOptions, throwIfAborted } from './options.js';
import type { PivotValues } from './pivot-values.js';
import { SERIES_FUNCTIONS } from './series.js';
import type { SessionState } from './session-state.js';
import { type Binding, type Hints, hintsOf, Template } from './template.js';

/** By path, or by the offset of a reader's call. A failure to open a path counts only if the name turns out to mean that file, and not a common table expression. */
type OpenedFiles = ReadonlyMap<string | number, TableEntry | OpenedReader | QueryError>;

const NO_FILES: OpenedFiles = new Map();

const isPath = ({ name, quoted }: TableMention): boolean => quoted && name.length === 1 && looksLikePath(name[0]);

function planningContext(session: SessionState): PlanningContext {
  return {
    ...session.buildContext(),
    findTable: ({ name }) => session.findRelation(name),
    tableNames: () => session.catalog.namesBeside(['']),
    findTableFunction: (name) => session.tableFunctions.get(name) ?? SERIES_FUNCTIONS.get(name),
  };
}

/** The parts of the binder that are loaded on demand. */
interface Additions {
  readonly commands?: Commands;
  readonly clauses?: AddedClauses;
  readonly pivots?: PivotValues;
}

export function bindParsed(
  session: SessionState,
  parsed: ParsedStatement,
  files = NO_FILES,
  hints?: Hints,
  added?: Additions,
): Binding {
  const pivots = added?.pivots;
  const lookups: [ObjectName, Relation | undefined][] = [];
  let isRepeatable = files.size === 0;
  const context = planningContext(session);
  const statement = bindStatement(parsed, {
    ...context,
    parameterHints: hints,
    addedClauses: added?.clauses,
    commands: added?.commands,
    findValues: pivots && ((plan, at) => pivots.find(plan, at)),
    findTable(mention) {
      lookups.push([mention.name, session.catalog.find(mention.name)]);
      const found = context.findTable(mention) ?? (isPath(mention) ? files.get(mention.name[0]) : undefined);
      if (found instanceof Error) throw found;
      return found as CatalogEntry | undefined;
    },
    findReader: (at) => files.get(at) as OpenedReader | undefined,
    findTableFunction(name) {
      if (session.tableFunctions.has(name)) isRepeatable = false;
      return context.findTableFunction(name);
    },
  });
  const isCurrent = (): boolean => lookups.every(([name, relation]) => session.catalog.find(name) === relation);
  const hasSameRows = pivots?.watch();
  return { statement, isRepeatable: isRepeatable && !hasSameRows, isCurrent, hasSameRows };
}

async function openMentioned(
  session: SessionState,
  parsed: ParsedStatement,
  given: unknown,
  signal: AbortSignal | undefined,
): Promise<OpenedFiles> {
  const files = new Map<string | number, TableEntry | OpenedReader | QueryError>();
  const request = { signal, statement: {} };
  for (const mention of parsed.tables) {
    const [path] = mention.name;
    if (!isPath(mention) || files.has(path) || session.catalog.find(mention.name)) continue;
    const qualifier = isRemote(path) ? [shownUrl(path)] : undefined;
    const asEntry = (source: TableEntry['source']): TableEntry => ({ kind: 'table', source, qualifier });
    files.set(path, await openTable(session, { ...request, source: path }).then(asEntry, toQueryError));
  }
  for (const call of parsed.readerCalls) {
    if (session.tableFunctions.has(call.name)) continue;
    const { openReaderCall } = await import('./reader-functions.js');
    files.set(call.at, await openReaderCall(session, parsed, call, planningContext(session), { ...request, given }));
  }
  throwIfAborted(signal);
  return files;
}

let commands: typeof import('./statements/commands.js') | undefined;

/** Node resolves the path at each `import()`, which would take longer than a small INSERT. */
export async function loadCommands(): Promise<NonNullable<typeof commands>> {
  commands ??= await import('./statements/commands.js');
  return commands;
}

/** Binding is synchronous, so the files that a statement names are opened before it, and its pivots find their values. */
export async function templateOf(
  session: SessionState,
  parsed: ParsedStatement,
  given?: unknown,
  { signal, timeout }: ActionOptions = {},
): Promise<Template> {
  const readsFiles = parsed.readerCalls.length > 0 || parsed.tables.some(isPath);
  const files = readsFiles
    ? await withinLimits({ signal, timeout }, (limited) => openMentioned(session, parsed, given, limited))
    : NO_FILES;
  let added: Additions = parsed.isCommand ? { commands: (await loadCommands()).binders } : {};
  if (parsed.hasAddedClauses) {
    const { clauses, PivotValues } = await import('./added-clauses.js');
    const pivots = new PivotValues(session);
    added = { ...added, clauses, pivots };
    await pivots.settle(() => bindParsed(session, parsed, files, hintsOf(given), added), given, { signal, timeout });
  }
  const bind = (hints?: Hints): Binding => {
    try {
      return bindParsed(session, parsed, files, hints, added);
    } catch (error) {
      throw toQueryError(error);
    }
  };
  return new Template(session, bind, parsed.parameterNames);
}

/** With `input`, the expression is also checked against that plan's columns. */
export function parseSqlExpr(session: SessionState, text: string, input?: LogicalPlan): Expr {
  try {
    const context = planningContext(session);
    const node = parseExpression(requireText('An expression', text), context);
    if (input) typeOf(input, node, context);
    return new Expr(node);
  } catch (error) {
    throw toQueryError(error);
  }
}
