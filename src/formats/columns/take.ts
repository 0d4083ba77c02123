import type { Batch, Column, NumberArray } from '../../runtime/column.js';

/** The rows at the given positions, in arrays of their own. The pool is shared. */
export function takeRows({ values, nulls, pool }: Column, rows: Int32Array): Column {
  return {
    values: Array.isArray(values) ? Array.from(rows, (row) => values[row]) : takeNumbers(values as NumberArray, rows),
    nulls: nulls && takeNumbers(nulls, rows),
    pool,
  };
}

function takeNumbers<T extends NumberArray>(values: T, rows: Int32Array): T {
  const taken = new (values.constructor as new (length: number) => T)(rows.length);
  for (let index = 0; index < rows.length; index++) taken[index] = values[rows[index]];
  return taken;
}

/** The rows from `start` up to `end`, sharing what they can. */
export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  if (start === 0) return { length: end, columns: batch.columns };
  const columns = batch.columns.map(({ values, nulls, pool }) => ({
    values: Array.isArray(values) ? values.slice(start, end) : (values as NumberArray).subarray(start, end),
    nulls: nulls?.subarray(start, end),
    pool,
  }));
  return { length: end - start, columns };
}
