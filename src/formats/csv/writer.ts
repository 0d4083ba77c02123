import { fail } from '../../runtime/errors.js';
import { multiplyExact } from '../../runtime/exact.js';
import { formatWithPattern } from '../../runtime/temporal/format-pattern.js';
import { timeZone } from '../../runtime/temporal/zone.js';
import type { Exact, Value } from '../../runtime/value.js';
import { isNested, isNumeric, type SqlType, TICKS_PER_SECOND } from '../../types/sql-type.js';
import type { FileWriter, FormatOptions, OutputFile, WriteContext } from '../file-format.js';
import { jsonPrinter } from '../json/print.js';
import { matchColumns } from '../table/merge-schemas.js';
import { cellPrinter, writeRows, writeText } from '../text/encode-rows.js';
import { existingText } from '../text/existing.js';
import { printerOf } from '../text/print.js';
import { sampleSize } from '../text/sample.js';
import {
  BACKSLASH,
  COMMA,
  DELIMITERS,
  type Dialect,
  impliedDelimiter,
  NONE,
  statedDialect,
  unescaped,
} from './dialect.js';
import { inferColumns } from './infer.js';
import { detectLayout } from './layout.js';
import { patternOption } from './patterns.js';

/** What a spreadsheet takes for the start of a formula. */
const FORMULA = /^[=+\-@\t\r]/;

interface Style {
  readonly dialect: Dialect;
  readonly terminator: string;
  /** What comes before the first row that is added to a file. Undefined for a new file. */
  readonly joint?: string;
  /** For each field of a row that is added under a header, the position of its column, or -1. */
  readonly columns?: readonly number[];
  /** By position, the columns that are to have decimal commas. */
  readonly hasDecimalComma: (position: number) => boolean;
}

/** The file may have changed since the table was made, and it is read by its names. */
function columnsUnder(names: readonly string[], schema: WriteContext['schema']): number[] {
  const columns = matchColumns(
    names.map((name) => ({ name })),
    schema,
  );
  const missing = schema.find((_, position) => !columns.includes(position));
  if (missing)
    fail('FORMAT', `it has no column ${missing.name} any more, but ${names.join(', ')}. Register the table again`);
  return columns;
}

async function styleOf(file: OutputFile, context: WriteContext): Promise<Style> {
  const { options, schema } = context;
  const stated = options.terminator ? unescaped(options.terminator as string) : undefined;
  const hasDecimalComma = (): boolean => options.decimalSeparator === ',';
  const existing = await existingText(context);
  if (existing === undefined) {
    const dialect = statedDialect(options);
    const delimiter = options.delimiter === undefined ? (impliedDelimiter(file.name) ?? COMMA) : dialect.delimiter;
    return { dialect: { ...dialect, delimiter }, terminator: stated ?? '\n', hasDecimalComma };
  }
  const { text, ending } = existing;
  const quiet = { ...context, warn() {} };
  try {
    const layout = await detectLayout(text, quiet, context.declared ? schema.map(({ name }) => name) : undefined);
    const columns = layout.names.length > 0 ? columnsUnder(layout.names, schema) : undefined;
    const { verdicts } = await inferColumns(text, layout, sampleSize(options), quiet);
    const terminator = stated ?? (ending === '\r\n' ? ending : '\n');
    return {
      dialect: layout.dialect,
      terminator,
      columns,
      joint: layout.dialect.lineEnds.includes(ending.charCodeAt(ending.length - 1)) ? '' : terminator,
      hasDecimalComma: (position) =>
        hasDecimalComma() || verdicts[columns?.indexOf(position) ?? -1]?.spelling.decimalSeparator === ',',
    };
  } catch (error) {
    throw await text.explain(error);
  }
}

function patternPrinter(type: SqlType, pattern: string): (value: Value) => string {
  if (type.kind === 'date' && type.bits === 32) {
    return (days) => formatWithPattern(multiplyExact(days as Exact, 86400), 1, pattern, null, true);
  }
  const perSecond = type.kind === 'timestamp' || type.kind === 'time' ? TICKS_PER_SECOND[type.unit] : 1e3;
  const zone = type.kind === 'timestamp' && type.zone !== null ? timeZone(type.zone) : null;
  return (ticks) => formatWithPattern(ticks as Exact, perSecond, pattern, zone, type.kind !== 'time');
}

function textPrinter({ ignoreLeadingWhitespace, ignoreTrailingWhitespace, escapeFormulas }: FormatOptions) {
  return (value: Value): string => {
    let text = value as string;
    if (ignoreLeadingWhitespace) text = text.trimStart();
    if (ignoreTrailingWhitespace) text = text.trimEnd();
    return escapeFormulas && FORMULA.test(text) ? `'${text}` : text;
  };
}

