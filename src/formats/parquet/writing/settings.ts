import { fail } from '../../../runtime/errors.js';
import type { ColumnDefinition, SqlType } from '../../../types/sql-type.js';
import { typeName } from '../../../types/type-name.js';
import type { FormatOptions } from '../../file-format.js';
import { parseCompression, unknownCompression } from '../../options.js';

/** `CompressionCodec` in parquet.thrift. `lz4` is taken for the codec that replaced it, since few readers agree on the old one. */
export const CODEC_IDS = { uncompressed: 0, snappy: 1, gzip: 2, brotli: 4, zstd: 6, lz4: 7, lz4_raw: 7 } as const;

const LEVELS: Readonly<Record<string, readonly [number, number]>> = { gzip: [0, 9], brotli: [0, 11], zstd: [1, 22] };

export type ValueEncoding =
  'plain' | 'rle' | 'delta_binary_packed' | 'delta_length_byte_array' | 'delta_byte_array' | 'byte_stream_split';

/** How the leaves of one column are written. */
export interface ChunkSettings {
  readonly codec: keyof typeof CODEC_IDS;
  readonly level: number | undefined;
  readonly encoding: ValueEncoding;
  /** Left open, a dictionary is used where it saves room. */
  readonly dictionary: boolean | undefined;
  readonly dictionaryBytes: number;
  readonly statistics: 'none' | 'chunk' | 'page';
  readonly pageVersion: 1 | 2;
  readonly pageBytes: number;
  readonly pageRows: number;
  /** A page's size is checked after each so many rows. */
  readonly checkedRows: number | undefined;
}

export interface FileSettings {
  readonly columns: readonly ChunkSettings[];
  readonly groupRows: number;
  /** Of the values, before they are encoded. */
  readonly groupBytes: number;
  readonly version: 1 | 2;
  readonly createdBy: string;
  readonly metadata: ReadonlyMap<string, string>;
}

const GROUP_ROWS = 131072;
const GROUP_BYTES = 2 ** 25;
const MAX_GROUP_BYTES = 2 ** 29;
const PAGE_ROWS = 20480;

function suits(encoding: ValueEncoding, type: SqlType): boolean {
  const isInteger = ['int', 'date', 'time', 'timestamp', 'duration'].includes(type.kind);
  const isBytes = type.kind === 'string' || (type.kind === 'binary' && type.layout !== 'fixed');
  if (encoding === 'rle') return type.kind === 'boolean';
  if (encoding === 'delta_binary_packed') return isInteger;
  if (encoding === 'byte_stream_split') return isInteger || type.kind === 'float';
  return encoding === 'plain' || isBytes;
}

function chooseCodec(text: unknown, otherLevel: unknown): Pick<ChunkSettings, 'codec' | 'level'> {
  const { name, level = otherLevel as number | undefined } = parseCompression(text);
  if (!Object.hasOwn(CODEC_IDS, name)) unknownCompression(text, Object.keys(CODEC_IDS));
  const range = LEVELS[name];
  // Release 0.1 took any level, so one that the codec lacks is the nearest that it has.
  return {
    codec: name as ChunkSettings['codec'],
    level: range && level !== undefined ? Math.min(Math.max(level, range[0]), range[1]) : undefined,
  };
}

export function fileSettings(schema: readonly ColumnDefinition[], options: FormatOptions): FileSettings {
  const size = (name: string): number | undefined => {
    if (options[name] === 0) fail('PLAN', `The option ${name} must be at least 1`);
    return options[name] === undefined ? undefined : Math.min(options[name] as number, 2 ** 30);
  };
  const metadata = new Map(Object.entries(options.metadata ?? {}).map(([key, value]) => [key, String(value)]));
  const names = new Set(schema.map(({ name }) => name));
  for (const [key, value] of Object.entries(options)) {
    const [option, name] = key.split(/::(.*)/s);
    if (option === 'metadata' && name) metadata.set(name, value as string);
    else if (name && !names.has(name)) fail('PLAN', `The option ${key} names no column`);
  }
  const version = String(options.writerVersion).startsWith('2') ? 2 : 1;
  const shared = {
    ...chooseCodec(options.compression ?? 'snappy', options.compressionLevel),
    dictionaryBytes: size('dictionaryPageSizeLimit') ?? 2 ** 20,
    pageVersion: version,
    pageBytes: Math.min(size('dataPagesizeLimit') ?? 2 ** 20, 2 ** 26),
    pageRows: (options.dataPageRowCountLimit as number | undefined) || PAGE_ROWS,
    checkedRows: size('writeBatchSize'),
  } as const;
  const columns = schema.map(({ name, type }): ChunkSettings => {
    const own = (option: string): unknown => options[`${option}::${name}`];
    const chosen = <T>(option: string): T | undefined => (own(option) ?? options[option]) as T | undefined;
    const encoding = chosen<ValueEncoding>('encoding') ?? 'plain';
    if (own('encoding') && !suits(encoding, type))
      fail('PLAN', `The encoding ${encoding} does not suit the column "${name}" of ${typeName(type)}`);
    return {
      ...shared,
      ...(own('compression') !== undefined && chooseCodec(own('compression'), options.compressionLevel)),
      // pyarrow cannot make a dictionary of text in another encoding.
      encoding: suits(encoding, type) && (!type.dictionary || own('encoding')) ? encoding : 'plain',
      dictionary: chosen('dictionaryEnabled'),
      statistics: chosen('statisticsEnabled') ?? 'page',
    };
  });
  const groupRows = size('maxRowGroupSize');
  const groupBytes = (options.maxRowGroupBytes as number | undefined) ?? (groupRows ? Infinity : GROUP_BYTES);
  return {
    columns,
    groupRows: groupRows ?? GROUP_ROWS,
    groupBytes: Math.min(groupBytes, MAX_GROUP_BYTES),
    version,
    createdBy: (options.createdBy as string | undefined) ?? 'sinter-sql version 0.1.0',
    metadata,
  };
}
