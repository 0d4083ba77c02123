// From arrays of values to the columns that the loaded engine reads.

import { type Column, identityCodes } from '../column.js';
import { poolOfStrings } from '../string-pool.js';
import type { Value } from '../value.js';
import type { PassedTable } from './passed-table.js';

/** Makes a column, but for its null flags, and may keep the array. */
export type Packer = (values: Value[]) => Column;

/** For booleans too. */
export function packNumbers(values: Value[]): Column {
  if (ArrayBuffer.isView(values)) return { values };
  const numbers = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) {
    if (typeof values[row] === 'bigint') return { values: values.map((value) => value ?? 0) };
    numbers[row] = values[row] as number;
  }
  return { values: numbers };
}

export function packStrings(values: Value[]): Column {
  const pool = poolOfStrings(values.map((value) => (value as string) ?? ''));
  return { values: identityCodes(values.length), pool, hasIdentityCodes: true };
}

export function packObjects(values: Value[]): Column {
  return { values };
}

export function packColumn(values: Value[], pack: Packer): Column {
  const nulls = values.includes(null) ? new Uint8Array(values.length) : undefined;
  if (nulls) for (let row = 0; row < values.length; row++) nulls[row] = Number(values[row] === null);
  const { values: packed, pool } = pack(values);
  return { values: packed, nulls, pool };
}

export function packTable({ length, rows, columns }: PassedTable, packers: readonly Packer[]): PassedTable<Column> {
  return { length, rows, columns: columns.map((values, index) => packColumn(values, packers[index])) };
}
