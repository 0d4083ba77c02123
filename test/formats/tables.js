import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { SessionContext } from 'sinter-sql';
import {
  batchFromRows,
  fromArrowSchema,
  fromRecordBatch,
  parseArrowType,
  rowsOfBatch,
  runtime,
  toArrowTable,
} from '../../dist/internals.js';
import { printedRows } from '../support/printed-rows.js';

/** A DataFrame's rows as the engine's own exact values. */
export async function valuesOf(frame) {
  const batches = await (await frame).collect();
  return batches.flatMap((batch) => rowsOfBatch(fromArrowSchema(batch.schema), fromRecordBatch(batch)));
}

export async function printed(context, sql) {
  return printedRows(await (await context.sql(sql)).collect());
}

export function frameOf(schema, rows, context = new SessionContext()) {
  return context.readTable(toArrowTable(schema, [batchFromRows(schema, rows)]));
}

/** Runs statements in DuckDB, and gives the last one's rows as text. */
export async function duckdb(sql) {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  try {
    const rows = (await connection.runAndReadAll(sql)).getRows();
    return rows.map((row) => row.map((value) => (value === null ? 'NULL' : String(value))).join(' | '));
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}

/** A Blob that counts the bytes that are read from it. */
export class CountingBlob extends Blob {
  bytesRead = 0;

  slice(start, end) {
    const part = super.slice(start, end);
    this.bytesRead += part.size;
    return part;
  }
}

const exact = (min, max) => fc.oneof(fc.bigInt({ min, max }), fc.bigInt({ min: 0n, max: 9n })).map(runtime.toExact);
const signed = (bits) => exact(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n);
const digits = (count) => exact(1n - 10n ** count, 10n ** count - 1n);
const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.constantFrom('', 'a', 'a text that is longer than a view holds'),
);

const LEAVES = Object.entries({
  Boolean: fc.boolean(),
  Int8: signed(8n),
  Int32: signed(32n),
  Int64: fc.oneof(signed(64n), signed(54n), signed(33n)),
  UInt16: exact(0n, 65535n),
  UInt32: exact(0n, 2n ** 32n - 1n),
  UInt64: exact(0n, 2n ** 64n - 1n),
  Float32: fc.float(),
  Float64: fc.double(),
  'Decimal128(5, 2)': digits(5n),
  'Decimal128(18, 0)': digits(18n),
  'Decimal128(38, 10)': digits(38n),
  'Decimal256(76, 5)': digits(76n),
  Utf8: text,
  Utf8View: text,
  LargeUtf8: text,
  'Dictionary(Int32, Utf8)': text,
  Binary: fc.uint8Array(),
  'FixedSizeBinary(3)': fc.uint8Array({ minLength: 3, maxLength: 3 }),
  Date32: signed(24n),
  'Time64(Microsecond)': exact(0n, 86399999999n),
  'Timestamp(Millisecond, None)': signed(48n),
  'Timestamp(Nanosecond, Some("Europe/Oslo"))': signed(64n),
  'Duration(Microsecond)': signed(64n),
  'Interval(MonthDayNano)': fc
    .tuple(fc.integer(), fc.integer(), fc.nat())
    .map(([months, days, ms]) => ({ months, days, nanos: ms * 1e6 })),
}).map(([name, values]) => ({ type: parseArrowType(name), values }));

const orNull = (values) => fc.option(values, { freq: 4 });

function typeAndValues(depth) {
  const leaf = fc.constantFrom(...LEAVES);
  if (depth === 0) return leaf;
  const inner = typeAndValues(depth - 1);
  const list = inner.map(({ type, values }) => ({
    type: { kind: 'list', layout: 'plain', element: type },
    values: fc.array(orNull(values), { maxLength: 4 }),
  }));
  const struct = fc.array(inner, { minLength: 1, maxLength: 3 }).map((fields) => ({
    type: { kind: 'struct', fields: fields.map(({ type }, index) => ({ name: `field ${index}`, type })) },
    values: fc.tuple(...fields.map(({ values }) => orNull(values))),
  }));
  const map = inner.map(({ type, values }) => ({
    type: { kind: 'map', key: parseArrowType('Utf8'), value: type },
    values: fc.uniqueArray(fc.tuple(text, orNull(values)), { maxLength: 3, selector: ([key]) => key }),
  }));
  return fc.oneof({ arbitrary: leaf, weight: 3 }, list, struct, map);
}

/** Schemas of every kind of type, with rows for them. */
export const anyTable = fc
  .array(fc.tuple(typeAndValues(3), fc.boolean()), { minLength: 1, maxLength: 5 })
  .chain((columns) =>
    fc.record({
      schema: fc.constant(columns.map(([{ type }, nullable], index) => ({ name: `Spalte ä${index}`, type, nullable }))),
      rows: fc.array(fc.tuple(...columns.map(([{ values }, nullable]) => (nullable ? orNull(values) : values))), {
        maxLength: 30,
        size: 'max',
      }),
    }),
  );
