// A file is opened to register it, to confirm its facts and to scan it. Its footer's bytes are read each time, since the
// file may have been replaced, but they are parsed only if they differ from those that the table has kept.

import type { StreamFacts } from '../../plan/table-source.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import { sameBytes } from '../bytes.js';
import { withWideKeys } from '../columns/dictionary-keys.js';
import type { FormatOptions, InputFile, Likeness, ReadContext } from '../file-format.js';
import { type FileMetadata, likenessOf, parseFooter, type RowGroup, readFooter, schemaElements } from './metadata.js';
import { type ParquetField, parquetFields } from './schema.js';

/** All that a footer says. */
export interface Contents {
  readonly fields: readonly ParquetField[];
  readonly schema: readonly ColumnDefinition[];
  readonly groups: readonly RowGroup[];
  readonly rowCount: number;
  /** Filled in as they are asked for. */
  readonly facts: StreamFacts[];
  likeness(): Likeness | undefined;
}

interface Columns {
  readonly encoded: Uint8Array;
  readonly notes: readonly (string | undefined)[];
  readonly fields: readonly ParquetField[];
  /** For a file of one row group, and for one of several, whose dictionaries may add up to more keys. */
  readonly schemas: readonly (readonly ColumnDefinition[])[];
}

interface Kept {
  readonly files: Map<string, { readonly footer: Uint8Array; readonly contents: Contents }>;
  bytes: number;
  /** The files of a table mostly have the same. */
  columns?: Columns;
}

const MOST_KEPT_BYTES = 2 ** 23;
const USUAL_FOOTER_BYTES = 1024;
const NOTES = ['ARROW:schema', 'pandas', 'org.apache.spark.version'];

/** A hint that cannot be read is only a hint lost. */
async function arrowHints(encoded: string | undefined): Promise<ColumnDefinition[] | undefined> {
  if (!encoded) return undefined;
  const { decodeSchemaMessage } = await import('../arrow/messages.js');
  try {
    return decodeSchemaMessage(Uint8Array.from(atob(encoded), (character) => character.charCodeAt(0)));
  } catch {
    return undefined;
  }
}

/** fastparquet stores a timedelta as a time of day. Only its note for pandas says which columns those are. */
function timedeltasOf(note: string | undefined): Set<string> {
  try {
    const columns: { field_name: string; numpy_type: string }[] = note?.includes('timedelta')
      ? JSON.parse(note).columns
      : [];
    return new Set(columns.filter((column) => /^timedelta/.test(column.numpy_type)).map((column) => column.field_name));
  } catch {
    return new Set();
  }
}

async function readColumns(encoded: Uint8Array, notes: Columns['notes'], options: FormatOptions): Promise<Columns> {
  const [arrow, pandas, spark] = notes;
  // Spark's timestamps are microseconds, and often of years that nanoseconds do not reach.
  const all = spark === undefined ? options : { coerceInt96: 'us', ...options };
  const fields = parquetFields(schemaElements(encoded), await arrowHints(arrow), all, timedeltasOf(pandas));
  const schema = fields.map(({ name, type, nullable }) => ({ name, type, nullable: nullable || type.kind === 'null' }));
  return { encoded, notes, fields, schemas: [schema, withWideKeys(schema)] };
}

function columnsOf(
  { schema, keyValues }: FileMetadata,
  kept: Kept,
  options: FormatOptions,
): Columns | Promise<Columns> {
  const notes = NOTES.map((key) => keyValues.get(key));
  const last = kept.columns;
  if (last && sameBytes(last.encoded, schema) && last.notes.every((note, index) => note === notes[index])) return last;
  return readColumns(schema, notes, options);
}

export async function readContents(file: InputFile, context: ReadContext): Promise<Contents> {
  const kept: Kept = (context.kept?.get('parquet') as Kept | undefined) ?? { files: new Map(), bytes: 0 };
  context.kept?.set('parquet', kept);
  const known = kept.files.get(file.name);
  const read = await readFooter(file, file.prefetch ? 0 : (known?.footer.length ?? USUAL_FOOTER_BYTES));
  if (known && sameBytes(known.footer, read)) return known.contents;
  // A view may be of the user's own bytes, which can change, or keep much more alive.
  const footer = read.length === read.buffer.byteLength ? read : read.slice();
  const metadata = parseFooter(footer);
  kept.columns = await columnsOf(metadata, kept, context.options);
  const { fields, schemas } = kept.columns;
  const groups = metadata.rowGroups;
  const rowCount = groups.reduce((rows, group) => rows + group.rowCount, 0);
  const likeness = (): Likeness | undefined => likenessOf(metadata.frame, footer.length);
  const contents = { fields, schema: schemas[groups.length > 1 ? 1 : 0], groups, rowCount, facts: [], likeness };
  if (kept.bytes > MOST_KEPT_BYTES) {
    kept.files.clear();
    kept.bytes = 0;
  }
  kept.files.set(file.name, { footer, contents });
  kept.bytes += footer.length;
  return contents;
}
