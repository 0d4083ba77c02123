// Tables in files, under the names and with the types that they have in memory. A stored table is plain data, so that
// another process can open it: `{ name, location, layout, columns }`.

import { DataType, Field, Schema } from 'apache-arrow';
import { col } from 'sinter-sql';
import { arrowTypeOf } from './arrow-tables.js';
import { isNested, isTime } from './column-types.js';
import { quoted } from './dialects.js';

function readOptions({ layout, columns }) {
  const { format, shape, reading, isInferred } = layout;
  if (format !== 'csv' && format !== 'json') return { format };
  if (!isInferred) {
    const fields = columns.map(({ name, type }) => new Field(name, arrowTypeOf(type), true));
    if (shape === 'partitioned') fields.push(...fields.splice(1, 1));
    return { format, ...reading, schema: new Schema(fields) };
  }
  // Text may look like anything, and digits with a point do not say that they are exact.
  const declared = columns.filter(
    ({ type }) => type.kind === 'text' || isNested(type.kind) || type.scale !== undefined,
  );
  return { format, columnTypes: Object.fromEntries(declared.map(({ name, type }) => [name, type.duckdb])) };
}

/** Whether queries give the same values over the type that was read. A cast would keep filters from the scan. */
function isAsGood(found, type) {
  if (isNested(type.kind) || type.kind === 'text') return true;
  if (type.scale !== undefined) return DataType.isDecimal(found);
  if (isTime(type.kind)) return DataType.isTimestamp(found) && (found.timezone || undefined) === type.zone;
  return String(found) === String(arrowTypeOf(type));
}

function restored(frame, { name, type }) {
  const found = frame.schema().fields.find((field) => field.name === name).type;
  if (isAsGood(found, type)) return col(name);
  const lacksZone = type.zone && DataType.isTimestamp(found) && !found.timezone;
  const value = lacksZone ? `arrow_cast(${name}, 'Timestamp(ns, "UTC")')` : name;
  return frame.parseSqlExpr(`arrow_cast(${value}, ${quoted(type.arrow)})`).alias(name);
}

export async function registerStored(context, stored) {
  const frame = await context.read(stored.location, readOptions(stored));
  context.registerTable(stored.name, frame.select(stored.columns.map((column) => restored(frame, column))));
}
