// Reads the forms in which users hand over a table.

import { readerOf } from '../../codegen/values/converters.js';
import type { Batch } from '../runtime/column.js';
import {
  ARROW_NULL,
  type ArrowBatch,
  type ArrowData,
  type ArrowVector,
  arrowBatchesOf,
  wordsOf,
} from '../runtime/data/arrow-layout.js';
import { isDate } from '../runtime/data/brands.js';
import { misfit, type PlainReader, propertyOf } from '../runtime/data/read-plain.js';
import { fail } from '../runtime/errors.js';
import type { Value } from '../runtime/value.js';
import { fromArrowSchema, fromArrowType, typeOfArrowField } from '../types/arrow-type.js';
import type { ColumnDefinition, SqlType } from '../types/sql-type.js';
import { sameType, typeName } from '../types/type-name.js';
import { type Chunk, chunkOfColumn, firstParts, type Segment, totalLength } from './chunk.js';
import { columnFromValues } from './column-builder.js';
import { type ArrayClass, allocatorFor } from './encoding/allocation.js';
import { joinChunks } from './encoding/encode.js';
import { arrowChunks } from './from-arrow.js';
import { inferType, typeOfTypedArray } from './infer-type.js';

export interface TableData {
  readonly schema: readonly ColumnDefinition[];
  readonly segment: Segment;
}

export interface TableLayout {
  /** Without a schema: the type of a column, if it is not to be inferred. */
  typeOf?(name: string): ColumnDefinition | undefined;
  /** A number or a Date that is finer than its type is refused, where it would be rounded otherwise. */
  readonly exact?: boolean;
}

interface ReadColumn {
  readonly definition: ColumnDefinition;
  chunks(limit?: number): readonly Chunk[];
}

const columnPlace = (table: string, name: string): string => `${table}: column "${name}"`;

export function missingColumn(table: string, name: string, names: Iterable<string>): never {
  const others = [...names].slice(0, 20).map((other) => `"${other}"`);
  return fail('TYPE', `${table} has no column "${name}"${others.length > 0 ? `; it has ${others.join(', ')}` : ''}`);
}

function tableOf(length: number, columns: readonly ReadColumn[]): TableData {
  return {
    schema: columns.map((column) => column.definition),
    segment: { length, chunks: (position, limit) => columns[position].chunks(limit) },
  };
}

function mayHoldNulls(data: ArrowData): boolean {
  return data.type.typeId === ARROW_NULL || data.nullCount > 0 || (data.dictionary?.data.some(mayHoldNulls) ?? false);
}

/** Data of its own type is left alone until a query needs it. With a declared type it is checked now. */
function readArrowColumn(
  parts: readonly ArrowData[],
  own: ColumnDefinition,
  where: string,
  declared?: ColumnDefinition,
): ReadColumn {
  const hasNulls = parts.some(mayHoldNulls);
  // Arrow does not hold data to a field's word that it has no NULLs.
  const definition = declared ?? { ...own, nullable: own.nullable || hasNulls };
  const read = (limit = Infinity): Chunk[] =>
    arrowChunks(
      definition.type,
      firstParts(parts, limit, (data, length) => data.slice?.(0, length) ?? data),
      where,
    );
  if (sameType(own.type, definition.type) && (definition.nullable || !hasNulls)) return { definition, chunks: read };
  const chunks = read();
  let start = 0;
  for (const { nulls, length } of definition.nullable ? [] : chunks) {
    if (nulls?.includes(1)) misfit(null, `${where} in row ${start + nulls.indexOf(1)}`, 'a value');
    start += length;
  }
  return { definition, chunks: () => chunks };
}

function readArrow(
  input: object,
  batches: readonly ArrowBatch[],
  table: string,
  schema: readonly ColumnDefinition[] | undefined,
  layout: TableLayout,
): TableData {
  // A batch's schema is wrong about fields that share a name, but its data is right.
  const describe = ({ data }: ArrowBatch): ColumnDefinition[] =>
    (data.type.children ?? []).map(({ name, nullable, metadata }, position) => ({
      name,
      nullable,
      type: typeOfArrowField({ type: data.children[position].type, metadata }),
    }));
  const own = batches.length > 0 ? describe(batches[0]) : fromArrowSchema((input as ArrowBatch).schema);
  const spell = (columns: readonly ColumnDefinition[]): string =>
    columns.map(({ name, type }) => `${name} ${typeName(type)}`).join(', ');
  for (const [index, batch] of Array.isArray(input) ? batches.entries() : []) {
    const [first, other] = [spell(own), spell(describe(batch))];
    if (other !== first)
      fail('TYPE', `${table}: batch ${index} has the columns (${other}), but the first has (${first})`);
  }
  const names = own.map((column) => column.name);
  const columns = (schema ?? own).map(({ name }, index) => {
    const position = names[index] === name ? index : names.indexOf(name);
    if (position < 0) missingColumn(table, name, names);
    const parts = batches.map((batch) => batch.data.children[position]);
    return readArrowColumn(parts, own[position], columnPlace(table, name), schema?.[index] ?? layout.typeOf?.(name));
  });
  return tableOf(totalLength(batches.map((batch) => batch.data)), columns);
}

