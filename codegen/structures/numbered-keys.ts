// A key that is a long text, a random id or a sparse integer of a registered table can be replaced by the number that
// the table has for its value. Numbers are dense, so they address a table directly, and they sort in one pass.

import type { StoredColumns } from '../../src/plan/table-source.js';
import { type ColumnDefinition, INT32 } from '../../src/types/sql-type.js';
import { type Code, js } from '../code/code.js';
import { type Cell, lazyCell, type Numbering, type TableColumn, tableCell } from '../expressions/row.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import { representationOf } from '../values/representation.js';
import { type Scalar, scalarOf } from '../values/scalar.js';
import { besideColumns } from './beside-columns.js';

export interface NumberedKey {
  /** Equal just where the key is, NULL included. Its order means nothing. */
  readonly number: Cell;
  keyOf(number: Cell): Cell;
}

/** `rows` is about how many rows will be told apart by the key. */
export function numberedKey({ at }: Cell, rows: number): NumberedKey | undefined {
  const numbering = at?.column.numbering?.(rows);
  if (!at || !numbering) return undefined;
  return {
    number: numbering.numberAt(at.position),
    keyOf: (number) => tableCell(tableCell(number, numbering.firstRows), at.column),
  };
}

/** Numbering a column costs about as much as grouping all its rows once. */
const LEAST_NUMBERED_SHARE = 1 / 8;
const [LEAST_NUMBERED_ROWS, MOST_NUMBERED_ROWS] = [50_000, 2 ** 25];
/** Integers that are spread no wider than this for each row can address a table as they are. */
const DENSE_SPAN = 4;

export function numberingOf(
  table: StoredColumns,
  position: number,
  { name, type }: ColumnDefinition,
  rows: number,
  module: ModuleBuilder,
): Numbering | undefined {
  const { rowCount } = table;
  const { allTablesLarge, isFirstScan } = module.options;
  const isWorthIt = rowCount >= LEAST_NUMBERED_ROWS && rows >= LEAST_NUMBERED_SHARE * rowCount && !isFirstScan;
  if (!(isWorthIt || allTablesLarge) || rowCount === 0 || rowCount > MOST_NUMBERED_ROWS) return undefined;
  if (module.options.memory?.limit !== undefined && rowCount * 256 > module.options.memory.limit) return undefined;
  const { plainBytes, hasNulls, min = 0, max = 0 } = table.facts(position);
  const column = table.column(position);
  const isSparse =
    representationOf(type) === 'exact' &&
    (column.wide !== undefined || (ArrayBuffer.isView(column.values) && max - min > DENSE_SPAN * rowCount));
  const found = plainBytes || isSparse ? table.valueNumbers?.(position) : undefined;
  if (!found) return undefined;
  const columnOf = (hint: string, values: Int32Array, span: number): TableColumn => {
    const array = module.hoist(`${name}_${hint}s`, besideColumns(values, module));
    const range = { min: 0, max: span - 1 };
    const read = (out: FunctionWriter, row: Code): Scalar =>
      scalarOf(INT32, out.constant(hint, js`${array}[${row}]`), undefined, range);
    return { read, isUnique: () => false };
  };
  const numbers = columnOf('number', found.numbers, found.firstRows.length);
  const ofNull = hasNulls ? found.firstRows.findIndex((row) => column.nulls?.[row] === 1) : -1;
  const numberAt = (at: Cell): Cell =>
    lazyCell((out) => {
      const number = tableCell(at, numbers).load(out);
      if (!number.isNull || ofNull < 0) return number;
      return {
        ...number,
        code: out.constant('number', js`${number.isNull} ? ${ofNull} : ${number.code}`),
        isNull: undefined,
      };
    });
  return { numberAt, firstRows: columnOf('firstRow', found.firstRows, rowCount) };
}
