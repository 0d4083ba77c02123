// The parts of parquet.thrift that reading needs: https://github.com/apache/parquet-format

import { hasMagic, sameBytes, viewOf } from '../bytes.js';
import { checkBlockSize, damaged } from '../damage.js';
import type { ByteRange, InputFile, Likeness } from '../file-format.js';
import type { ColumnBounds } from '../filters.js';
import { LIST, STRUCT, ThriftReader, type ThriftStruct, type ThriftValue } from './thrift.js';

const PHYSICAL_TYPES = ['boolean', 'int32', 'int64', 'int96', 'float', 'double', 'bytes', 'fixed'] as const;
export type PhysicalType = (typeof PHYSICAL_TYPES)[number];

export const Encoding = {
  plain: 0,
  plainDictionary: 2,
  rle: 3,
  bitPacked: 4,
  deltaBinaryPacked: 5,
  deltaLengthByteArray: 6,
  deltaByteArray: 7,
  rleDictionary: 8,
  byteStreamSplit: 9,
} as const;

export interface SchemaElement {
  readonly name: string;
  /** Absent for a group. */
  readonly physical?: PhysicalType;
  readonly fixedLength: number;
  readonly repetition: 'required' | 'optional' | 'repeated';
  readonly childCount: number;
  readonly convertedType?: number;
  readonly scale: number;
  readonly precision: number;
  /** The member of the LogicalType union that is set, and its fields. */
  readonly logical?: { readonly id: number; readonly fields: ThriftStruct };
}

export interface ChunkStatistics {
  readonly nullCount?: number;
  readonly distinctCount?: number;
  readonly min?: Uint8Array;
  readonly max?: Uint8Array;
  /** The bounds are the deprecated ones, which were found by signed comparison whatever the type. */
  readonly signedOrder: boolean;
}

export interface ColumnChunk {
  readonly codec: number;
  readonly valueCount: number;
  readonly start: number;
  readonly storedSize: number;
  readonly unpackedSize: number;
  /** It has a dictionary. */
  readonly isCoded: boolean;
  readonly statistics?: ChunkStatistics;
  /** What those say, once it has been asked for. */
  bounds: ColumnBounds | undefined;
  readonly columnIndex?: ByteRange;
  readonly offsetIndex?: ByteRange;
  /** Older files do not state the length. */
  readonly bloomFilter?: { readonly offset: number; readonly length?: number };
}

export interface RowGroup {
  readonly rowCount: number;
  /** By the position of the leaf column. */
  chunk(leaf: number): ColumnChunk;
}

export interface FileMetadata {
  /** Still encoded, so that files can be seen to have the same one: see `schemaElements`. */
  readonly schema: Uint8Array;
  readonly rowGroups: readonly RowGroup[];
  readonly keyValues: ReadonlyMap<string, string>;
  /** The footer up to the end of the schema, and from the end of the row groups on. */
  readonly frame: readonly [head: Uint8Array, tail: Uint8Array];
}

export interface PageHeader {
  readonly kind: 'data' | 'dataV2' | 'dictionary' | 'other';
  readonly storedSize: number;
  readonly unpackedSize: number;
  readonly checksum?: number;
  /** NULLs count too. */
  readonly valueCount: number;
  readonly encoding: number;
  /** For version 1, the encodings of the levels. For version 2, their lengths in bytes. */
  readonly definitionLevels: number;
  readonly repetitionLevels: number;
  readonly compressed: boolean;
}

type Field = ThriftValue | undefined;
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });

const malformed = (): never => damaged('the metadata is damaged');
const count = (field: Field): number =>
  Number.isSafeInteger(field) && (field as number) >= 0 ? Number(field) : malformed();
const struct = (field: Field): ThriftStruct => (Array.isArray(field) ? field : malformed());
const bytes = (field: Field): Uint8Array => (field instanceof Uint8Array ? field : malformed());
const text = (field: Field): string => decoder.decode(bytes(field));
const optional = <T>(field: Field, read: (field: Field) => T): T | undefined =>
  field === undefined ? undefined : read(field);

