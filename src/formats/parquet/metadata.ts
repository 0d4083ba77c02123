// The parts of parquet.thrift that reading needs: https://github.com/apache/parquet-format

import { hasMagic, viewOf } from '../bytes.js';
import { checkBlockSize, damaged } from '../damage.js';
import type { InputFile } from '../file-format.js';
import { ThriftReader, type ThriftStruct, type ThriftValue } from './thrift.js';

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
  readonly statistics?: ChunkStatistics;
}

export interface RowGroup {
  readonly rowCount: number;
  /** By the position of the leaf column. */
  chunk(leaf: number): ColumnChunk;
}

export interface FileMetadata {
  readonly elements: readonly SchemaElement[];
  readonly rowGroups: readonly RowGroup[];
  readonly keyValues: ReadonlyMap<string, string>;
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

export async function readMetadata(file: InputFile): Promise<FileMetadata> {
  const tail = await file.read(Math.max(file.size - 8, 0), 8);
  if (hasMagic(tail, 'PARE', 4)) damaged('it is encrypted');
  if (file.size < 12 || !hasMagic(tail, 'PAR1', 4)) damaged('it is not a Parquet file, or it was cut short');
  const length = viewOf(tail).getUint32(0, true);
  if (length > file.size - 12) damaged('the footer is longer than the file');
  const footer = new ThriftReader(
    await file.read(file.size - 8 - length, checkBlockSize(length, 'the footer')),
  ).struct();
  const keyValues = struct(footer[5] ?? []).map(struct);
  return {
    elements: struct(footer[2]).map(struct).map(schemaElement),
    rowGroups: struct(footer[4]).map(struct).map(rowGroup),
    keyValues: new Map(keyValues.map((entry) => [text(entry[1]), optional(entry[2], text) ?? ''])),
  };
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

function rowGroup(fields: ThriftStruct): RowGroup {
  const chunks = struct(fields[1]);
  return { rowCount: count(fields[3]), chunk: (leaf) => columnChunk(struct(chunks[leaf])) };
}

function columnChunk(chunk: ThriftStruct): ColumnChunk {
  if (chunk[8] !== undefined) damaged('it is encrypted');
  if (optional(chunk[1], text)) damaged('its columns are stored in other files');
  const fields = struct(chunk[3]);
  const [data, dictionary] = [count(fields[9]), count(fields[11] ?? 0)];
  return {
    codec: count(fields[4]),
    valueCount: count(fields[5]),
    // Some writers give 0 for a page that they do not have.
    start: dictionary > 0 && (dictionary < data || data === 0) ? dictionary : data,
    storedSize: count(fields[7]),
    unpackedSize: count(fields[6]),
    statistics: optional(fields[12], (field) => statistics(struct(field))),
  };
}

function statistics(fields: ThriftStruct): ChunkStatistics {
  const signedOrder = fields[5] === undefined && fields[6] === undefined;
  return {
    nullCount: typeof fields[3] === 'number' && fields[3] >= 0 ? fields[3] : undefined,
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
