// A generated column is a function of the row number; these constructors encode it as Arrow.
import { DateDay, Decimal, Float64, Int32, Int64, makeData, RecordBatch, Utf8 } from 'apache-arrow';
import { uniform } from './random.mjs';
import { TextBuffer } from './text-buffer.mjs';

/** @typedef {(rows: Int32Array) => import('apache-arrow').Data} Column */
/** @typedef {(row: number) => number} NumberAt */
/** @typedef {{ rowCount: number, columns: Record<string, Column>, order?: Int32Array }} GeneratedTable */

const BATCH_ROWS = 2 ** 20;

/** @returns {(valueAt: NumberAt) => Column} */
function plain(type) {
  return (valueAt) => (rows) => {
    const data = new type.ArrayType(rows.length);
    for (let index = 0; index < rows.length; index++) data[index] = valueAt(rows[index]);
    return makeData({ type, length: rows.length, data });
  };
}

/** Integers in two's complement over several 32-bit words. @returns {(valueAt: NumberAt) => Column} */
function wide(type, width) {
  return (valueAt) => (rows) => {
    const words = new Int32Array(rows.length * width);
    for (let index = 0; index < rows.length; index++) {
      const value = valueAt(rows[index]);
      words[index * width] = value;
      words[index * width + 1] = Math.floor(value / 2 ** 32);
      if (value < 0) words.fill(-1, index * width + 2, (index + 1) * width);
    }
    return makeData({ type, length: rows.length, data: new type.ArrayType(words.buffer) });
  };
}

export const int32 = plain(new Int32());
export const int64 = wide(new Int64(), 2);
export const float64 = plain(new Float64());
/** From days since 1970. */
export const date = plain(new DateDay());
/** DECIMAL(15, 2), from cents. */
export const money = wide(new Decimal(2, 15, 128), 4);

/** @param {(row: number, out: TextBuffer) => unknown} write @returns {Column} */
export function text(write) {
  return (rows) => {
    const out = new TextBuffer();
    const valueOffsets = new Int32Array(rows.length + 1);
    for (let index = 0; index < rows.length; index++) {
      write(rows[index], out);
      valueOffsets[index + 1] = out.length;
    }
    return makeData({ type: new Utf8(), length: rows.length, valueOffsets, data: out.bytes.subarray(0, out.length) });
  };
}

/** One of `choices`, each as likely. @param {string} seed @param {string[]} choices */
export function oneOf(seed, choices) {
  const choice = uniform(seed, 0, choices.length - 1);
  return text((row, out) => out.append(choices[choice(row)]));
}

/** @param {GeneratedTable} table @returns {Generator<RecordBatch>} */
export function* toBatches({ rowCount, columns, order }) {
  for (let start = 0; start < rowCount; start += BATCH_ROWS) {
    const length = Math.min(BATCH_ROWS, rowCount - start);
    const rows = order?.subarray(start, start + length) ?? new Int32Array(length).map((_, index) => start + index);
    yield new RecordBatch(Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, column(rows)])));
  }
}
