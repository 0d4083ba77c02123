// How values are spelled and quoted in written CSV.

import { multiplyExact } from '../../runtime/exact.js';
import { formatWithPattern } from '../../runtime/temporal/format-pattern.js';
import { timeZone } from '../../runtime/temporal/zone.js';
import type { Exact, Value } from '../../runtime/value.js';
import {
  type ColumnDefinition,
  isNested,
  isNumeric,
  NULL,
  type SqlType,
  TICKS_PER_SECOND,
} from '../../types/sql-type.js';
import type { FormatOptions } from '../file-format.js';
import { jsonPrinter } from '../json/print.js';
import { type CellStyle, type RowEncoder, rowEncoder } from '../text/encode-rows.js';
import { printerOf } from '../text/print.js';
import { Mark, type Quoting, quotingOf } from '../text/put-strings.js';
import { BACKSLASH, COMMA, DELIMITERS, type Dialect, NONE } from './dialect.js';
import { patternOption } from './patterns.js';

/** Plain data. */
export interface CsvSetup {
  readonly format: 'csv';
  readonly schema: readonly ColumnDefinition[];
  readonly options: FormatOptions;
  readonly dialect: Dialect;
  readonly terminator: string;
  /** The rows are added to a file that has some. */
  readonly isAdded: boolean;
  /** For each field of a row that is added under a header, the position of its column, or -1. */
  readonly columns: readonly number[] | undefined;
  /** By position. */
  readonly decimalCommas: readonly boolean[];
}

/** What a spreadsheet takes for the start of a formula. */
const FORMULA = /^[=+\-@\t\r]/;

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

interface Quoter {
  /** Quotes a cell where the style asks for it, or where it would be read as something else. */
  quote(text: string): string;
  /** What stands around every text that is made of these characters, if that is always the same. */
  around(alphabet: string): string | undefined;
  /** The same rules for text in UTF-8, unless a mark is not ASCII. */
  forBytes(): Quoting | undefined;
}

/** With `isTelling`, no character may pass for the delimiter, since a reader will look for it here. */
function quoter(dialect: Dialect, options: FormatOptions, isNumber: boolean, isTelling: boolean): Quoter {
  const { quoteStyle, doubleQuote } = options;
  const nullValue = options.nullValue as string | undefined;
  const formulaMark = (unit: string): number =>
    options.escapeFormulas && FORMULA.test(unit) ? Mark.declinesIfFirst : 0;
  if (quoteStyle === 'never' || dialect.quote === NONE) {
    const style = { quote: -1, isAlwaysQuoted: false, declinedLength: -1 };
    return { quote: (text) => text, around: () => '', forBytes: () => quotingOf(style, formulaMark, String) };
  }
  const quote = String.fromCharCode(dialect.quote);
  const escapeMark = dialect.escape === NONE && doubleQuote === false ? BACKSLASH : dialect.escape;
  const escapes = new RegExp(classOf([dialect.quote, escapeMark]), 'g');
  const escapeUnit = (unit: string): string =>
    (unit === quote && doubleQuote !== false ? quote : String.fromCharCode(escapeMark)) + unit;
  const escaped = (text: string): string => text.replace(escapes, escapeUnit);
  const isAlwaysQuoted = quoteStyle === 'always' || (quoteStyle === 'nonnumeric' && !isNumber);
  const marks = [dialect.delimiter, dialect.quote, escapeMark, 10, 13, ...dialect.lineEnds];
  if (isTelling) marks.push(...DELIMITERS);
  const hasMark = new RegExp(classOf(marks), 'i');
  const startsBadly = new RegExp(`^${classOf([32, 9, dialect.comment])}|^\ufeff|^sep=`, 'i');
  const endsBadly = /[ \t]$|^$/;
  const needsQuotes = new RegExp([hasMark, startsBadly, endsBadly].map(({ source }) => source).join('|'), 'i');
  const isAscii = [...marks, dialect.comment].every((mark) => mark === NONE || mark < 128);
  const marksOf = (unit: string): number =>
    (hasMark.test(unit) ? Mark.quotes : 0) |
    (startsBadly.test(unit) ? Mark.quotesIfFirst : 0) |
    (endsBadly.test(unit) ? Mark.quotesIfLast : 0) |
    formulaMark(unit);
  return {
    quote: (text) =>
      isAlwaysQuoted || needsQuotes.test(text) || text === nullValue ? quote + escaped(text) + quote : text,
    around(alphabet) {
      if (isAlwaysQuoted) return isAscii && escaped(alphabet) === alphabet ? quote : undefined;
      const maySpellNull = nullValue && [...nullValue].every((unit) => alphabet.includes(unit));
      return maySpellNull || [...alphabet].some((unit) => needsQuotes.test(unit)) ? undefined : '';
    },
    forBytes() {
      const declinedLength = nullValue && !isAlwaysQuoted ? new TextEncoder().encode(nullValue).length : -1;
      return isAscii
        ? quotingOf({ quote: dialect.quote, isAlwaysQuoted, declinedLength }, marksOf, escaped)
        : undefined;
    },
  };
}

export function headerLine({ schema, dialect, options, terminator }: CsvSetup): string {
  const { quote } = quoter(dialect, options, false, true);
  const print = textPrinter({ escapeFormulas: options.escapeFormulas });
  return schema.map(({ name }) => quote(print(name))).join(String.fromCharCode(dialect.delimiter)) + terminator;
}

export function csvEncoder(setup: CsvSetup): RowEncoder {
  const { schema, dialect, options, decimalCommas } = setup;
  const nullText = (options.nullValue as string | undefined) ?? '';
  const trims = options.ignoreLeadingWhitespace || options.ignoreTrailingWhitespace;
  const cells = (setup.columns ?? [...schema.keys()]).map((column, index): CellStyle => {
    const type = schema[column]?.type ?? NULL;
    const isNumber = isNumeric(type);
    const isTelling = schema.length === 1 && (dialect.delimiter === COMMA || (setup.isAdded && !isNumber));
    const { quote, around, forBytes } = quoter(dialect, options, isNumber, isTelling);
    const print = valuePrinter(type, decimalCommas[column], options);
    const isUsual = isNumber
      ? type.kind === 'int' || !decimalCommas[column]
      : patternOption(type, options) === undefined;
    return {
      column,
      type,
      before: index > 0 ? String.fromCharCode(dialect.delimiter) : '',
      print: (value) => (value === null ? nullText : quote(print(value))),
      quoting: type.kind === 'string' && !trims ? forBytes() : undefined,
      around: isUsual ? around(isNumber ? '0123456789-.' : '0123456789-.:+TZ') : undefined,
    };
  });
  // Readers pass over a row that is all empty, so one of NULLs starts with a pair of quotes.
  return rowEncoder({ cells, after: setup.terminator, beforeEmpty: quoter(dialect, options, false, true).quote('') });
}
