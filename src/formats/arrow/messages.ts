// Schema.fbs and Message.fbs: https://github.com/apache/arrow/tree/main/format

import * as arrow from 'apache-arrow';
import { ARROW_BINARY_VIEW, ARROW_LARGE_LIST, ARROW_UTF8_VIEW } from '../../runtime/data/arrow-layout.js';
import { fail } from '../../runtime/errors.js';
import { fromArrowSchema } from '../../types/arrow-type.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import { viewOf } from '../bytes.js';
import { checkNesting, damaged } from '../damage.js';
import { FlatTable, malformed } from './flatbuffer.js';
import { NewerType } from './newer-layouts.js';

export const SCHEMA_MESSAGE = 1;
export const DICTIONARY_MESSAGE = 2;
export const BATCH_MESSAGE = 3;

/** Fields may share their children, so a small message can spell a huge tree. */
const MAX_FIELDS = 200000;

export interface Message {
  readonly version: number;
  readonly kind: number;
  readonly header: FlatTable;
  readonly bodyLength: number;
}

export function decodeMessage(bytes: Uint8Array): Message {
  const message = FlatTable.root(bytes);
  const [version, bodyLength] = [message.integer(0, 2), message.integer(3, 8)];
  if (bodyLength < 0) malformed();
  if (version < arrow.MetadataVersion.V4) damaged('it is of a version of Arrow before 0.8');
  return { version, kind: message.integer(1, 1), header: message.table(2) ?? malformed(), bodyLength };
}

/** The length of a message's metadata, and of the prefix that states it, which was shorter before Arrow 0.15. */
export function decodePrefix(bytes: Uint8Array): { prefix: number; length: number } {
  const prefix = bytes.length >= 4 && viewOf(bytes).getInt32(0, true) === -1 ? 8 : 4;
  if (bytes.length < prefix) damaged('it is not an Arrow file, or it was cut short');
  return { prefix, length: viewOf(bytes).getUint32(prefix - 4, true) };
}

export function decodeSchemaMessage(bytes: Uint8Array): ColumnDefinition[] {
  return fromArrowSchema({ fields: decodeFields(decodeMessage(bytes.subarray(decodePrefix(bytes).prefix)).header) });
}

export function decodeFields(schema: FlatTable): arrow.Field[] {
  if (schema.integer(0, 2) !== 0) fail('NOT_IMPLEMENTED', 'big-endian Arrow data is not supported');
  let count = 0;
  const decodeField = (field: FlatTable, depth: number): arrow.Field => {
    checkNesting(depth);
    if (++count > MAX_FIELDS) fail('LIMIT', `the schema has more than ${MAX_FIELDS} fields`);
    const children = field.tables(5).map((child) => decodeField(child, depth + 1));
    let type = decodeType(field.integer(2, 1), field.table(3), children);
    const encoding = field.table(4);
    if (encoding) {
      const keys = encoding.table(1);
      type = new arrow.Dictionary(
        type,
        (keys ? decodeInt(keys) : new arrow.Int32()) as arrow.Int32,
        encoding.integer(0, 8),
      );
    }
    return new arrow.Field(field.text(0), type, field.integer(1, 1) !== 0);
  };
  return schema.tables(1).map((field) => decodeField(field, 0));
}

const oneOf = <T extends number>(value: number, ...choices: readonly T[]): T =>
  choices.includes(value as T) ? (value as T) : malformed();
const within = (value: number, least: number, most: number): number =>
  value >= least && value <= most ? value : malformed();

function decodeInt(table: FlatTable): arrow.DataType {
  if (table.integer(0, 4) === 128)
    fail('NOT_IMPLEMENTED', "Polars' 128-bit integers are not supported. Cast them to a decimal first");
  return new arrow.Int(table.integer(1, 1) !== 0, oneOf(table.integer(0, 4), 8, 16, 32, 64));
}

function decodeType(id: number, table: FlatTable | undefined, children: arrow.Field[]): arrow.DataType {
  const { Type } = arrow;
  const integer = (field: number, width: 2 | 4, fallback = 0): number =>
    table?.integer(field, width, fallback) ?? fallback;
  const unit = (fallback: number, most: number): number => within(integer(0, 2, fallback), 0, most);
  const child = (): arrow.Field => (children.length === 1 ? children[0] : malformed());
  switch (id) {
    case Type.Null:
      return new arrow.Null();
    case Type.Int:
      return decodeInt(table ?? malformed());
    case Type.Float:
      return new arrow.Float(unit(0, 2));
    case Type.Bool:
      return new arrow.Bool();
    case Type.Decimal:
      return new arrow.Decimal(
        within(integer(1, 4), -128, 127),
        within(integer(0, 4), 1, 76),
        oneOf(integer(2, 4, 128), 32, 64, 128, 256),
      );
    case Type.Date:
      return new arrow.Date_(unit(1, 1));
    case Type.Time:
      return new arrow.Time(unit(1, 3), oneOf(integer(1, 4, 32), unit(1, 3) < 2 ? 32 : 64));
    case Type.Timestamp:
      return new arrow.Timestamp(unit(0, 3), table?.text(1) || null);
    case Type.Interval:
      return new arrow.Interval(unit(0, 2));
    case Type.Duration:
      return new arrow.Duration(unit(1, 3));
    case Type.FixedSizeBinary:
      return new arrow.FixedSizeBinary(within(integer(0, 4), 0, 2 ** 30));
    case Type.List:
      return new arrow.List(child());
    case ARROW_LARGE_LIST:
      return new NewerType(id, [child()]);
    case ARROW_BINARY_VIEW:
    case ARROW_UTF8_VIEW:
      return new NewerType(id, []);
    case Type.FixedSizeList:
      return new arrow.FixedSizeList(within(integer(0, 4), 0, 2 ** 30), child());
    case Type.Struct:
      return new arrow.Struct(children);
    case Type.Map:
      return arrow.DataType.isStruct(child().type) && child().type.children.length === 2
        ? new arrow.Map_(child())
        : malformed();
    case Type.Union: {
      const ids = table?.integers(1, 4) ?? [];
      return new arrow.Union(unit(0, 1), ids.length === children.length ? ids : [...children.keys()], children);
    }
    default: {
      const classes: Record<number, new () => arrow.DataType> = {
        [Type.Binary]: arrow.Binary,
        [Type.LargeBinary]: arrow.LargeBinary,
        [Type.Utf8]: arrow.Utf8,
        [Type.LargeUtf8]: arrow.LargeUtf8,
      };
      const unsupported = { 22: 'run-end encoding', 25: 'list views', 26: 'list views' }[id];
      if (unsupported) fail('NOT_IMPLEMENTED', `columns with Arrow's ${unsupported} are not supported`);
      return new (classes[id] ?? malformed())();
    }
  }
}
