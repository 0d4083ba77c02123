import type { ColumnId } from '../../src/plan/expr.js';
import { QueryError } from '../../src/runtime/errors.js';
import { type Code, js } from '../code/code.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { anyNull, pooledString, type Scalar, textScalar, wordScalar } from '../values/scalar.js';

/** A column of the current row, loaded where it is first used. */
export interface Cell {
  load(out: FunctionWriter): Scalar;
  /** Present if the value lies in a table that outlives the pipeline, so that its row number can be kept in its place. */
  readonly at?: TableCell;
  /** The pool, if the value is a string that is still a code. Known without loading it. */
  readonly pool?: NonNullable<Scalar['pooled']>['pool'];
}

export interface TableCell {
  /** The row number. All the cells of one table row share this object. */
  readonly position: Cell;
  readonly column: TableColumn;
}

export interface TableColumn {
  read(out: FunctionWriter, row: Code): Scalar;
  readonly pool?: Cell['pool'];
  /** Whether no two rows of the table have the same value. */
  isUnique(): boolean;
  /** Numbers for its values, if they are worth having to tell so many rows apart: see `numberedKey`. */
  numbering?(rows: number): Numbering | undefined;
  /** An array with each row's `hashCode`, if reading that is quicker than hashing. A NULL's may be anything. */
  hashes?(): Code | undefined;
}

export interface Numbering {
  /** A position that is NULL gives a NULL's number. */
  numberAt(position: Cell): Cell;
  /** Gives the position for a number. */
  readonly firstRows: TableColumn;
}

/** The columns that are in reach at a point of a pipeline. */
export type Row = ReadonlyMap<ColumnId, Cell>;

export function cellOf(row: Row, id: ColumnId): Cell {
  const cell = row.get(id);
  if (!cell) throw new QueryError('INTERNAL', `The plan reads column ${id} where it has none`);
  return cell;
}

export function valueCell(scalar: Scalar): Cell {
  return { load: () => scalar, pool: scalar.pooled?.pool };
}

export function lazyCell(load: (out: FunctionWriter) => Scalar, pool?: Cell['pool']): Cell {
  const cell: Cell = { load: (out) => out.once(cell, () => load(out)), pool };
  return cell;
}

export function tableCell(position: Cell, column: TableColumn): Cell {
  const { load } = lazyCell((out) => {
    const { code, isNull } = position.load(out);
    if (!isNull) return column.read(out, code);
    return orNull(out, column.read(out, out.bind('row', js`(${isNull} ? 0 : ${code})`)), isNull);
  });
  return { load, at: { position, column }, pool: column.pool };
}

function orNull(out: FunctionWriter, scalar: Scalar, missing: Code): Scalar {
  const isNull = anyNull(out, [{ isNull: missing }, scalar]);
  const { type, code, range, pooled, bytes, words } = scalar;
  if (bytes) return textScalar(type, bytes, isNull);
  if (words) return wordScalar(type, words, isNull, range);
  if (pooled) return pooledString(type, pooled.pool, pooled.entry, isNull);
  // A missing row's slots may hold anything, and a string's stand-in must be a string.
  return { type, code: type.kind === 'string' ? js`(${missing} ? "" : ${code})` : code, range, isNull };
}

/** The row with every value NULL while `missing` holds. Its cells must be safe to load even then. */
export function padded(row: Row, missing: Code): Row {
  const pad = (cell: Cell): Cell => lazyCell((out) => orNull(out, cell.load(out), missing), cell.pool);
  const positions = new Map<Cell, Cell>();
  const result = new Map<ColumnId, Cell>();
  for (const [id, cell] of row) {
    if (cell.at && !positions.has(cell.at.position)) positions.set(cell.at.position, pad(cell.at.position));
    result.set(id, cell.at ? tableCell(positions.get(cell.at.position) as Cell, cell.at.column) : pad(cell));
  }
  return result;
}

export function merged(...rows: readonly Row[]): Map<ColumnId, Cell> {
  const result = new Map<ColumnId, Cell>();
  for (const row of rows) for (const [id, cell] of row) result.set(id, cell);
  return result;
}

/** Just those of the row's columns that are needed. */
export function narrowed(row: Row, needs: ReadonlySet<ColumnId>): Map<ColumnId, Cell> {
  const result = new Map<ColumnId, Cell>();
  for (const [id, cell] of row) if (needs.has(id)) result.set(id, cell);
  return result;
}
