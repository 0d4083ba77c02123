// parquet-wasm encodes each row group as a file of its own, and these are joined. Its streaming writer would do that
// for us, but it swallows errors, and then ends the file as if all rows were in it.

import { platform } from '#files';
import type { Batch } from '../../runtime/column.js';
import { fail } from '../../runtime/errors.js';
import type { Interval, Value } from '../../runtime/value.js';
import { type ColumnDefinition, type SqlType, withoutDictionary } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { IpcEncoder } from '../arrow/ipc-encoder.js';
import { ByteBuffer } from '../bytes.js';
import { mapNestedTypes } from '../columns/map-type.js';
import { inStandardTypes } from '../columns/stored-types.js';
import { sliceBatch } from '../columns/take.js';
import type { FileWriter, OutputFile, WriteContext } from '../file-format.js';
import { intervalBytes } from '../stored-values.js';
import { FileJoiner } from './file-joiner.js';
import { writerProperties } from './writer-properties.js';

const GROUP_ROWS = 131072;
/** Of Arrow data, before it is encoded. */
const GROUP_BYTES = 2 ** 25;
const MAX_GROUP_BYTES = 2 ** 29;

function leafTypes(type: SqlType, column: string): SqlType[] {
  if (type.kind === 'union' || (type.kind === 'struct' && type.fields.length === 0)) {
    fail('TYPE', `Parquet cannot hold the column "${column}", which has a ${typeName(type)}`);
  }
  if (type.kind === 'struct') return type.fields.flatMap((field) => leafTypes(field.type, column));
  if (type.kind === 'map') return [...leafTypes(type.key, column), ...leafTypes(type.value, column)];
  return type.kind === 'list' ? leafTypes(type.element, column) : [type];
}

/** parquet-wasm cannot write intervals, so it is given their bytes, nor most dictionaries. Views are left to the reader. */
function toWritten(column: ColumnDefinition): ColumnDefinition {
  const type = mapNestedTypes(column.type, (part) => {
    if (part.kind === 'interval') return { kind: 'binary', layout: 'fixed', size: 12 };
    return part.kind === 'string' && part.layout !== 'view' ? part : withoutDictionary(part);
  });
  const isView = (type.kind === 'string' || type.kind === 'binary') && type.layout === 'view';
  return { ...column, type: isView ? { ...type, layout: 'plain' } : type };
}

function packIntervals(type: SqlType, value: Value): Value {
  if (value === null) return null;
  const items = value as readonly Value[];
  switch (type.kind) {
    case 'interval':
      return intervalBytes(value as Interval);
    case 'list':
      return items.map((item) => packIntervals(type.element, item));
    case 'struct':
      return items.map((item, index) => packIntervals(type.fields[index].type, item));
    case 'map':
      return (items as Value[][]).map(([key, entry]) => [
        packIntervals(type.key, key),
        packIntervals(type.value, entry),
      ]);
    default:
      return value;
  }
}

export async function createParquetWriter(
  file: OutputFile,
  { options, cast, ...context }: WriteContext,
): Promise<FileWriter> {
  const wasm = await platform.loadParquetWriter();
  const { schema, convert } = inStandardTypes(context.schema, cast);
  const leaves = schema.map(({ name, type }) => leafTypes(type, name));
  const isInterval = ({ kind }: SqlType): boolean => kind === 'interval';
  const joiner = new FileJoiner(
    new Set(leaves.flat().flatMap((type, position) => (isInterval(type) ? [position] : []))),
  );
  const written = schema.map(toWritten);
  const properties = writerProperties(wasm, schema, options);
  const groupRows = (options.maxRowGroupSize as number | undefined) ?? GROUP_ROWS;
  const groupBytes = Math.min(
    (options.maxRowGroupBytes as number | undefined) ?? (options.maxRowGroupSize ? Infinity : GROUP_BYTES),
    MAX_GROUP_BYTES,
  );
  const buffer = new ByteBuffer();
  let encoder = new IpcEncoder(written, 'stream', buffer);
  let rows = 0;

  const prepare = (batch: Batch): Batch => ({
    length: batch.length,
    columns: convert(batch).columns.map((column, position) => {
      if (!leaves[position].some(isInterval)) return column;
      const values = Array.from({ length: batch.length }, (_, row) =>
        column.nulls?.[row] ? null : packIntervals(schema[position].type, column.values[row]),
      );
      return { ...column, values };
    }),
  });

  const flush = (): Promise<void> => {
    const bytes = wasm.writeParquet(wasm.Table.fromIPCStream(encoder.finish()), properties());
    encoder = new IpcEncoder(written, 'stream', buffer);
    rows = 0;
    return file.write(joiner.add(bytes));
  };

  return {
    async write(batch) {
      for (let start = 0; start < batch.length; ) {
        const end = Math.min(batch.length, start + groupRows - rows);
        encoder.add(prepare(sliceBatch(batch, start, end)));
        rows += end - start;
        start = end;
        if (rows === groupRows || buffer.length >= groupBytes) await flush();
      }
    },
    async finish() {
      if (rows > 0 || joiner.isEmpty) await flush();
      await file.write(joiner.finish());
    },
  };
}
