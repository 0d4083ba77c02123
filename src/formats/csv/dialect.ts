import { fail } from '../../runtime/errors.js';
import type { FormatOptions } from '../file-format.js';

/** Stands for a character that a dialect does without. No byte equals it. */
export const NONE = -1;
export const [TAB, LF, CR, SPACE, QUOTE, COMMA, SEMICOLON, BACKSLASH, PIPE] = [9, 10, 13, 32, 34, 44, 59, 92, 124];

/** The delimiters that are told apart without an option, the likeliest first. */
export const DELIMITERS = [COMMA, SEMICOLON, TAB, PIPE];

/** What cuts a file into rows and fields. Each character is one byte. */
export interface Dialect {
  readonly delimiter: number;
  readonly quote: number;
  readonly escape: number;
  readonly comment: number;
  /** Either ends a row: LF and CR, or twice the terminator that was given. */
  readonly lineEnds: readonly [number, number];
  /** Spaces around a field are no part of it. */
  readonly trim: boolean;
  /** Spaces may stand before the quote that opens a field, if it is closed on the same line. */
  readonly allowsSpacedQuotes: boolean;
}

export function impliedDelimiter(fileName: string): number | undefined {
  return /\.(tsv|tab)(\.\w+)?$/i.test(fileName) ? TAB : /\.psv(\.\w+)?$/i.test(fileName) ? PIPE : undefined;
}

/** SQL strings have no escapes, so people write `'\t'` and mean a tab. */
export function unescaped(option: string): string {
  return option
    .replace(/\\t|^tab$/gi, '\t')
    .replaceAll('\\n', '\n')
    .replaceAll('\\r', '\r');
}

export function characterOption(options: FormatOptions, name: string): number | undefined {
  if (options[name] === undefined) return undefined;
  const text = unescaped(options[name] as string);
  if (text === '' && name !== 'delimiter') return NONE;
  if (text.length !== 1 || text > '\x7f' || (name !== 'terminator' && /[\r\n]/.test(text))) {
    fail('PLAN', `The option ${name} must be one ASCII character, not '${options[name]}'`);
  }
  return text.charCodeAt(0);
}

/** The dialect as far as the options give it, with the usual characters for the rest. */
export function statedDialect(options: FormatOptions): Dialect {
  const isUsualEnd = options.terminator === undefined || /^(\r\n?|\n|)$/.test(unescaped(options.terminator as string));
  const terminator = isUsualEnd ? undefined : characterOption(options, 'terminator');
  const quote = characterOption(options, 'quote') ?? QUOTE;
  const escapeMark = characterOption(options, 'escape') ?? NONE;
  const delimiter = characterOption(options, 'delimiter') ?? COMMA;
  const comment = characterOption(options, 'comment') ?? NONE;
  const dialect: Dialect = {
    delimiter,
    quote,
    escape: escapeMark === quote ? NONE : escapeMark,
    comment,
    lineEnds: terminator === undefined ? [LF, CR] : [terminator, terminator],
    trim: options.trim === true,
    allowsSpacedQuotes: options.trim !== false && quote !== NONE && delimiter !== SPACE,
  };
  const marks = [delimiter, quote, dialect.escape, terminator ?? NONE].filter((mark) => mark !== NONE);
  if (new Set(marks).size < marks.length) fail('PLAN', 'The delimiter, quote, escape and terminator must all differ');
  return dialect;
}
