// We read many spellings of a value that Spark does not, or reads as another. So Spark takes each cell as text, converts
// the spellings that have one meaning, and fails the query for any other.

import type { ListedFile } from '../../formats/table/input-file.js';
import { withInput } from '../../formats/table/input-file.js';
import { inputSettings } from '../../formats/table/scan.js';
import { type TextFile, withText } from '../../formats/text/text-file.js';
import type { ColumnDefinition, SqlType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { cast, quoteText, refuse } from '../sql/text.js';
import { sparkType } from '../sql/types.js';
import type { ReadingRequest } from './file-table.js';

const WHOLE = '-?(0|[1-9][0-9]*)';
const DAY = '[0-9]{4}-[0-9]{2}-[0-9]{2}';
const PLACES = { second: 0, millisecond: 3, microsecond: 6 };

const fraction = (places: number): string => (places > 0 ? `(\\.[0-9]{1,${places}})?` : '');

function patternOf(type: SqlType): string | undefined {
  if (type.kind === 'int' && type.signed) return WHOLE;
  if (type.kind === 'float' && type.bits === 64) return `${WHOLE}(\\.[0-9]+)?([eE][-+]?[0-9]{1,2})?`;
  if (type.kind === 'decimal') return WHOLE + fraction(type.scale);
  if (type.kind === 'boolean') return '(?i)true|false';
  if (type.kind === 'date') return DAY;
  if (type.kind !== 'timestamp' || type.unit === 'nanosecond') return undefined;
  const zone = type.zone === null ? '' : '(Z|[-+][0-9]{2}:[0-9]{2})';
  return `${DAY}[T ][0-9]{2}:[0-9]{2}:[0-5][0-9]${fraction(PLACES[type.unit])}${zone}`;
}

export const unusual = (what: string, text: string): string =>
  `raise_error(concat(${quoteText(`Only a session without a cluster can read ${what} `)}, left(${text}, 80)))`;

/** The value of a cell that is not text. `nulls` are the cells that stand for NULL. */
export function parsedValue(text: string, { name, type }: ColumnDefinition, nulls: readonly string[]): string {
  const pattern = patternOf(type) ?? refuse(`Spark reads text as ${typeName(type)} in another way`);
  const isNull = `${text} IS NULL${nulls.length > 0 ? ` OR ${text} IN (${nulls.map(quoteText).join(', ')})` : ''}`;
  const isPlain = `${text} RLIKE ${quoteText(`^(?:${pattern})\\z`)}`;
  return `CASE WHEN ${isNull} THEN NULL WHEN ${isPlain} THEN ${cast(text, sparkType(type))} ELSE ${unusual(`this value of ${name}:`, text)} END`;
}

/** Refuses options that change how files are read, other than the known ones. */
export function requireOptions({ definition }: ReadingRequest, known: readonly string[]): void {
  const shared = [
    'fileExtension',
    'schemaInferMaxRec',
    'inferAll',
    'columnTypes',
    'inferPartitionTypes',
    'unionByName',
    'hivePartitioning',
    'keepPartitionByColumns',
  ];
  const other = Object.keys(definition.layout.options).find(
    (name) => ![...shared, ...known].includes(name.split('::')[0]),
  );
  if (other) refuse(`Spark has no option ${other}`);
}

/** Looks at a file's text, provided that Spark would unpack and decode it to the same. */
export function inspectText<T>(
  { definition }: ReadingRequest,
  file: ListedFile,
  look: (text: TextFile) => Promise<T>,
): Promise<T> {
  const { format, layout, services } = definition;
  return withInput(file, inputSettings(format, layout), (input) => {
    const named = /\.(gz|bz2|zst|lz4|snappy|deflate)$/i.exec(file.name)?.[1];
    if (named === 'gz' ? input.compression !== 'gzip' : named || input.compression)
      refuse(`Spark does not unpack '${file.name}'`);
    return withText(input, { ...services, warn() {}, options: layout.options }, (text) =>
      text.encoding === 'utf-8' ? look(text) : refuse(`'${file.name}' is not UTF-8`),
    );
  });
}
