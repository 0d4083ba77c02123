import type { ColumnId } from '../../src/plan/expr.js';
import type { Code } from '../code/code.js';
import { type Cell, type Row, type TableColumn, tableCell } from '../expressions/row.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { nullOf } from '../values/scalar.js';
import type { RowStoreCode, RowsView } from './row-store.js';
import { ValueSlots, withOwnText } from './value-slots.js';

interface Stored {
  readonly slots: ValueSlots;
  /** The column that is stored or, with `columns`, one of those whose row number is. */
  readonly id: ColumnId;
  readonly name: string | undefined;
  readonly columns?: readonly (readonly [ColumnId, TableColumn])[];
}

interface LayoutOptions {
  /** Names the columns that other writers may leave out. */
  readonly nullable?: (id: ColumnId) => boolean;
  readonly copiesText?: boolean;
}

/** How rows lie in a store. Columns of one table row share a row number, and are loaded only where they are used. */
export class RowLayout {
  readonly store: RowStoreCode;
  readonly #stored: Stored[] = [];

  constructor(
    store: RowStoreCode,
    model: Row,
    out: FunctionWriter,
    { nullable = () => false, copiesText = false }: LayoutOptions = {},
  ) {
    this.store = store;
    const byPosition = new Map<Cell, [ColumnId, TableColumn][]>();
    for (const [id, { at }] of model) {
      if (at && !byPosition.has(at.position)) byPosition.set(at.position, []);
      if (at) byPosition.get(at.position)?.push([id, at.column]);
    }
    const add = (id: ColumnId, cell: Cell, columns?: Stored['columns']): void => {
      const scalar = cell.load(out);
      this.#stored.push({
        id,
        name: columns ? 'row' : out.module.columnNames.get(id),
        columns,
        slots: new ValueSlots(
          store,
          copiesText && !store.textOf(scalar) ? withOwnText(scalar) : scalar,
          out,
          scalar.isNull !== undefined || nullable(id),
        ),
      });
    };
    for (const [id, cell] of model) {
      const columns = cell.at && byPosition.get(cell.at.position);
      // A lone column is copied, which spares its reader a jump into the table.
      if (!cell.at || !columns || columns.length === 1) add(id, cell);
      else if (columns[0][0] === id) add(id, cell.at.position, columns);
    }
  }

  /** A column that `row` lacks is written as NULL. */
  write(out: FunctionWriter, entry: Code, row: Row): void {
    for (const { id, slots, columns } of this.#stored) {
      const cell = columns ? row.get(id)?.at?.position : row.get(id);
      slots.write(out, entry, cell ? cell.load(out) : nullOf(slots.type));
    }
  }

  append(out: PipelineWriter, row: Row): void {
    this.write(out, this.store.append(out), row);
  }

  read(entry: Code, rows?: RowsView): Map<ColumnId, Cell> {
    const row = new Map<ColumnId, Cell>();
    for (const { id, slots, columns, name } of this.#stored) {
      const cell = slots.cell(entry, name, rows);
      if (!columns) row.set(id, cell);
      for (const [member, column] of columns ?? []) row.set(member, tableCell(cell, column));
    }
    return row;
  }
}

const MOST_COPIED_COLUMNS = 8;

/** Sorted rows are read in no order of the table's, where each column would cost a cache miss of its own. */
export function copiedIfFew(row: Row): Row {
  if (row.size > MOST_COPIED_COLUMNS) return row;
  return new Map([...row].map(([id, { load, pool }]) => [id, { load, pool }]));
}

/** Rows with no more columns than this take their strings along through pages. */
export const MOST_COPIED_TEXTS = 4;
