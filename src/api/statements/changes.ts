import type { FileTable } from '../../formats/index.js';
import type { StoredTable, TableSource } from '../../plan/table-source.js';
import type { Batch } from '../../runtime/column.js';
import { fail, QueryError } from '../../runtime/errors.js';
import type { Action } from '../../sql/statement.js';
import { MemoryTable } from '../../storage/memory-table.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import type { Execution } from '../execution.js';
import { type ActionOptions, throwIfAborted } from '../options.js';
import { sourcesOf } from '../plan-rewrite.js';
import { isSeries } from '../series.js';
import type { SessionState } from '../session-state.js';
import { literalRows } from './literal-rows.js';

export type Change = Extract<Action, { kind: 'insert' | 'update' | 'delete' }>;

export const isChange = <A extends Action>(action: A): action is A & Change =>
  action.kind === 'insert' || action.kind === 'update' || action.kind === 'delete';

const rowsIn = (batches: readonly Batch[]): number => batches.reduce((sum, { length }) => sum + length, 0);

export function requireNoNulls(table: string, schema: readonly ColumnDefinition[], { length, columns }: Batch): void {
  for (const [position, { name, nullable }] of schema.entries()) {
    if (!nullable && columns[position].nulls?.subarray(0, length).includes(1)) {
      fail('EXECUTION', `Column '${name}' of '${table}' is NOT NULL, but a row has NULL there`);
    }
  }
}

export function requireMemoryTable(source: TableSource, verb: string): MemoryTable {
  if (source instanceof MemoryTable) return source;
  return fail('PLAN', `${verb.toUpperCase()} needs a table in memory, which '${source.name}' is not`);
}

function countUpdated(batches: readonly Batch[]): number {
  let count = 0;
  for (const { length, columns } of batches) {
    const { values, nulls } = columns[columns.length - 1];
    for (let row = 0; row < length; row++) if (values[row] === 1 && !nulls?.[row]) count++;
  }
  return count;
}

/** Lets cached queries release a table's old rows. */
export function rowsChanged(session: SessionState, table: MemoryTable): void {
  for (const template of session.cache.values()) template.forget(table);
}

/**
 * Puts the whole result of a change's plan into its table, in one step, and gives the number of rows affected.
 * `read` is the table as the plan saw it, if rows may have been appended since.
 */
export function commitChange(
  session: SessionState,
  change: Change,
  result: readonly Batch[],
  read?: StoredTable,
): number {
  const table = requireMemoryTable(change.table.source, change.kind);
  for (const batch of result) requireNoNulls(table.name, table.schema, batch);
  let count: number;
  if (change.kind === 'insert') {
    count = rowsIn(result);
    if (change.overwrite) table.replace(result);
    else table.append(result);
  } else {
    count = change.kind === 'update' ? countUpdated(result) : (read ?? table.current()).rowCount - rowsIn(result);
    if (count === 0) return 0;
    table.replace(
      result.map(({ length, columns }) => ({ length, columns: columns.slice(0, table.schema.length) })),
      read,
    );
  }
  rowsChanged(session, table);
  return count;
}

async function* checked(source: TableSource, batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    requireNoNulls(source.name, source.schema, batch);
    yield batch;
  }
}

const isFileTable = (source: TableSource): source is FileTable => 'insert' in source;

const turns = new WeakMap<MemoryTable, Promise<unknown>>();

/** Changes to one table take turns, so that one that rewrites it loses no other's rows. */
function inTurn(table: MemoryTable, work: () => Promise<number>): Promise<number> {
  const result = (turns.get(table) ?? Promise.resolve()).then(work, work);
  turns.set(table, result);
  return result;
}

export async function runChange(change: Change, execution: Execution, options: ActionOptions): Promise<number> {
  const { source } = change.table;
  if (change.kind === 'insert' && isFileTable(source)) {
    const { overwrite } = change;
    const rows = execution.rowsToWrite(options);
    return source.insert(source.schema.every(({ nullable }) => nullable) ? rows : checked(source, rows), {
      overwrite,
      signal: options.signal,
    });
  }
  const table = requireMemoryTable(source, change.kind);
  if (change.kind === 'insert') {
    throwIfAborted(options.signal);
    const literals = literalRows(change.plan);
    return commitChange(execution.session, change, literals ? [literals] : await execution.batches(options));
  }

  const deadline = performance.now() + (options.timeout ?? Infinity);
  return inTurn(table, () => rewrite(table, change, execution, options, deadline)).catch((error) => {
    // The run knows only the time that was left for it.
    const timedOut = error?.code === 'CANCELLED' && !options.signal?.aborted && options.timeout !== undefined;
    throw timedOut ? new QueryError('CANCELLED', `The query timed out after ${options.timeout} ms`) : error;
  });
}

/** How often a statement that must wait for files may lose its table to others, before it gives up. */
const MOST_ATTEMPTS = 8;

/**
 * An UPDATE or a DELETE acts on the rows that were there when it began, so those inserted meanwhile are simply kept.
 * A statement that replaces rows without waiting for its turn, as a synchronous run does, makes it start again: then
 * without letting other tasks run, so that this cannot happen twice.
 */
async function rewrite(
  table: MemoryTable,
  change: Change,
  execution: Execution,
  options: ActionOptions,
  deadline: number,
): Promise<number> {
  const mustWait = sourcesOf(change.plan).some((source) => source.kind !== 'memory' && !isSeries(source));
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const before = table.current();
    const timeout = options.timeout === undefined ? undefined : Math.max(0, deadline - performance.now());
    const left = { ...options, timeout };
    const result = attempt === 0 || mustWait ? await execution.batches(left) : execution.batchesNow(left);
    if (table.hasOnlyGrownSince(before)) return commitChange(execution.session, change, result, before);
  }
  const verb = change.kind.toUpperCase();
  return fail(
    'EXECUTION',
    `The ${verb} changed nothing: other statements rewrote '${table.name}' each time that it ran`,
  );
}
