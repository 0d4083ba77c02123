import type { ColumnId } from '../../src/plan/expr.js';
import { fromLimbs, toLimbs } from '../../src/runtime/engine/limbs.js';
import type { SqlType } from '../../src/types/sql-type.js';
import { type Code, join, js } from '../code/code.js';
import { type Cell, lazyCell, type Row, type TableColumn, tableCell } from '../expressions/row.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { isInt32, isSafe, type Range } from '../values/range.js';
import { representationOf } from '../values/representation.js';
import { nullOf, type Pool, pooledString, type Scalar, scalarOf } from '../values/scalar.js';
import type { Area, RowStoreCode, RowsView, Slot } from './row-store.js';

function areaOf({ type, range }: Scalar): Area {
  switch (representationOf(type)) {
    case 'boolean':
      return 'ints';
    case 'float':
      return 'floats';
    case 'exact':
      return isInt32(range) ? 'ints' : isSafe(range) ? 'floats' : 'objects';
    default:
      return 'objects';
  }
}

/** How many doubles hold a value that may be a bigint, or zero if it needs none or too many. */
function limbCount({ type, range }: Scalar): number {
  if (representationOf(type) !== 'exact' || isSafe(range)) return 0;
  return type.kind !== 'decimal' ? 2 : type.bits === 256 ? 0 : 3;
}

/** A model for any value of a type, for slots that several pipelines fill. */
export function anyValueOf(type: SqlType): Scalar {
  return scalarOf(type, js`undefined`, js`undefined`);
}

/** The slots of one value: as narrow as what is known of the `model` allows, and as much is known when it is read back. */
export class ValueSlots {
  readonly value: Slot;
  /** The further doubles of a bigint, which follow `value`. */
  readonly limbs: readonly Slot[];
  readonly nullFlag?: Slot;
  /** Present if the value is kept as its code in this pool. */
  readonly pool?: Pool;
  readonly type: SqlType;
  readonly #range: Range;
  readonly #store: RowStoreCode;

  constructor(store: RowStoreCode, model: Scalar, nullable = model.isNull !== undefined) {
    this.pool = model.pooled?.pool.input === undefined ? undefined : model.pooled.pool;
    // A bundle is better off small, and has no threads or files to hand its rows to.
    const limbs = store.module.options.standalone ? 0 : limbCount(model);
    this.value = store.addSlot(this.pool ? 'ints' : limbs > 0 ? 'floats' : areaOf(model));
    this.limbs = Array.from({ length: Math.max(limbs - 1, 0) }, () => store.addSlot('floats'));
    this.nullFlag = nullable ? store.addSlot('ints') : undefined;
    this.type = model.type;
    this.#range = model.range;
    this.#store = store;
  }

  write(out: FunctionWriter, entry: Code, scalar: Scalar): void {
    const flag = (condition: Code): Code => js`${condition} ? 1 : 0`;
    const value = this.pool
      ? (scalar.pooled?.entry ?? js`0`)
      : this.type.kind === 'boolean'
        ? flag(scalar.code)
        : scalar.code;
    const target = this.#store.at(out, this.value, entry);
    if (this.limbs.length > 0 && !isSafe(scalar.range)) {
      const targets = [target, ...this.limbs.map((slot) => this.#store.at(out, slot, entry))];
      out.line(js`if (typeof ${value} === "bigint") ${targets} = ${toLimbs}(${value});\nelse ${target} = ${value};`);
    } else {
      out.line(js`${target} = ${value};`);
    }
    if (this.nullFlag)
      out.line(js`${this.#store.at(out, this.nullFlag, entry)} = ${scalar.isNull ? flag(scalar.isNull) : 0};`);
  }

  read(out: FunctionWriter, entry: Code, hint = 'value', rows: RowsView = this.#store): Scalar {
    const stored = rows.at(out, this.value, entry);
    let code = out.constant(hint, this.type.kind === 'boolean' ? js`${stored} === 1` : stored);
    if (this.limbs.length > 0) {
      const wide = js`${fromLimbs}(${join([code, ...this.limbs.map((slot) => rows.at(out, slot, entry))])})`;
      code = out.constant(hint, js`Math.abs(${code}) > ${Number.MAX_SAFE_INTEGER} ? ${wide} : ${code}`);
    }
    const isNull = this.nullFlag && out.constant(`${hint}_isNull`, js`${rows.at(out, this.nullFlag, entry)} === 1`);
    return this.pool
      ? pooledString(this.type, this.pool, code, isNull)
      : scalarOf(this.type, code, isNull, this.#range);
  }

  cell(entry: Code, hint?: string, rows?: RowsView): Cell {
    return lazyCell((out) => this.read(out, entry, hint, rows), this.pool);
  }
}

interface Stored {
  readonly slots: ValueSlots;
  /** The column that is stored or, with `columns`, one of those whose row number is. */
  readonly id: ColumnId;
  readonly name: string | undefined;
  readonly columns?: readonly (readonly [ColumnId, TableColumn])[];
}

/** How rows lie in a store. Columns of one table row share a row number, and are loaded only where they are used. */
export class RowLayout {
  readonly store: RowStoreCode;
  readonly #stored: Stored[] = [];

  /** `nullable` names columns that other writers may leave out. */
  constructor(store: RowStoreCode, model: Row, out: FunctionWriter, nullable: (id: ColumnId) => boolean = () => false) {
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
        slots: new ValueSlots(store, scalar, scalar.isNull !== undefined || nullable(id)),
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
