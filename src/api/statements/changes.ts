import type { FileTable } from '../../formats/index.js';
import type { TableSource } from '../../plan/table-source.js';
import type { Batch } from '../../runtime/column.js';
import { fail, QueryError } from '../../runtime/errors.js';
import type { MemoryTable } from '../../storage/memory-table.js';
import type { Execution } from '../execution.js';
import { withinLimits } from '../file-tables.js';
import { type ActionOptions, type RowOptions, throwIfAborted } from '../options.js';
import { sourcesOf } from '../plan-rewrite.js';
import { isSeries } from '../series.js';
import { type Change, commitChange, type Outcome, requireMemoryTable, requireNoNulls } from './commit.js';
import { literalRows } from './literal-rows.js';

async function* checked(source: TableSource, batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    requireNoNulls(source.name, source.schema, batch);
    yield batch;
  }
}

const isFileTable = (source: TableSource): source is FileTable => 'insert' in source;

const turns = new WeakMap<MemoryTable, Promise<unknown>>();

/** Changes to one table take turns, so that one that rewrites it loses no other's rows. */
function inTurn(table: MemoryTable, work: () => Promise<Outcome>): Promise<Outcome> {
  const result = (turns.get(table) ?? Promise.resolve()).then(work, work);
  turns.set(table, result);
  return result;
}

/** `forms` is as for `commitChange`. */
export async function runChange(
  change: Change,
  execution: Execution,
  options: ActionOptions,
  forms?: RowOptions,
): Promise<Outcome> {
  const { source } = change.table;
  if (change.kind === 'insert' && isFileTable(source)) {
    if (change.returned !== undefined) requireMemoryTable(source, 'returning');
    const { overwrite } = change;
    const rows = execution.rowsToWrite(options);
    const batches = source.schema.every(({ nullable }) => nullable) ? rows : checked(source, rows);
    return { count: await withinLimits(options, (signal) => source.insert(batches, { overwrite, signal })) };
  }
  const table = requireMemoryTable(source, change.kind);
  if (change.kind === 'insert') {
    throwIfAborted(options.signal);
    const literals = literalRows(change.plan);
    return commitChange(execution.session, change, literals ? [literals] : await execution.batches(options), forms);
  }

  const deadline = performance.now() + (options.timeout ?? Infinity);
  return inTurn(table, () => rewrite(table, change, execution, options, deadline, forms)).catch((error) => {
    // The run knows only the time that was left for it.
    const timedOut = error?.code === 'CANCELLED' && !options.signal?.aborted && options.timeout !== undefined;
    throw timedOut ? new QueryError('CANCELLED', `The query timed out after ${options.timeout} ms`) : error;
  });
}

/** How often a statement that must wait for files may lose its table to others, before it gives up. */
const MOST_ATTEMPTS = 8;

/**
 * An UPDATE, a DELETE or a MERGE acts on the rows that were there when it began, so those inserted meanwhile are simply kept.
 * A statement that replaces rows without waiting for its turn, as a synchronous run does, makes it start again: then
 * without letting other tasks run, so that this cannot happen twice.
 */
async function rewrite(
  table: MemoryTable,
  change: Change,
  execution: Execution,
  options: ActionOptions,
  deadline: number,
  forms?: RowOptions,
): Promise<Outcome> {
  const mustWait = sourcesOf(change.plan).some((source) => source.kind !== 'memory' && !isSeries(source));
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const before = table.rewrites;
    const timeout = options.timeout === undefined ? undefined : Math.max(0, deadline - performance.now());
    const left = { ...options, timeout };
    const result = attempt === 0 || mustWait ? await execution.batches(left) : execution.batchesNow(left);
    if (table.rewrites === before) return commitChange(execution.session, change, result, forms);
  }
  const verb = change.kind.toUpperCase();
  return fail(
    'EXECUTION',
    `The ${verb} changed nothing: other statements rewrote '${table.name}' each time that it ran`,
  );
}
