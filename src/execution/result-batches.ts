import type { ResultColumn } from '../../codegen/pipelines/result.js';
import { representationOf } from '../../codegen/values/representation.js';
import { type Batch, type Column, identityCodes } from '../runtime/column.js';
import { fromLimbs } from '../runtime/engine/limbs.js';
import type { RowStore } from '../runtime/engine/row-store.js';
import { poolOfStrings } from '../runtime/string-pool.js';
import type { Value } from '../runtime/value.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import { arrayBytes } from './query-memory.js';

export interface ResultShape {
  readonly schema: readonly ColumnDefinition[];
  readonly columns: readonly ResultColumn[];
  readonly inputs: readonly Column[];
}

function gatherInts({ ints, intWidth }: RowStore, offset: number, start: number, length: number): Int32Array {
  const values = new Int32Array(length);
  for (let row = 0, slot = start * intWidth + offset; row < length; row++, slot += intWidth) values[row] = ints[slot];
  return values;
}

function gatherFloats({ floats, floatWidth }: RowStore, offset: number, start: number, length: number): Float64Array {
  const values = new Float64Array(length);
  for (let row = 0, slot = start * floatWidth + offset; row < length; row++, slot += floatWidth)
    values[row] = floats[slot];
  return values;
}

function gatherObjects({ objects, objectWidth }: RowStore, offset: number, start: number, length: number): Value[] {
  const values: Value[] = [];
  for (let row = 0; row < length; row++) values.push(objects[(start + row) * objectWidth + offset]);
  return values;
}

function gatherNulls(
  { ints, intWidth }: RowStore,
  offset: number,
  start: number,
  length: number,
): Uint8Array | undefined {
  let nulls: Uint8Array | undefined;
  for (let row = 0, slot = start * intWidth + offset; row < length; row++, slot += intWidth) {
    if (ints[slot] === 0) continue;
    nulls ??= new Uint8Array(length);
    nulls[row] = 1;
  }
  return nulls;
}

function hasWideValues(values: Int32Array | Float64Array): boolean {
  for (let row = 0; row < values.length; row++) if (Math.abs(values[row]) > Number.MAX_SAFE_INTEGER) return true;
  return false;
}

function withStandIns<Values extends { [row: number]: Value }>(
  values: Values,
  nulls: Uint8Array | undefined,
  standIn: Value,
): Values {
  if (nulls) for (let row = 0; row < nulls.length; row++) if (nulls[row] === 1) values[row] = standIn;
  return values;
}

function columnOf(store: RowStore, shape: ResultShape, index: number, start: number, length: number): Column {
  const { value, limbs, nullFlag, input } = shape.columns[index];
  const nulls = nullFlag && gatherNulls(store, nullFlag.offset, start, length);
  if (value.area !== 'objects') {
    const gather = value.area === 'ints' ? gatherInts : gatherFloats;
    const values = withStandIns(gather(store, value.offset, start, length), nulls, 0);
    if (limbs.length > 0 && hasWideValues(values)) {
      const [second, third] = limbs.map(({ offset }) => gatherFloats(store, offset, start, length));
      const exact = (first: number, row: number): Value =>
        Number.isSafeInteger(first) ? first : fromLimbs(first, second[row], third?.[row]);
      return { values: Array.from(values, exact), nulls };
    }
    const pool = input === undefined ? undefined : shape.inputs[input].pool;
    return { values, nulls, pool: pool?.size === 0 ? poolOfStrings(['']) : pool, isOwned: true };
  }
  const values = gatherObjects(store, value.offset, start, length);
  switch (representationOf(shape.schema[index].type)) {
    case 'string':
      return {
        values: identityCodes(length),
        nulls,
        pool: poolOfStrings(withStandIns(values, nulls, '') as string[]),
        hasIdentityCodes: true,
      };
    case 'exact':
      withStandIns(values, nulls, 0);
      return { values: values.every((item) => typeof item === 'number') ? new Float64Array(values) : values, nulls };
    default:
      return { values: withStandIns(values, nulls, null), nulls };
  }
}

/** Copies the rows of a result store into batches of at most `batchSize` rows. */
export function resultBatches(store: RowStore, shape: ResultShape, batchSize: number): Batch[] {
  const batches: Batch[] = [];
  for (let start = 0; start < store.count; start += batchSize) {
    const length = Math.min(batchSize, store.count - start);
    batches.push({ length, columns: shape.columns.map((_, index) => columnOf(store, shape, index, start, length)) });
  }
  return batches;
}

/** About what the rows of a store take: in arrays, and on the heap. */
export function resultBytes({ count, intWidth, floatWidth, objectWidth, objects }: RowStore): [number, number] {
  const share = objects.length === 0 ? 0 : (count * objectWidth) / objects.length;
  return [count * (4 * intWidth + 8 * floatWidth), share * arrayBytes(objects)];
}
