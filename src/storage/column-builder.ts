import { packerOf } from '../../codegen/values/converters.js';
import { type Batch, type Column, valueAt } from '../runtime/column.js';
import { packColumn } from '../runtime/data/pack.js';
import type { Value } from '../runtime/value.js';
import type { NamedType, SqlType } from '../types/sql-type.js';

/** A column of values that are of the type already. It may keep the array. */
export function columnFromValues(type: SqlType, values: readonly Value[]): Column {
  return packColumn(values as Value[], packerOf(type));
}

/** A batch of rows, each an array with one value for each column. */
export function batchFromRows(schema: readonly NamedType[], rows: readonly (readonly Value[])[]): Batch {
  const columns = schema.map(({ type }, position) =>
    columnFromValues(
      type,
      rows.map((row) => row[position]),
    ),
  );
  return { length: rows.length, columns };
}

export function valuesOfColumn(type: SqlType, column: Column, length: number): Value[] {
  const values: Value[] = [];
  const isBoolean = type.kind === 'boolean';
  for (let row = 0; row < length; row++) values.push(valueAt(column, row, isBoolean));
  return values;
}

export function rowsOfBatch(schema: readonly NamedType[], batch: Batch): Value[][] {
  const columns = schema.map(({ type }, position) => valuesOfColumn(type, batch.columns[position], batch.length));
  return Array.from({ length: batch.length }, (_, row) => columns.map((values) => values[row]));
}

/** Collects one column value by value. */
export class ColumnBuilder {
  readonly #type: SqlType;
  #values: Value[] = [];

  constructor(type: SqlType) {
    this.#type = type;
  }

  get length(): number {
    return this.#values.length;
  }

  push(value: Value): void {
    this.#values.push(value);
  }

  /** Gives the values so far, and starts anew. */
  finish(): Column {
    const column = columnFromValues(this.#type, this.#values);
    this.#values = [];
    return column;
  }
}
