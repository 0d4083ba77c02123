// A page holds only the values that are not NULL. These put them in their rows, by definition levels of 0 and 1.

import { type Column, type WideValues, wideColumn } from '../../runtime/column.js';
import type { Value } from '../../runtime/value.js';
import type { SqlType } from '../../types/sql-type.js';
import { kernelsFor } from './arena.js';

/** Fills `nulls` from index `from` on, and gives the number of values. */
export function markNulls(levels: Int32Array, rows: number, nulls: Uint8Array, from: number): number {
  const kernels = kernelsFor(levels, nulls);
  if (kernels) return kernels.markNulls(levels.byteOffset, nulls.byteOffset + from, rows);
  let present = 0;
  for (let row = 0; row < rows; row++) {
    nulls[from + row] = levels[row] ^ 1;
    present += levels[row];
  }
  return present;
}

/**
 * The same for the rows at `picks`, whose values' positions among all values go to `valuePicks`. Each level is replaced
 * by the number of values up to its row.
 */
export function pickPresent(
  levels: Int32Array,
  rows: number,
  picks: Int32Array,
  nulls: Uint8Array,
  from: number,
  valuePicks: Int32Array,
): number {
  const kernels = kernelsFor(levels);
  if (kernels) kernels.sumLevels(levels.byteOffset, rows);
  else for (let row = 1; row < rows; row++) levels[row] += levels[row - 1];
  let picked = 0;
  for (let index = 0; index < picks.length; index++) {
    const row = picks[index];
    const before = row > 0 ? levels[row - 1] : 0;
    const level = levels[row] - before;
    nulls[from + index] = level ^ 1;
    valuePicks[picked] = before;
    picked += level;
  }
  return picked;
}

/** Works in place. */
export function spreadColumn(
  column: Column,
  type: SqlType,
  nulls: Uint8Array,
  length: number,
  nullCount: number,
): Column {
  const { wide, pool } = column;
  const values = wide?.words ?? column.values;
  const width = wide ? 4 * wide.count : ArrayBuffer.isView(values) ? values.BYTES_PER_ELEMENT : 0;
  const kernels = width === 4 || width === 8 ? kernelsFor(values as ArrayBufferView, nulls) : undefined;
  if (kernels) {
    const move = width === 4 ? kernels.spreadIntegers : kernels.spreadLongs;
    move((values as ArrayBufferView).byteOffset, nulls.byteOffset, length, nullCount);
  } else if (wide) spreadWords(wide, nulls, length, nullCount);
  else if (values instanceof Int32Array) spreadIntegers(values, nulls, length, nullCount);
  else
    spread(values as Value[], nulls, length, nullCount, type.kind === 'binary' || type.kind === 'interval' ? null : 0);
  return wide ? wideColumn(wide, length, nulls) : { values, nulls, pool, hasIdentityCodes: false };
}

/** Moves values apart, from the back, to leave room for the NULLs. */
function spread(values: Value[], nulls: Uint8Array, length: number, nullCount: number, standIn: Value): void {
  if (Array.isArray(values)) while (values.length < length) values.push(standIn);
  for (let row = length - 1, next = length - nullCount - 1; row > next; row--) {
    values[row] = nulls[row] ? standIn : values[next--];
  }
}

/** Without a branch, since NULLs are often scattered. */
function spreadIntegers(values: Int32Array, nulls: Uint8Array, length: number, nullCount: number): void {
  let row = length - 1;
  let next = length - nullCount - 1;
  for (; row > next && next >= 0; row--) {
    const mask = nulls[row] - 1;
    values[row] = values[next] & mask;
    next += mask;
  }
  if (next < 0) values.fill(0, 0, row + 1);
}

function spreadWords({ words, count }: WideValues, nulls: Uint8Array, length: number, nullCount: number): void {
  for (let row = length - 1, next = length - nullCount - 1; row > next; row--) {
    for (let word = 0; word < count; word++) words[row * count + word] = nulls[row] ? 0 : words[next * count + word];
    next -= nulls[row] ^ 1;
  }
}
