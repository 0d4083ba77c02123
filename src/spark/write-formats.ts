import type { FileEnvironment, FileOrder } from '../formats/index.js';
import { resolveOptions } from '../formats/options.js';
import { isNested, type SqlType, UTF8 } from '../types/sql-type.js';
import { typeName } from '../types/type-name.js';
import { castText } from './sql/casts.js';
import { cast, refuse } from './sql/text.js';
import { sparkType } from './sql/types.js';

export const BLANK_ROW = 'Spark would write a row of NULLs as a blank line';

/** How Spark writes files that are read back as ours would be. */
export interface Writing {
  readonly format: string;
  readonly options: Readonly<Record<string, string>>;
  column(text: string, type: SqlType): string;
  /** Each row must have a value that is not blank. */
  readonly requiresValue?: boolean;
}

const unwritable = (type: SqlType, format: string): never =>
  refuse(`Spark writes ${typeName(type)} to ${format} in another way`);
const hasUnsigned = (type: SqlType): boolean =>
  /\bUInt\d+\b/.test(typeName(type.dictionary ? { ...type, dictionary: undefined } : type));

function parquetColumn(text: string, type: SqlType): string {
  if (type.kind === 'timestamp' && type.unit === 'microsecond' && type.zone === null)
    return cast(text, 'TIMESTAMP_NTZ');
  if (type.kind === 'timestamp' && type.unit === 'microsecond' && type.zone === 'UTC') return text;
  if (type.kind === 'timestamp' || type.kind === 'null' || hasUnsigned(type)) unwritable(type, 'Parquet');
  return cast(text, sparkType(type));
}

/** A float may be spelled otherwise than here, as in `1.0E10`, but is the same float. */
function textColumn(text: string, type: SqlType, format: string): string {
  if (type.kind === 'timestamp' || type.kind === 'binary' || isNested(type)) unwritable(type, format);
  return type.kind === 'date' || (type.kind === 'decimal' && format === 'CSV')
    ? castText(text, type, UTF8, false)
    : text;
}

/** Throws `Unsendable` for a format, an option or a type that Spark has no equal of. */
export function writingOf(
  { format: definition, options, compression }: FileOrder,
  environment: FileEnvironment,
): Writing {
  const format = [...environment.formats()].includes(definition) ? refuse('the format is your own') : definition.name;
  const defaults = resolveOptions(undefined, definition, environment, 'write');
  const stated = Object.keys(options).filter((name) => options[name] !== defaults[name]);
  const allow = (...known: string[]): void => {
    const other = stated.find(
      (name) => !['overwrite', 'singleFile', 'fileExtension', 'compression', ...known].includes(name),
    );
    if (other) refuse(`Spark has no option ${other}`);
  };
  if (options.keepPartitionByColumns) refuse('Spark has no option keepPartitionByColumns');
  if (format === 'parquet') {
    allow();
    const [, codec] =
      /^(uncompressed|snappy|gzip|zstd)(\(3\))?$/.exec(String(options.compression ?? 'zstd').toLowerCase()) ?? [];
    return {
      format,
      options: { compression: codec ?? refuse(`Spark has no ${options.compression}`) },
      column: parquetColumn,
    };
  }
  if (compression !== undefined && compression !== 'gzip') refuse(`Spark has no ${compression}`);
  const packing = { compression: compression ?? 'none' };
  if (format === 'json' && options.newlineDelimited !== false) {
    allow('newlineDelimited');
    return {
      format,
      options: { ...packing, ignoreNullFields: 'false' },
      column: (text, type) => textColumn(text, type, 'JSON'),
    };
  }
  if (format !== 'csv') return refuse(`Spark does not write this kind of ${format}`);
  allow('hasHeader', 'delimiter');
  const sep = String(options.delimiter ?? ',');
  if (!/^[,;|\t]$/.test(sep)) refuse('the delimiter is not a usual one');
  const spaces = { ignoreLeadingWhiteSpace: 'false', ignoreTrailingWhiteSpace: 'false' };
  return {
    format,
    options: { ...packing, ...spaces, sep, header: String(options.hasHeader !== false), escape: '"', lineSep: '\n' },
    column: (text, type) => textColumn(text, type, 'CSV'),
    requiresValue: true,
  };
}