function readValues(
  array: ArrayLike<unknown>,
  { type, nullable }: ColumnDefinition,
  where: string,
  exact?: boolean,
): Chunk {
  const read = readerOf(type, exact).toFunction<PlainReader>();
  const step = !exact
    ? 1
    : type.kind === 'date'
      ? 864e5
      : type.kind === 'timestamp' && type.unit === 'second'
        ? 1000
        : 1;
  const check = (value: unknown, place: string): Value => {
    if (step > 1 && isDate(value) && Math.abs(value.getTime() % step) > 0)
      misfit(value, place, step === 1000 ? 'a whole second' : 'a midnight in UTC, or YYYY-MM-DD');
    return read(value, place) ?? (nullable ? null : misfit(value, place, 'a value'));
  };
  const values: Value[] = [];
  try {
    for (let row = 0; row < array.length; row++) values.push(check(array[row], where));
  } catch (error) {
    // Naming the row costs too much to do for every value, so the one that failed is read again.
    check(array[values.length], `${where} in row ${values.length}`);
    throw error;
  }
  return chunkOfColumn(columnFromValues(type, values), values.length);
}

/** A copy, so that the user may go on writing to the array. */
function copyTypedArray(array: Int32Array | BigInt64Array, type: SqlType): Chunk {
  const { length } = array;
  const isWide = type.kind === 'int' && type.bits === 64;
  const source = isWide ? wordsOf(array) : (array as Int32Array);
  const kind =
    source.BYTES_PER_ELEMENT === 1 && type.kind === 'int' && !type.signed
      ? Uint8Array
      : (source.constructor as ArrayClass);
  const values = allocatorFor(length)(kind as ArrayClass, source.length);
  values.set(source);
  return isWide ? { length, values, words: 2, unsigned: !type.signed } : { length, values };
}

function readArray(
  array: ArrayLike<unknown>,
  name: string,
  where: string,
  declared?: ColumnDefinition,
  exact?: boolean,
): ReadColumn {
  const element = typeOfTypedArray(array);
  const definition = declared ?? { name, type: element ?? inferType(array, where), nullable: true };
  const isDirect = element !== undefined && sameType(element, definition.type);
  const chunks = [
    isDirect ? copyTypedArray(array as Int32Array, element) : readValues(array, definition, where, exact),
  ];
  return { definition, chunks: () => chunks };
}

function readColumns(
  input: object,
  table: string,
  schema: readonly ColumnDefinition[] | undefined,
  layout: TableLayout,
): TableData {
  const names = schema?.map((column) => column.name) ?? Object.keys(input);
  let length = 0;
  const columns = names.map((name, position) => {
    const where = columnPlace(table, name);
    const array = propertyOf(input, name) as (ArrayLike<unknown> & Partial<ArrowVector>) | undefined;
    if (array === undefined && schema) missingColumn(table, name, Object.keys(input));
    const isVector = array?.type?.typeId !== undefined && Array.isArray(array.data);
    if (!array || !(isVector || Array.isArray(array) || typeOfTypedArray(array))) misfit(array, where, 'an array');
    if (position === 0) length = array.length;
    if (array.length !== length)
      fail('TYPE', `${where} has ${array.length} values, but column "${names[0]}" has ${length}`);
    const declared = schema?.[position] ?? layout.typeOf?.(name);
    if (!isVector) return readArray(array, name, where, declared, layout.exact);
    const { type, data } = array as ArrowVector;
    return readArrowColumn(data, { name, type: fromArrowType(type), nullable: true }, where, declared);
  });
  return tableOf(length, columns);
}

/** Every key of any row, in the order of first appearance. */
function keysOf(rows: readonly object[], table: string): Set<string> {
  const names = new Set<string>();
  let previous: string[] = [];
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (typeof row !== 'object' || row === null || Array.isArray(row))
      misfit(row, `${table}: row ${index}`, 'an object');
    const keys = Object.keys(row);
    for (let at = 0; at < keys.length; at++) if (keys[at] !== previous[at]) names.add(keys[at]);
    previous = keys;
  }
  return names;
}

function readRows(
  rows: readonly Record<string, unknown>[],
  table: string,
  schema: readonly ColumnDefinition[] | undefined,
  layout: TableLayout,
): TableData {
  const keys = keysOf(rows, table);
  const columns = (schema?.map((column) => column.name) ?? [...keys]).map((name, position) => {
    if (rows.length > 0 && !keys.has(name) && !rows.some((row) => propertyOf(row, name) !== undefined))
      missingColumn(table, name, keys);
    const values = rows.map(name in Object.prototype ? (row) => propertyOf(row, name) : (row) => row[name]);
    return readArray(values, name, columnPlace(table, name), schema?.[position] ?? layout.typeOf?.(name), layout.exact);
  });
  return tableOf(rows.length, columns);
}

/**
 * Takes an Arrow Table, a RecordBatch or an array of them, an array of row objects, or an object of arrays, typed
 * arrays or Arrow vectors. `schema` picks columns by name and gives their types; without it they are inferred.
 */
export function readTableData(
  name: string,
  input: unknown,
  schema?: readonly ColumnDefinition[],
  layout: TableLayout = {},
): TableData {
  const table = `Table "${name}"`;
  const forms = 'an Arrow Table, RecordBatches, an array of row objects or an object of arrays';
  if (typeof input !== 'object' || input === null) misfit(input, table, forms);
  const batches = arrowBatchesOf(input);
  if (batches) return readArrow(input, batches, table, schema, layout);
  if (Array.isArray(input)) return readRows(input, table, schema, layout);
  if (Object.prototype.toString.call(input) !== '[object Object]') misfit(input, table, forms);
  return readColumns(input, table, schema, layout);
}

/** A user's data as one batch of all its rows, without the encoding that a registered table gets. */
export function batchOfTableData(
  { schema, segment }: TableData,
  positions: readonly number[] = [...schema.keys()],
): Batch {
  return {
    length: segment.length,
    columns: positions.map((position) => joinChunks(schema[position].type, segment.chunks(position))),
  };
}
