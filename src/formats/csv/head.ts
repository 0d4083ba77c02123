import { Flaw } from '../text/flaw.js';
import type { TextFile } from '../text/text-file.js';
import type { TextWindow } from '../text/window.js';
import type { Dialect } from './dialect.js';
import { BARE, STRAY, Tokenizer } from './tokenizer.js';

const HEAD_RECORDS = 200;

/** One of the first records of a file, as one dialect cuts it. */
export interface HeadRecord {
  readonly start: number;
  readonly end: number;
  /** Without the spaces around them. */
  readonly cells: readonly string[];
  /** How many cells are not empty. */
  readonly filled: number;
  /** The number of cells without the empty ones at the end. */
  readonly reach: number;
  readonly isAllQuoted: boolean;
  readonly hasStrayQuote: boolean;
  /** A space follows each delimiter that a value follows. */
  readonly isSpaced: boolean;
  /** The same, but for values in quotes, which many writers set right after the delimiter. */
  readonly isSpacedUnlessQuoted: boolean;
}

export interface Head {
  readonly dialect: Dialect;
  readonly records: readonly HeadRecord[];
  /** What ended the reading early. */
  readonly flaw?: Flaw;
}

function describe(tokenizer: Tokenizer): HeadRecord {
  const { count, window, starts, ends } = tokenizer;
  const forms = tokenizer.forms.slice(0, count);
  const cells = forms.map((_, index) => tokenizer.textOf(index).trim());
  const follower = (index: number): number => window.bytes[ends[index - 1] + (forms[index - 1] > STRAY ? 2 : 1)];
  const isSpaced = (form: number, index: number): boolean =>
    index === 0 || follower(index) === 32 || (form === BARE && starts[index] === ends[index]);
  return {
    start: window.offset + tokenizer.recordStart,
    end: window.offset + window.position,
    cells,
    filled: cells.filter((cell) => cell !== '').length,
    reach: cells.findLastIndex((cell) => cell !== '') + 1,
    isAllQuoted: forms.every((form) => form > STRAY),
    hasStrayQuote: forms.includes(STRAY),
    isSpaced: forms.every(isSpaced),
    isSpacedUnlessQuoted: forms.every((form, index) => form > STRAY || isSpaced(form, index)),
  };
}

/** Reads the first records from the window's position, which it leaves as it was. */
export function readHead(text: TextFile, window: TextWindow, dialect: Dialect): Head {
  const { position } = window;
  const tokenizer = new Tokenizer(text, window, dialect);
  const records: HeadRecord[] = [];
  try {
    tokenizer.prepare();
    while (records.length < HEAD_RECORDS && tokenizer.next()) records.push(describe(tokenizer));
    return { dialect, records };
  } catch (flaw) {
    if (!(flaw instanceof Flaw)) throw flaw;
    return { dialect, records, flaw };
  } finally {
    window.position = position;
  }
}
