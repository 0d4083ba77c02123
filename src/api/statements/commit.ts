// Puts the whole result of a change's plan into its table, in one step.

import { plainWriter } from '../../../codegen/values/plain.js';
import { fieldsOf } from '../../plan/plan-tree.js';
import type { TableSource } from '../../plan/table-source.js';
import type { Batch } from '../../runtime/column.js';
import { fail } from '../../runtime/errors.js';
import type { Action } from '../../sql/statement.js';
import { joinRows } from '../../storage/changes/edits.js';
import { type Chunk, chunkOfColumn, type Segment, takeRows, totalLength } from '../../storage/chunk.js';
import { valuesOfColumn } from '../../storage/column-builder.js';
import { MemoryTable } from '../../storage/memory-table.js';
import type { TableEdit } from '../../storage/table-rows.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import type { RowOptions } from '../options.js';
import type { SessionState } from '../session-state.js';

export type Change = Extract<Action, { kind: 'insert' | 'update' | 'delete' | 'merge' }>;
type Edit = Exclude<Change, { kind: 'insert' }>;

export const isChange = <A extends Action>(action: A): action is A & Change =>
  action.kind === 'insert' || action.kind === 'update' || action.kind === 'delete' || action.kind === 'merge';

/** The columns of a change's RETURNING clause. */
export const returnedColumns = ({ plan, returned }: Change): readonly ColumnDefinition[] | undefined =>
  returned === undefined ? undefined : fieldsOf(plan).slice(-returned);

export interface Outcome {
  /** The number of rows affected. */
  readonly count: number;
  readonly returned?: readonly Batch[];
}

function requireValues(
  table: string,
  { name, nullable }: ColumnDefinition,
  nulls: Uint8Array | undefined,
  length: number,
): void {
  if (!nullable && nulls?.subarray(0, length).includes(1))
    fail('EXECUTION', `Column '${name}' of '${table}' is NOT NULL, but a row has NULL there`);
}

export function requireNoNulls(table: string, schema: readonly ColumnDefinition[], { length, columns }: Batch): void {
  for (const [position, column] of schema.entries()) requireValues(table, column, columns[position].nulls, length);
}

export function requireMemoryTable(source: TableSource, verb: string): MemoryTable {
  if (source instanceof MemoryTable) return source;
  return fail('PLAN', `${verb.toUpperCase()} needs a table in memory, which '${source.name}' is not`);
}

/** Lets cached queries release a table's old rows. */
export function rowsChanged(session: SessionState): void {
  for (const template of session.cache.values()) template.forgetIfStale();
}

/** The rows of a result that have one effect: their numbers in the table, and their values at `positions`. */
function rowsWith(
  effect: number,
  positions: readonly number[],
  { given }: Edit,
  table: MemoryTable,
  result: readonly Batch[],
) {
  const numbers: Int32Array[] = [];
  const segments: Segment[] = [];
  for (const { length, columns } of result) {
    const effects = columns[1].values;
    let picked = new Int32Array(length);
    let count = 0;
    for (let row = 0; row < length; row++) if (effects[row] === effect) picked[count++] = row;
    if (count === 0) continue;
    picked = picked.subarray(0, count);
    const pick = (index: number): Chunk => {
      const whole = chunkOfColumn(columns[index], length);
      return count === length ? whole : takeRows(whole, picked);
    };
    numbers.push(new Int32Array((pick(0).values as Int32Array).subarray(0, count)));
    const chunks = new Map(given.map((position, index) => [position, 2 + index]));
    const values = new Map(positions.map((position) => [position, pick(chunks.get(position) as number)]));
    for (const [position, { nulls }] of values) requireValues(table.name, table.schema[position], nulls, count);
    segments.push({ length: count, chunks: (position) => [values.get(position) as Chunk] });
  }
  return { rows: joinRows(numbers), segments };
}

function editOf(change: Edit, table: MemoryTable, result: readonly Batch[]): TableEdit {
  const positions = change.updated;
  const [inserted, updated, deleted] = [change.given, positions, []].map((wanted, effect) =>
    rowsWith(effect, wanted, change, table, result),
  );
  const touched = change.kind === 'merge' ? joinRows([updated.rows, deleted.rows]).sort() : [];
  if (touched.some((row, index) => row === touched[index - 1]))
    fail('EXECUTION', `MERGE would change a row of '${table.name}' twice, since several rows of its source match it`);
  return {
    inserted: inserted.segments,
    updated: updated.rows.length > 0 ? { ...updated, positions } : undefined,
    deleted: deleted.rows.length > 0 ? deleted.rows.sort() : undefined,
  };
}

/** Fails as the making of row objects would, as for an integer beyond 2^53. */
function requirePlain(schema: readonly ColumnDefinition[], batches: readonly Batch[], forms: RowOptions): void {
  for (const [position, { name, type }] of schema.entries()) {
    if (type.kind === 'string' || type.kind === 'float' || type.kind === 'boolean') continue;
    const write = plainWriter(type, name);
    for (const { length, columns } of batches)
      for (const value of valuesOfColumn(type, columns[position], length)) write(value, forms);
  }
}

/** `forms` is given if the returned rows will become row objects, so that a failure of that changes nothing. */
export function commitChange(
  session: SessionState,
  change: Change,
  result: readonly Batch[],
  forms?: RowOptions,
): Outcome {
  const table = requireMemoryTable(change.table.source, change.kind);
  const count = totalLength(result);
  const schema = returnedColumns(change);
  const returned = schema && result.map(({ length, columns }) => ({ length, columns: columns.slice(-schema.length) }));
  if (schema && returned && forms) requirePlain(schema, returned, forms);
  if (change.kind === 'insert') {
    for (const batch of result) requireNoNulls(table.name, table.schema, batch);
    if (change.overwrite) table.replace(result);
    else table.append(result);
  } else if (count > 0) table.edit(editOf(change, table, result));
  rowsChanged(session);
  return { count, returned };
}