/** One read is enough if it is no longer than `expected`. */
export async function readFooter(file: InputFile, expected: number): Promise<Uint8Array> {
  const end = await file.read(Math.max(file.size - 8 - expected, 0), expected + 8);
  const tail = end.subarray(-8);
  if (hasMagic(tail, 'PARE', 4)) damaged('it is encrypted');
  if (file.size < 12 || !hasMagic(tail, 'PAR1', 4)) damaged('it is not a Parquet file, or it was cut short');
  const length = viewOf(tail).getUint32(0, true);
  if (length > file.size - 12) damaged('the footer is longer than the file');
  if (length <= end.length - 8) return end.subarray(-8 - length, -8);
  return file.read(file.size - 8 - length, checkBlockSize(length, 'the footer'));
}

export function parseFooter(footer: Uint8Array): FileMetadata {
  const reader = new ThriftReader(footer);
  const keyValues = new Map<string, string>();
  let schema: Uint8Array | undefined;
  let rowGroups: RowGroup[] | undefined;
  let [headEnd, tailStart] = [0, 0];
  reader.eachField((id, type) => {
    const start = reader.position;
    if (type !== LIST) return false;
    if (id === 4) {
      rowGroups = [];
      for (let left = reader.structCount(); left > 0; left--) rowGroups.push(rowGroup(reader, footer));
    } else if (id === 5) {
      for (const entry of struct(reader.value(LIST)).map(struct))
        keyValues.set(text(entry[1]), optional(entry[2], text) ?? '');
    } else reader.skip(LIST);
    if (id === 2) [schema, headEnd] = [footer.subarray(start, reader.position), reader.position];
    if (id === 4) tailStart = reader.position;
    return true;
  });
  const frame = [footer.subarray(0, headEnd), footer.subarray(tailStart)] as const;
  return { schema: schema ?? malformed(), rowGroups: rowGroups ?? malformed(), keyValues, frame };
}

/** The header of the field `num_rows`, where it follows the schema, and the type of its value. */
const [ROWS_FIELD, LONG] = [0x16, 6];

/** The notes about the columns are in the tail. Its first field says how many were left out before it, unless it has none. */
export function likenessOf([head, tail]: FileMetadata['frame'], footerBytes: number): Likeness | undefined {
  if (tail.length < 2) return undefined;
  return {
    bytes: 2 * footerBytes + 8,
    rowsOf(end) {
      const stop = end.length - 8;
      if (stop < 0 || !hasMagic(end, 'PAR1', stop + 4)) return undefined;
      const start = stop - viewOf(end).getUint32(stop, true);
      const rowsAt = start + head.length;
      if (start < 0 || rowsAt + 12 > stop - tail.length || end[rowsAt] !== ROWS_FIELD) return undefined;
      if (!sameBytes(end.subarray(start, rowsAt), head) || !sameBytes(end.subarray(stop - tail.length, stop), tail))
        return undefined;
      // A count of over seven bytes is damage.
      if (end.subarray(rowsAt + 1, rowsAt + 8).every((byte) => byte > 127)) return undefined;
      const rows = new ThriftReader(end, rowsAt + 1).value(LONG) as number;
      return rows >= 0 ? rows : undefined;
    },
  };
}

export function schemaElements(schema: Uint8Array): SchemaElement[] {
  return struct(new ThriftReader(schema).value(LIST)).map(struct).map(schemaElement);
}

function schemaElement(fields: ThriftStruct): SchemaElement {
  const logical = struct(fields[10] ?? []);
  const id = logical.findIndex((member) => member !== undefined);
  return {
    name: text(fields[4]),
    physical: optional(fields[1], (type) => PHYSICAL_TYPES[count(type)] ?? malformed()),
    fixedLength: typeof fields[2] === 'number' ? fields[2] : 0,
    repetition: (['required', 'optional', 'repeated'] as const)[count(fields[3] ?? 0)] ?? malformed(),
    childCount: count(fields[5] ?? 0),
    convertedType: optional(fields[6], count),
    scale: Number(fields[7] ?? 0),
    precision: Number(fields[8] ?? 0),
    logical: id < 0 ? undefined : { id, fields: struct(logical[id]) },
  };
}

