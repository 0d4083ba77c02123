import { Data, makeData, RecordBatch, Schema, Struct, Table } from 'apache-arrow';
import type { Batch } from '../runtime/column.js';
import { toArrowSchema } from '../types/arrow-type.js';
import type { ColumnDefinition } from '../types/sql-type.js';
import { arrowDataWriter } from './arrow-data.js';
import { batchFromRows } from './column-builder.js';

/** Turns the batches of one result into RecordBatches, which share a schema. Only a column that `isOwned` is not copied. */
export interface RecordBatchWriter {
  readonly schema: Schema;
  write(batch: Batch): RecordBatch;
  empty(): RecordBatch;
}

export function recordBatchWriter(columns: readonly ColumnDefinition[]): RecordBatchWriter {
  const schema = toArrowSchema(columns);
  const type = new Struct(schema.fields);
  const writers = columns.map((column, position) => arrowDataWriter(column.type, schema.fields[position].type));
  const write = ({ length, columns: values }: Batch): RecordBatch => {
    const children = writers.map((writer, position) => writer(values[position], length));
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
  const writer = recordBatchWriter(columns);
  return batches.length === 0 ? [writer.empty()] : batches.map(writer.write);
}

export function toArrowTable(columns: readonly ColumnDefinition[], batches: readonly Batch[]): Table {
  const recordBatches = toRecordBatches(columns, batches);
  return new Table(recordBatches[0].schema, recordBatches);
}