function valuePrinter(type: SqlType, hasDecimalComma: boolean, options: FormatOptions): (value: Value) => string {
  if (type.kind === 'string') return textPrinter(options);
  if (isNested(type)) return jsonPrinter(type);
  const pattern = patternOption(type, options);
  if (pattern !== undefined) return patternPrinter(type, pattern);
  const print = printerOf(type);
  if (isNumeric(type)) return hasDecimalComma ? (value) => print(value).replace('.', ',') : print;
  return options.escapeFormulas ? (value) => print(value).replace(FORMULA, "'$&") : print;
}

const classOf = (marks: readonly number[]): string =>
  `[${marks.flatMap((mark) => (mark === NONE ? [] : `\\x${mark.toString(16).padStart(2, '0')}`)).join('')}]`;

/**
 * Gives a function that quotes a cell where the style asks for it, or where it would be read as something else.
 * `alphabet` is given for numbers: the characters that they are made of.
 */
function quoter(
  dialect: Dialect,
  options: FormatOptions,
  alphabet: string | undefined,
  isTelling: boolean,
): (text: string) => string {
  const { quoteStyle, doubleQuote, nullValue } = options;
  if (quoteStyle === 'never' || dialect.quote === NONE) return (text) => text;
  const quote = String.fromCharCode(dialect.quote);
  const escapeMark = dialect.escape === NONE && doubleQuote === false ? BACKSLASH : dialect.escape;
  const escapes = new RegExp(classOf([dialect.quote, escapeMark]), 'g');
  const escapeUnit = (unit: string): string =>
    (unit === quote && doubleQuote !== false ? quote : String.fromCharCode(escapeMark)) + unit;
  const quoted = (text: string): string => quote + text.replace(escapes, escapeUnit) + quote;
  if (quoteStyle === 'always' || (quoteStyle === 'nonnumeric' && alphabet === undefined)) return quoted;
  // Where a reader looks for the delimiter, no other character may pass for it.
  const marks = [
    dialect.delimiter,
    dialect.quote,
    escapeMark,
    10,
    13,
    ...dialect.lineEnds,
    ...(isTelling ? DELIMITERS : []),
  ];
  const needsQuotes = new RegExp(
    `${classOf(marks)}|^${classOf([32, 9, dialect.comment])}|^\ufeff|^sep=|[ \t]$|^$`,
    'i',
  );
  if (alphabet !== undefined && nullValue === undefined && ![...alphabet].some((unit) => needsQuotes.test(unit))) {
    return (text) => text;
  }
  return (text) => (needsQuotes.test(text) || text === nullValue ? quoted(text) : text);
}

export async function createCsvWriter(file: OutputFile, context: WriteContext): Promise<FileWriter> {
  const { options, schema } = context;
  if (options.encoding !== undefined && !/^utf-?8$/i.test(options.encoding as string)) {
    fail('PLAN', `CSV is written as UTF-8, not as ${options.encoding}. The bom option marks it so for spreadsheets`);
  }
  const style = await styleOf(file, context);
  const { dialect, terminator, joint, columns } = style;
  const delimiter = String.fromCharCode(dialect.delimiter);
  const nullText = (options.nullValue as string | undefined) ?? '';
  const hasHeader = options.hasHeader !== false;
  const printers = schema.map(({ type }, position) => {
    const print = valuePrinter(type, style.hasDecimalComma(position), options);
    const alphabet = isNumeric(type) ? `0123456789-eNainf${style.hasDecimalComma(position) ? ',' : '.'}` : undefined;
    const mayGainCommas = joint !== undefined && alphabet === undefined;
    const quote = quoter(
      dialect,
      options,
      alphabet,
      schema.length === 1 && (dialect.delimiter === COMMA || mayGainCommas),
    );
    return cellPrinter(type, (value) => (value === null ? nullText : quote(print(value))));
  });

  const quoteName = quoter(dialect, options, undefined, true);
  const printName = textPrinter({ escapeFormulas: options.escapeFormulas });
  const header = hasHeader ? schema.map(({ name }) => quoteName(printName(name))).join(delimiter) + terminator : '';
  await writeText(file, (joint ?? (options.bom ? '\ufeff' : '')) + (columns ? '' : header));

  // Readers pass over a row that is all empty, so one of NULLs starts with a pair of quotes.
  const emptyCell = quoteName('');
  const printRow = (values: readonly string[]): string => {
    const cells = columns?.map((position) => values[position] ?? nullText) ?? values;
    const line = cells.join(delimiter);
    return (line.length < cells.length ? emptyCell + line : line) + terminator;
  };
  return { write: (batch) => writeRows(file, batch, printers, printRow), finish() {} };
}
