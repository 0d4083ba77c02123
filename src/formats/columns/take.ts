import { type Batch, type Column, type NumberArray, wideColumn } from '../../runtime/column.js';

/** The rows at the given positions, in arrays of their own. The pool is shared. */
export function takeRows(column: Column, rows: Int32Array): Column {
  const { wide, nulls, pool } = column;
  if (wide) {
    const { words, count } = wide;
    const taken = new Int32Array(rows.length * count);
    for (let index = 0; index < rows.length; index++)
      for (let word = 0; word < count; word++) taken[index * count + word] = words[rows[index] * count + word];
    return wideColumn({ ...wide, words: taken }, rows.length, nulls && takeNumbers(nulls, rows));
  }
  const { values } = column;
  return {
    values: Array.isArray(values) ? Array.from(rows, (row) => values[row]) : takeNumbers(values as NumberArray, rows),
    nulls: nulls && takeNumbers(nulls, rows),
    pool,
    hasIdentityCodes: false,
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
  const columns = batch.columns.map((column) => {
    const { wide, pool } = column;
    const nulls = column.nulls?.subarray(start, end);
    if (wide) {
      const words = wide.words.subarray(start * wide.count, end * wide.count);
      return wideColumn({ ...wide, words }, end - start, nulls);
    }
    const { values } = column;
    return { values: ArrayBuffer.isView(values) ? values.subarray(start, end) : values.slice(start, end), nulls, pool };
  });
  return { length: end - start, columns };
}
