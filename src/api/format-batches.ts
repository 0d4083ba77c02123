import type { RecordBatch, Table } from 'apache-arrow';
import { batchOfTableData, readTableData } from '../storage/table-data.js';
import { requireKnownOptions } from './options.js';
import { type FormatOptions, textTable } from './text-table.js';

/**
 * Rows as a table with a border, as DataFusion prints them.
 * @example console.log(formatBatches(await df.collect()))
 */
export function formatBatches(batches: readonly RecordBatch[] | RecordBatch | Table, options?: FormatOptions): string {
  requireKnownOptions('formatBatches', options ?? {}, ['nullText']);
  if (Array.isArray(batches) && batches.length === 0) return textTable([], []);
  const data = readTableData('batches', batches);
  return textTable(data.schema, [batchOfTableData(data)], options);
}
