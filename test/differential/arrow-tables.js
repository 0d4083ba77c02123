// Generated tables as Arrow data and Arrow results as rows, without any of Sinter's own conversions.

import * as arrow from 'apache-arrow';
import { isTime, NANOSECONDS } from './column-types.js';

const UNITS = Object.keys(NANOSECONDS);
const field = (name, type) => new arrow.Field(name, type, true);

const MAKERS = {
  Date32: () => new arrow.DateDay(),
  Boolean: () => new arrow.Bool(),
  Int16: () => new arrow.Int16(),
  Int32: () => new arrow.Int32(),
  Int64: () => new arrow.Int64(),
  Float64: () => new arrow.Float64(),
  Utf8: () => new arrow.Utf8(),
  UInt64: () => new arrow.Uint64(),
  List: () => new arrow.List(field('item', new arrow.Int64())),
  Struct: () => new arrow.Struct([field('a', new arrow.Int64()), field('b', new arrow.Utf8())]),
};

export function arrowTypeOf({ arrow: name, kind, scale, unit, zone }) {
  if (isTime(kind)) return new arrow.Timestamp(UNITS.indexOf(unit), zone);
  if (scale !== undefined) {
    const [bits, precision] = name.match(/\d+/g).map(Number);
    return new arrow.Decimal(scale, precision, bits);
  }
  return MAKERS[name.replace(/\(.*/, '')]();
}

/** Arrow's builders take these only as doubles, or not at all. */
function exactData(type, values, arrowType) {
  const nullBitmap = arrow.util.packBools(values.map((value) => value !== null));
  const shape = { type: arrowType, length: values.length, nullBitmap };
  if (isTime(type.kind)) {
    const step = NANOSECONDS[type.unit];
    return arrow.makeData({ ...shape, data: BigInt64Array.from(values, (value) => (value ?? 0n) / step) });
  }
  const words = arrowType.bitWidth / 32;
  const data = new Uint32Array(values.length * words);
  for (const [row, value] of values.entries()) {
    for (let word = 0; word < words; word++) {
      data[row * words + word] = Number(BigInt.asUintN(32, (value ?? 0n) >> BigInt(32 * word)));
    }
  }
  return arrow.makeData({ ...shape, data });
}

function arrowData({ type, dictionary }, values) {
  const arrowType = arrowTypeOf(type);
  if (isTime(type.kind) || type.scale !== undefined) return exactData(type, values, arrowType);
  const convert = (value) => {
    if (type.kind === 'date') return new Date(value * 86_400_000);
    return type.kind === 'int' && arrowType.bitWidth < 64 ? Number(value) : value;
  };
  return arrow.vectorFromArray(
    values.map((value) => (value === null ? null : convert(value))),
    type.kind === 'text' && dictionary ? new arrow.Dictionary(arrowType, new arrow.Int32()) : arrowType,
  ).data[0];
}

/** The table as Arrow batches that may be slices of longer ones. */
export function toArrowTable({ columns, rowCount, chunks, sliced }) {
  const padding = rowCount === 0 ? 1 : sliced ? 3 : 0;
  const children = columns.map((column) =>
    arrowData(column, new Array(padding).fill(column.values.at(-1) ?? null).concat(column.values)),
  );
  const fields = columns.map(
    ({ name, values, declaredNotNull }, index) =>
      new arrow.Field(name, children[index].type, !declaredNotNull || values.includes(null)),
  );
  const schema = new arrow.Schema(fields);
  if (rowCount === 0) return new arrow.Table(schema);
  const data = arrow.makeData({ type: new arrow.Struct(fields), length: rowCount + padding, children });
  const whole = new arrow.RecordBatch(schema, data);
  const edge = (chunk) => padding + Math.floor((rowCount * chunk) / chunks);
  return new arrow.Table(Array.from({ length: chunks }, (_, chunk) => whole.slice(edge(chunk), edge(chunk + 1))));
}

function decimalAt({ type, values }, row) {
  const words = type.bitWidth / 32;
  let bits = 0n;
  for (let word = words - 1; word >= 0; word--) bits = (bits << 32n) | BigInt(values[row * words + word] >>> 0);
  return { unscaled: BigInt.asIntN(type.bitWidth, bits), scale: type.scale };
}

function cellAt(vector, row) {
  const [data] = vector.data;
  const { DataType } = arrow;
  if (!data.getValid(row)) return null;
  if (DataType.isTimestamp(data.type)) return data.values[row] * NANOSECONDS[UNITS[data.type.unit]];
  if (DataType.isDecimal(data.type)) return decimalAt(data, row);
  if (DataType.isDate(data.type)) return new Date(vector.get(row));
  if (DataType.isList(data.type)) return [...vector.get(row)];
  return DataType.isStruct(data.type) ? vector.get(row).toJSON() : vector.get(row);
}

/** Rows as arrays. Timestamps are nanoseconds, and decimals `{ unscaled, scale }`. */
export const rowsOfArrow = (batches) =>
  batches.flatMap(({ data, numRows }) => {
    const vectors = data.children.map((child) => new arrow.Vector([child]));
    return Array.from({ length: numRows }, (_, row) => vectors.map((vector) => cellAt(vector, row)));
  });
