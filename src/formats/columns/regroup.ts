// Moves the rows of many batches to given places in one, column by column.

import { bytesOf, checkByteCount, copyBytes } from '../../runtime/bytes/buffer.js';
import { type Column, columnWords, identityCodes, type NumberArray, wideColumn } from '../../runtime/column.js';
import { encodedPool, poolOfBytes, type StringPool } from '../../runtime/string-pool.js';
import type { Value } from '../../runtime/value.js';
import { columnFromValues, valuesOfColumn } from '../../storage/column-builder.js';
import type { SqlType } from '../../types/sql-type.js';
import { isWellFormed } from './keep.js';

/** A column of one batch, and the place of each of its rows. */
export interface Placed {
  readonly column: Column;
  readonly places: Int32Array;
}

/** Gives the rows from `start` up to `end` of the regrouped column. */
export type Regrouped = (start: number, end: number) => Column;

// One function for each kind of array keeps their loops fast.
function scatterBytes(source: Uint8Array, places: Int32Array, target: Uint8Array): void {
  for (let row = 0; row < places.length; row++) target[places[row]] = source[row];
}

function scatterFloats(source: Float64Array, places: Int32Array, target: Float64Array): void {
  for (let row = 0; row < places.length; row++) target[places[row]] = source[row];
}

function scatterWords(source: Int32Array, places: Int32Array, target: Int32Array, count: number): void {
  for (let word = 0; word < count; word++)
    for (let row = 0; row < places.length; row++) target[places[row] * count + word] = source[row * count + word];
}

function regroupNumbers(parts: readonly Placed[], total: number): NumberArray {
  const areInts = parts.every(({ column }) => column.values instanceof Int32Array);
  const target = areInts ? new Int32Array(total) : new Float64Array(total);
  for (const { column, places } of parts) {
    const values = (column.values as NumberArray).subarray(0, places.length);
    if (target instanceof Int32Array) scatterWords(values as Int32Array, places, target, 1);
    else scatterFloats(values instanceof Float64Array ? values : new Float64Array(values), places, target);
  }
  return target;
}

function regroupStrings(parts: readonly Placed[], total: number): Regrouped {
  const ends = new Int32Array(total + 1);
  for (const { column, places } of parts) {
    const { offsets } = encodedPool(column.pool as StringPool);
    const codes = column.values as NumberArray;
    for (let row = 0; row < places.length; row++) ends[places[row] + 1] = offsets[codes[row] + 1] - offsets[codes[row]];
  }
  let size = 0;
  for (let row = 1; row <= total; row++) {
    size += ends[row];
    ends[row] = size;
  }
  checkByteCount(size);
  const target = bytesOf(new Uint8Array(size));
  for (const { column, places } of parts) {
    const { offsets, bytes } = encodedPool(column.pool as StringPool);
    const codes = column.values as NumberArray;
    for (let row = 0; row < places.length; row++)
      copyBytes(bytes, offsets[codes[row]], offsets[codes[row] + 1], target, ends[places[row]]);
  }
  return (start, end) => ({
    values: identityCodes(end - start),
    pool: poolOfBytes(ends.subarray(start, end + 1), target.array),
    hasIdentityCodes: true,
  });
}

/** The pools of all the parts as one, if that has few entries beside the rows. Gives the parts with codes into it. */
function withOnePool(parts: readonly Placed[], total: number): { pool: StringPool; parts: Placed[] } | undefined {
  const firstCodes = new Map<StringPool, number>();
  let size = 0;
  for (const { column } of parts) {
    const pool = column.pool as StringPool;
    if (firstCodes.has(pool)) continue;
    firstCodes.set(pool, size);
    size += pool.size;
  }
  if (firstCodes.size === 1) return { pool: parts[0].column.pool as StringPool, parts: [...parts] };
  // Otherwise each row has about an entry of its own, and its bytes are better moved along with it.
  if (size > 0.9 * total) return undefined;
  const entries = [...firstCodes].map(([pool, first]) => ({
    column: { values: identityCodes(pool.size), pool },
    places: Int32Array.from({ length: pool.size }, (_, code) => first + code),
  }));
  const recoded = parts.map(({ column, places }) => {
    const first = firstCodes.get(column.pool as StringPool) as number;
    const values = new Int32Array((column.values as NumberArray).subarray(0, places.length));
    for (let row = 0; row < values.length; row++) values[row] += first;
    return { column: { values }, places };
  });
  return { pool: regroupStrings(entries, size)(0, size).pool as StringPool, parts: recoded };
}

/** The places of all the parts are the numbers below `total`, each once. */
export function regroup(type: SqlType, parts: readonly Placed[], total: number): Regrouped {
  const nulls = parts.some(({ column }) => column.nulls) ? new Uint8Array(total) : undefined;
  for (const { column, places } of parts) if (nulls && column.nulls) scatterBytes(column.nulls, places, nulls);
  const wide = parts.find(({ column }) => column.wide)?.column.wide;
  if (wide) {
    const count = parts.reduce((most, { column }) => Math.max(most, column.wide?.count ?? 0), 0);
    if (parts.every(({ column }) => column.wide || ArrayBuffer.isView(column.values))) {
      const words = new Int32Array(total * count);
      for (const { column, places } of parts)
        scatterWords(columnWords(column, places.length, count), places, words, count);
      return (start, end) =>
        wideColumn(
          { words: words.subarray(start * count, end * count), count, unsigned: wide.unsigned },
          end - start,
          nulls?.subarray(start, end),
        );
    }
  } else if (
    parts.every(({ column: { values, pool } }) => ArrayBuffer.isView(values) && (!pool || isWellFormed(pool)))
  ) {
    const coded = parts[0].column.pool ? withOnePool(parts, total) : { pool: undefined, parts };
    if (coded) {
      const values = regroupNumbers(coded.parts, total);
      const { pool } = coded;
      return (start, end) => ({ values: values.subarray(start, end), nulls: nulls?.subarray(start, end), pool });
    }
    const strings = regroupStrings(parts, total);
    return (start, end) => ({ ...strings(start, end), nulls: nulls?.subarray(start, end) });
  }
  const values = new Array<Value>(total).fill(null);
  for (const { column, places } of parts)
    for (const [row, value] of valuesOfColumn(type, column, places.length).entries()) values[places[row]] = value;
  return (start, end) => columnFromValues(type, values.slice(start, end));
}
