import { DataType } from 'apache-arrow';
import { exactNumber, plainValue } from '../harness/values.mjs';

function columnReader(vector) {
  if (!DataType.isDecimal(vector.type)) return (row) => plainValue(vector.get(row));
  return (row) => {
    const words = vector.get(row);
    if (words === null) return null;
    let unsigned = 0n;
    for (let word = words.length - 1; word >= 0; word--) unsigned = (unsigned << 32n) | BigInt(words[word]);
    return exactNumber(BigInt.asIntN(32 * words.length, unsigned), vector.type.scale);
  };
}

/** @param {import('apache-arrow').RecordBatch[]} batches @returns {import('../harness/values.mjs').Result} */
export function readBatches(batches) {
  const { fields } = batches[0].schema;
  return {
    floats: fields.map(({ type }) => DataType.isFloat(type)),
    chunks: batches.map((batch) => ({
      length: batch.numRows,
      columns: fields.map((_, column) => columnReader(batch.getChildAt(column))),
    })),
  };
}
