import type { FileFormat, OptionKind } from '../file-format.js';
import { readContents } from './contents.js';
import { ParquetReader } from './reader.js';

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
  bloomFilterOnWrite: 'boolean',
  columnIndexTruncateLength: 'integer',
  dataPageRowCountLimit: 'integer',
  forceFilterSelections: 'boolean',
  maximumBufferedRecordBatchesPerStream: 'integer',
  maximumParallelRowGroupWriters: 'integer',
  maxPredicateCacheSize: 'integer',
  metadataSizeHint: 'integer',
  pushdownFilters: 'boolean',
  reorderFilters: 'boolean',
  skipArrowMetadata: 'boolean',
  skipMetadata: 'boolean',
  statisticsTruncateLength: 'integer',
};

export const parquet: FileFormat = {
  name: 'parquet',
  extensions: ['parquet'],
  options: {
    binaryAsString: 'boolean',
    bloomFilterOnRead: 'boolean',
    enablePageIndex: 'boolean',
    pruning: 'boolean',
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
  open: async (file, context) => new ParquetReader(file, await readContents(file, context), context.options),
  createWriter: async (file, context) => (await import('./writer.js')).createParquetWriter(file, context),
};