/** A query reads few of a file's columns, so a chunk is parsed when it is asked for. */
function rowGroup(reader: ThriftReader, footer: Uint8Array): RowGroup {
  const starts: number[] = [];
  const chunks: ColumnChunk[] = [];
  let rows: Field;
  reader.eachField((id, type) => {
    if (id === 3 && type > 2) rows = reader.value(type);
    else if (id === 1 && type === LIST) {
      for (let left = reader.structCount(); left > 0; left--) {
        starts.push(reader.position);
        reader.skip(STRUCT);
      }
    } else return false;
    return true;
  });
  const chunk = (leaf: number): ColumnChunk => {
    chunks[leaf] ??= columnChunk(new ThriftReader(footer, starts[leaf] ?? malformed()).struct());
    return chunks[leaf];
  };
  return { rowCount: count(rows), chunk };
}

const rangeOf = (offset: Field, length: Field): ByteRange | undefined =>
  typeof offset === 'number' && typeof length === 'number' && offset > 0 && length > 0 ? { offset, length } : undefined;

function columnChunk(chunk: ThriftStruct): ColumnChunk {
  if (chunk[8] !== undefined) damaged('it is encrypted');
  if (optional(chunk[1], text)) damaged('its columns are stored in other files');
  const fields = struct(chunk[3]);
  const data = count(fields[9]);
  const dictionary = count(fields[11] ?? 0);
  return {
    codec: count(fields[4]),
    valueCount: count(fields[5]),
    // Some writers give 0 for a page that they do not have.
    start: dictionary > 0 && (dictionary < data || data === 0) ? dictionary : data,
    storedSize: count(fields[7]),
    unpackedSize: count(fields[6]),
    isCoded: dictionary > 0,
    bounds: undefined,
    columnIndex: rangeOf(chunk[6], chunk[7]),
    offsetIndex: rangeOf(chunk[4], chunk[5]),
    bloomFilter: rangeOf(fields[14], fields[15]) ?? optional(fields[14], (offset) => ({ offset: count(offset) })),
    statistics: optional(fields[12], (field) => statistics(struct(field))),
  };
}

function statistics(fields: ThriftStruct): ChunkStatistics {
  const signedOrder = fields[5] === undefined && fields[6] === undefined;
  return {
    nullCount: typeof fields[3] === 'number' && fields[3] >= 0 ? fields[3] : undefined,
    distinctCount: typeof fields[4] === 'number' && fields[4] > 0 ? fields[4] : undefined,
    min: optional(fields[signedOrder ? 2 : 6], bytes),
    max: optional(fields[signedOrder ? 1 : 5], bytes),
    signedOrder,
  };
}

export function readPageHeader(reader: ThriftReader): PageHeader {
  const fields = reader.struct();
  const kind = (['data', 'other', 'dictionary', 'dataV2'] as const)[count(fields[1])] ?? 'other';
  const details = kind === 'other' ? [] : struct(fields[{ data: 5, dictionary: 7, dataV2: 8 }[kind]]);
  const [encoding, definitions, repetitions] = kind === 'dataV2' ? details.slice(4) : details.slice(2);
  return {
    kind,
    unpackedSize: checkBlockSize(count(fields[2]), 'a page'),
    storedSize: checkBlockSize(count(fields[3]), 'a page'),
    checksum: optional(fields[4], Number),
    valueCount: count(details[1] ?? 0),
    encoding: count(encoding ?? 0),
    definitionLevels: kind === 'dictionary' ? 0 : count(definitions ?? 0),
    repetitionLevels: count(repetitions ?? 0),
    compressed: kind !== 'dataV2' || details[7] !== false,
  };
}
