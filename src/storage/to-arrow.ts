import { Data, makeData, RecordBatch, Schema, Struct, Table, Vector } from 'apache-arrow';
import type { Batch } from '../runtime/column.js';
import { valueKey } from '../runtime/compare.js';
import type { Value } from '../runtime/value.js';
import { toArrowSchema } from '../types/arrow-type.js';
import { type ColumnDefinition, INT32, type SqlType, withoutDictionary } from '../types/sql-type.js';
import { arrowDataWriter, type DataWriter } from './arrow-data.js';
import { totalLength } from './chunk.js';
import { batchFromRows, columnFromValues, valuesOfColumn } from './column-builder.js';
import { columnFromArrow } from './from-arrow.js';

/** Turns the batches of one result into RecordBatches, which share a schema. Only a column that `isOwned` is not copied. */
export interface RecordBatchWriter {
  readonly schema: Schema;
  write(batch: Batch): RecordBatch;
  empty(): RecordBatch;
}

/**
 * A `growing` dictionary extends that of the batch before, which IPC sends as a delta. Polars reads no deltas, so what is
 * to be sent has `replaced` ones, each with the values of its own batch.
 */
export function recordBatchWriter(
  columns: readonly ColumnDefinition[],
  dictionaries: 'growing' | 'replaced' = 'growing',
): RecordBatchWriter {
  const schema = toArrowSchema(columns);
  const type = new Struct(schema.fields);
  const createWriters = (): DataWriter[] =>
    columns.map((column, position) => arrowDataWriter(column.type, schema.fields[position].type));
  const lasting = dictionaries === 'growing' ? createWriters() : undefined;
  const write = ({ length, columns: values }: Batch): RecordBatch => {
    const children = (lasting ?? createWriters()).map((writer, position) => writer(values[position], length));
    // The constructor would merge fields that share a name, so it is given none.
    const batch = new RecordBatch(new Schema([]), makeData({ type: new Struct([]), length: 0 }));
    return Object.assign(batch, { schema, data: new Data(type, 0, length, 0, undefined, children) });
  };
  return { schema, write, empty: () => write(batchFromRows(columns, [])) };
}

export function toRecordBatch(columns: readonly ColumnDefinition[], batch: Batch): RecordBatch {
  return recordBatchWriter(columns).write(batch);
}

/** An empty result is one empty batch, so that it still has a schema. */
export function toRecordBatches(columns: readonly ColumnDefinition[], batches: readonly Batch[]): RecordBatch[] {
  const writer = recordBatchWriter(columns.map((column, position) => withEnoughKeys(column, position, batches)));
  if (batches.length === 0) return [writer.empty()];
  const written = batches.map(writer.write);
  for (const [position, { type }] of columns.entries()) {
    if (type.dictionary)
      shareDictionary(
        withoutDictionary(type),
        written.map(({ data }) => data.children[position]),
      );
  }
  return written;
}

/** A cast, or rows added to a table, can give a column more values than its keys can tell apart. */
function withEnoughKeys(column: ColumnDefinition, position: number, batches: readonly Batch[]): ColumnDefinition {
  const { type } = column;
  if (!type.dictionary || type.dictionary.bits >= 32) return column;
  const room = 2 ** (type.dictionary.bits - Number(type.dictionary.signed));
  if (totalLength(batches) <= room) return column;
  const seen = new Set<Value>();
  for (const { columns, length } of batches) {
    for (const value of valuesOfColumn(type, columns[position], length)) if (value !== null) seen.add(valueKey(value));
    if (seen.size > room) return { ...column, type: { ...type, dictionary: INT32 } };
  }
  return column;
}

/** Gives all batches the last one's dictionary in one piece, so that their IPC has no deltas. */
function shareDictionary(type: SqlType, parts: readonly Data[]): void {
  const { data: pieces, type: arrowType } = parts[parts.length - 1].dictionary as Vector;
  if (pieces.length < 2) return;
  const entries = pieces.flatMap((piece) => valuesOfColumn(type, columnFromArrow(piece, type), piece.length));
  const whole = new Vector([arrowDataWriter(type, arrowType)(columnFromValues(type, entries), entries.length)]);
  for (const part of parts) part.dictionary = whole;
}

export function toArrowTable(columns: readonly ColumnDefinition[], batches: readonly Batch[]): Table {
  const recordBatches = toRecordBatches(columns, batches);
  return new Table(recordBatches[0].schema, recordBatches);
}
