import type { FileTable } from '../../formats/index.js';
import { type ExprNode, project } from '../../plan/builder/index.js';
import type { LogicalPlan } from '../../plan/plan.js';
import { fieldsOf } from '../../plan/plan-tree.js';
import type { TableSource } from '../../plan/table-source.js';
import type { Batch } from '../../runtime/column.js';
import { fail } from '../../runtime/errors.js';
import type { Action } from '../../sql/statement.js';
import { MemoryTable } from '../../storage/memory-table.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import type { Execution } from '../execution.js';
import { type ActionOptions, throwIfAborted } from '../options.js';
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

/** Puts the whole result of a change's plan into its table, in one step, and gives the number of rows affected. */
export function commitChange(session: SessionState, change: Change, result: readonly Batch[]): number {
  const table = requireMemoryTable(change.table.source, change.kind);
  for (const batch of result) requireNoNulls(table.name, table.schema, batch);
  let count: number;
  if (change.kind === 'insert') {
    count = rowsIn(result);
    if (change.overwrite) table.replace(result);
    else table.append(result);
  } else {
    count = change.kind === 'update' ? countUpdated(result) : table.current().rowCount - rowsIn(result);
    if (count === 0) return 0;
    table.replace(result.map(({ length, columns }) => ({ length, columns: columns.slice(0, table.schema.length) })));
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

/** An INSERT of a plan's rows, whose columns are matched to the table's by position. */
export function insertionOf(session: SessionState, text: string, rows: LogicalPlan, overwrite: boolean): Change {
  const name = session.catalog.parseExistingName(text);
  const table = session.catalog.find(name) ?? session.catalog.notFound('Table', name);
  if (table.kind === 'view') return fail('PLAN', `'${text}' is a view, which cannot be written to`);
  const [fields, { schema }] = [fieldsOf(rows), table.source];
  if (fields.length !== schema.length) {
    fail('PLAN', `Table '${text}' has ${schema.length} columns, but the rows have ${fields.length}`);
  }
  const columns = schema.map(({ name, type }, position): ExprNode => {
    return {
      kind: 'alias',
      name,
      operand: { kind: 'cast', type, operand: { kind: 'field', id: fields[position].id } },
    };
  });
  return { kind: 'insert', name, table, overwrite, plan: project(rows, columns, session.buildContext()) };
}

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
    return source.insert(checked(source, execution.stream(options)), { overwrite, signal: options.signal });
  }
  const table = requireMemoryTable(source, change.kind);
  if (change.kind === 'insert') {
    throwIfAborted(options.signal);
    const literals = literalRows(change.plan);
    return commitChange(execution.session, change, literals ? [literals] : await execution.batches(options));
  }

  const deadline = performance.now() + (options.timeout ?? Infinity);
  return inTurn(table, async () => {
    for (;;) {
      const before = table.current();
      const timeout = options.timeout === undefined ? undefined : Math.max(0, deadline - performance.now());
      const result = await execution.batches({ ...options, timeout });
      // An INSERT or a synchronous run does not wait for its turn.
      if (table.current() === before) return commitChange(execution.session, change, result);
    }
  });
}
