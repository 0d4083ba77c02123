import { type RecordBatch, RecordBatchStreamWriter } from 'apache-arrow';

export const streamOf = (batches: RecordBatch[]): Uint8Array =>
  RecordBatchStreamWriter.writeAll(batches).toUint8Array(true);
