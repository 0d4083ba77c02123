import type { Column, NumberArray } from '../../runtime/column.js';

/** The rows at the given positions, in arrays of their own. The pool is shared. */
export function takeRows({ values, nulls, pool }: Column, rows: Int32Array): Column {
  return {
    values: Array.isArray(values) ? Array.from(rows, (row) => values[row]) : takeNumbers(values as NumberArray, rows),
    nulls: nulls && takeNumbers(nulls, rows),
    pool,
  };
}

export function takeNumbers<T extends NumberArray>(values: T, rows: Int32Array): T {
  const taken = new (values.constructor as new (length: number) => T)(rows.length);
  for (let index = 0; index < rows.length; index++) taken[index] = values[rows[index]];
  return taken;
}
