import { fromArrowSchema, fromRecordBatch, rowsOfBatch, valueFormatter } from '../../dist/internals.js';

/** Each row of some RecordBatches as text: cells as `show` prints them, NULL as `NULL`, with ` | ` between. */
export function printedRows(batches) {
  return batches.flatMap((batch) => {
    const schema = fromArrowSchema(batch.schema);
    const formatters = schema.map(({ type }) => valueFormatter(type));
    return rowsOfBatch(schema, fromRecordBatch(batch, schema)).map((row) =>
      row
        .map((value, index) => (value === null ? 'NULL' : formatters[index](value)))
        .join(' | ')
        .trimEnd(),
    );
  });
}
