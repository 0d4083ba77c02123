import type { ColumnDefinition } from '../../types/sql-type.js';
import type { FileFormat, OptionKind } from '../file-format.js';
import { readMetadata } from './metadata.js';
import { ParquetReader } from './reader.js';
import { parquetFields } from './schema.js';

const ENCODINGS = [
  'plain',
  'rle',
  'delta_binary_packed',
  'delta_length_byte_array',
  'delta_byte_array',
  'byte_stream_split',
];

/** These can also be given for one column, as `compression::name`. */
const COLUMN_OPTIONS: Readonly<Record<string, OptionKind>> = {
  compression: 'string',
  encoding: ENCODINGS,
  dictionaryEnabled: 'boolean',
  statisticsEnabled: ['none', 'chunk', 'page'],
  bloomFilterEnabled: 'boolean',
  bloomFilterFpp: 'number',
  bloomFilterNdv: 'integer',
};

/** DataFusion's options that tune its own reader and writer. They are taken, and change nothing. */
const IGNORED_OPTIONS: Readonly<Record<string, OptionKind>> = {
  allowSingleFileParallelism: 'boolean',
  bloomFilterOnRead: 'boolean',
  bloomFilterOnWrite: 'boolean',
  columnIndexTruncateLength: 'integer',
  dataPageRowCountLimit: 'integer',
  enablePageIndex: 'boolean',
  forceFilterSelections: 'boolean',
  maximumBufferedRecordBatchesPerStream: 'integer',
  maximumParallelRowGroupWriters: 'integer',
  maxPredicateCacheSize: 'integer',
  metadataSizeHint: 'integer',
  pruning: 'boolean',
  pushdownFilters: 'boolean',
  reorderFilters: 'boolean',
  skipArrowMetadata: 'boolean',
  skipMetadata: 'boolean',
  statisticsTruncateLength: 'integer',
};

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

export const parquet: FileFormat = {
  name: 'parquet',
  extensions: ['parquet'],
  options: {
    binaryAsString: 'boolean',
    schemaForceViewTypes: 'boolean',
    coerceInt96: ['s', 'ms', 'us', 'ns'],
    coerceInt96Tz: 'string',
    maxRowGroupSize: 'integer',
    maxRowGroupBytes: 'integer',
    dataPagesizeLimit: 'integer',
    dictionaryPageSizeLimit: 'integer',
    writeBatchSize: 'integer',
    writerVersion: ['1.0', '2.0', '1', '2'],
    createdBy: 'string',
    metadata: 'any',
    'metadata::': 'string',
    ...COLUMN_OPTIONS,
    ...Object.fromEntries(Object.entries(COLUMN_OPTIONS).map(([name, kind]) => [`${name}::`, kind])),
    ...IGNORED_OPTIONS,
  },
  optionAliases: { rowGroupSize: 'maxRowGroupSize' },
  async open(file, { options }) {
    const { elements, rowGroups, keyValues } = await readMetadata(file);
    const hints = await arrowHints(keyValues.get('ARROW:schema'));
    // Spark's timestamps are microseconds, and often of years that nanoseconds do not reach.
    const defaults = keyValues.has('org.apache.spark.version') ? { coerceInt96: 'us' } : {};
    return new ParquetReader(
      file,
      parquetFields(elements, hints, { ...defaults, ...options }, timedeltasOf(keyValues.get('pandas'))),
      rowGroups,
    );
  },
  createWriter: async (file, context) => (await import('./writer.js')).createParquetWriter(file, context),
};
