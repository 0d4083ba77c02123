import { fail } from '../../runtime/errors.js';
import type { ColumnDefinition, SqlType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import type { FormatOptions } from '../file-format.js';
import { parseCompression, unknownCompression } from '../options.js';

export type ParquetWasm = typeof import('parquet-wasm/node');
type Properties = import('parquet-wasm/node').WriterProperties;

/** `lz4` is taken for the codec that replaced it, since few readers agree on the old one. */
const CODECS = {
  uncompressed: 'UNCOMPRESSED',
  snappy: 'SNAPPY',
  gzip: 'GZIP',
  brotli: 'BROTLI',
  zstd: 'ZSTD',
  lz4: 'LZ4_RAW',
  lz4_raw: 'LZ4_RAW',
} as const;
const STATISTICS = { none: 'None', chunk: 'Chunk', page: 'Chunk' } as const;

/** The writer traps on an encoding that does not suit the type. */
function suits(encoding: string, type: SqlType): boolean {
  const isInteger = ['int', 'date', 'time', 'timestamp', 'duration'].includes(type.kind);
  const isBytes = type.kind === 'string' || (type.kind === 'binary' && type.layout !== 'fixed');
  if (encoding === 'rle') return type.kind === 'boolean';
  if (encoding === 'delta_binary_packed') return isInteger;
  if (encoding === 'byte_stream_split') return isInteger || type.kind === 'float';
  return encoding === 'plain' || isBytes;
}

/** Checks the options, and gives a way to make the properties, which each write uses up. */
export function writerProperties(
  wasm: ParquetWasm,
  schema: readonly ColumnDefinition[],
  options: FormatOptions,
): () => Properties {
  const codec = (text: unknown): number => {
    const { name } = parseCompression(text);
    return Object.hasOwn(CODECS, name)
      ? wasm.Compression[CODECS[name as keyof typeof CODECS]]
      : unknownCompression(text, Object.keys(CODECS));
  };
  const statistics = (name: unknown): number => wasm.EnabledStatistics[STATISTICS[name as keyof typeof STATISTICS]];
  type Builder = InstanceType<ParquetWasm['WriterPropertiesBuilder']>;
  const steps: ((builder: Builder) => Builder)[] = [];
  const set = <T>(value: T | undefined, step: (builder: Builder, value: T) => Builder): void => {
    if (value !== undefined) steps.push((builder) => step(builder, value));
  };
  const size = (name: string): number | undefined => {
    if (options[name] === 0) fail('PLAN', `The option ${name} must be at least 1`);
    return options[name] === undefined ? undefined : Math.min(options[name] as number, 2 ** 30);
  };

  set(codec(options.compression ?? 'snappy'), (builder, value) => builder.setCompression(value));
  set(statistics(options.statisticsEnabled ?? 'chunk'), (builder, value) => builder.setStatisticsEnabled(value));
  set(options.dictionaryEnabled as boolean, (builder, value) => builder.setDictionaryEnabled(value));
  set(size('maxRowGroupSize'), (builder, value) => builder.setMaxRowGroupSize(value));
  set(size('dataPagesizeLimit'), (builder, value) => builder.setDataPageSizeLimit(value));
  set(size('dictionaryPageSizeLimit'), (builder, value) => builder.setDictionaryPageSizeLimit(value));
  set(size('writeBatchSize'), (builder, value) => builder.setWriteBatchSize(value));
  set(options.createdBy as string, (builder, value) => builder.setCreatedBy(value));
  set(options.writerVersion as string, (builder, value) =>
    builder.setWriterVersion(wasm.WriterVersion[value[0] === '2' ? 'V2' : 'V1']),
  );

  const metadata = new Map(Object.entries(options.metadata ?? {}).map(([key, value]) => [key, String(value)]));
  const names = new Set(schema.map(({ name }) => name));
  for (const [key, value] of Object.entries(options)) {
    const [option, name] = key.split('::');
    if (option === 'metadata' && name) metadata.set(name, value as string);
    else if (name && !names.has(name)) fail('PLAN', `The option ${key} names no column`);
  }
  if (metadata.size > 0) set(metadata, (builder, value) => builder.setKeyValueMetadata(value));

  for (const { name, type } of schema) {
    const own = <T>(option: string, convert: (value: unknown) => T): T | undefined =>
      options[`${option}::${name}`] === undefined ? undefined : convert(options[`${option}::${name}`]);
    set(own('compression', codec), (builder, value) => builder.setColumnCompression(name, value));
    set(own('dictionaryEnabled', Boolean), (builder, value) => builder.setColumnDictionaryEnabled(name, value));
    set(own('statisticsEnabled', statistics), (builder, value) => builder.setColumnStatisticsEnabled(name, value));
    const encoding = own('encoding', String) ?? (options.encoding as string | undefined);
    if (encoding && suits(encoding, type)) {
      set(wasm.Encoding[encoding.toUpperCase() as 'PLAIN'], (builder, value) => builder.setColumnEncoding(name, value));
    } else if (own('encoding', String))
      fail('PLAN', `The encoding ${encoding} does not suit the column "${name}" of ${typeName(type)}`);
  }
  return () => steps.reduce((builder, step) => step(builder), new wasm.WriterPropertiesBuilder()).build();
}
