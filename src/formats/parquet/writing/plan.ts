import { type ColumnDefinition, type SqlType, withoutDictionary } from '../../../types/sql-type.js';
import { IpcEncoder } from '../../arrow/ipc-encoder.js';
import { ByteBuffer } from '../../bytes.js';
import { mapNestedTypes } from '../../columns/map-type.js';
import type { FormatOptions } from '../../file-format.js';
import { type Leaf, leavesOf, type StoredField, storedField } from './layout.js';
import { type ChunkSettings, type FileSettings, fileSettings } from './settings.js';

/** All that the files of one write have in common. */
export interface FilePlan extends FileSettings {
  readonly fields: readonly StoredField[];
  readonly leaves: readonly { readonly leaf: Leaf; readonly settings: ChunkSettings }[];
}

/** Parquet allows no scale above the precision. */
function storable(type: SqlType): SqlType {
  return type.kind === 'decimal' && type.scale > type.precision ? { ...type, precision: type.scale } : type;
}

/** Arrow's readers take an interval for its twelve bytes, and restore only dictionaries of strings. Views are left to them. */
function hinted(column: ColumnDefinition): ColumnDefinition {
  const type = mapNestedTypes(column.type, (part) => {
    if (part.kind === 'interval') return { kind: 'binary', layout: 'fixed', size: 12 };
    if (part.kind === 'binary' && part.size === 0) return { kind: 'binary', layout: 'plain' };
    return part.kind === 'string' && part.layout !== 'view' ? part : withoutDictionary(part);
  });
  const isView = (type.kind === 'string' || type.kind === 'binary') && type.layout === 'view';
  return { ...column, type: isView ? { ...type, layout: 'plain' } : type };
}

/** What Parquet's own schema cannot say, such as time zones, as an IPC message in Base64. */
function arrowSchema(schema: readonly ColumnDefinition[]): string {
  const message = new IpcEncoder(schema.map(hinted), 'stream', new ByteBuffer()).take();
  return btoa(Array.from(message, (byte) => String.fromCharCode(byte)).join(''));
}

/** `standard` is in the types that `inStandardTypes` gives. */
export function planFile(standard: readonly ColumnDefinition[], options: FormatOptions): FilePlan {
  const schema = standard.map((column) => ({ ...column, type: mapNestedTypes(column.type, storable) }));
  const fields = schema.map(storedField);
  const settings = fileSettings(schema, options);
  return {
    ...settings,
    metadata: new Map([...settings.metadata, ['ARROW:schema', arrowSchema(schema)]]),
    fields,
    leaves: fields.flatMap((field, column) =>
      leavesOf(field).map((leaf) => ({ leaf, settings: settings.columns[column] })),
    ),
  };
}
