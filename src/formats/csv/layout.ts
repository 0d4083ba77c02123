import { fail } from '../../runtime/errors.js';
import type { FormatContext } from '../file-format.js';
import { advised, excerpt } from '../text/flaw.js';
import { MAX_COLUMNS } from '../text/sample.js';
import { HEAD_BYTES, type TextFile, withWindow } from '../text/text-file.js';
import type { TextWindow } from '../text/window.js';
import {
  BACKSLASH,
  COMMA,
  DELIMITERS,
  type Dialect,
  impliedDelimiter,
  NONE,
  PIPE,
  SEMICOLON,
  statedDialect,
} from './dialect.js';
import { type Head, type HeadRecord, readHead } from './head.js';
import { columnNames, findHeader, usualWidth } from './header.js';
import { Tokenizer } from './tokenizer.js';

/** Where a file's table is and how it is cut up. */
export interface Layout {
  readonly dialect: Dialect;
  readonly names: readonly string[];
  /** The header's own cells, if there is one. */
  readonly header: readonly string[] | undefined;
  /** Where the first row is. */
  readonly start: number;
  /** Every field is quoted, so `""` is how this file writes an empty cell. */
  readonly isAllQuoted: boolean;
  readonly hasQuotedLineBreaks: boolean;
  readonly bytesPerRow: number;
}

/** What is known before the file is looked at. */
interface Expectation {
  readonly hasHeader: boolean;
  /** The header is the first row that is not empty. */
  readonly isFixed: boolean;
  readonly width: number | undefined;
  /** The delimiter that the file's extension stands for. */
  readonly implied: number | undefined;
}

function tableOf({ records }: Head, { hasHeader, isFixed }: Expectation): readonly HeadRecord[] {
  const first = hasHeader && !isFixed ? findHeader(records) : 0;
  return records.slice(Math.max(first, 0)).filter(({ filled }) => filled > 0);
}

/** Less than the share of one row. */
const WIDTH_BONUS = 1e-3;

/** The share of the rows that are as wide as the first, or 0 if the dialect gives no table. */
function fitness(head: Head, expected: Expectation): number {
  const table = tableOf(head, expected);
  if (table.length === 0 || table[0].cells.length < 2) return 0;
  const width = table[0].cells.length;
  const fits = ({ cells, reach, hasStrayQuote }: HeadRecord): boolean =>
    !hasStrayQuote && reach <= width && cells.length >= table[0].reach;
  const all = head.records.filter(({ filled }) => filled > 0).length + (head.flaw ? head.records.length + 1 : 0);
  const isExpected = expected.width !== undefined && expected.width >= table[0].reach && expected.width <= width;
  // Of two delimiters that fit equally well, the one that gives more columns wins.
  return table.filter(fits).length / all + Number(isExpected) + (Math.min(width, 999) / 1000) * WIDTH_BONUS;
}

/** One column of numbers with decimal commas looks like two columns under one name. */
function isColumnOfDecimals({ records }: Head): boolean {
  const rows = records.filter(({ filled }) => filled > 0).slice(1);
  return rows.length > 0 && rows.every(({ cells }) => /^-?[\d.]+(,\d+)?$/.test(cells.join()));
}

/** A number with a decimal comma or with commas between its thousands, perhaps with a sign or a unit. */
const NUMBER_WITH_COMMAS = /^[^\d,]{0,4}(\d[\d.' \u00a0\u202f]*,\d+(e[-+]?\d+)?|\d{1,3}(,\d{3})+(\.\d+)?)[^\d,]{0,4}$/i;

/** Whether the commas in these cells are those of numbers and of prose, so that they cut nothing. */
function explainsCommas({ records, dialect }: Head): boolean {
  const isProse = (cell: string): boolean => dialect.delimiter !== PIPE && !/,(?! )/.test(cell);
  const explains = (cell: string): boolean => !cell.includes(',') || NUMBER_WITH_COMMAS.test(cell) || isProse(cell);
  return records.every(({ cells }) => cells.every(explains));
}

function chooseDialect(
  read: (dialect: Dialect) => Head,
  stated: Dialect,
  delimiters: readonly number[],
  expected: Expectation,
  { options }: FormatContext,
): Head {
  const { implied } = expected;
  const troubles = ({ records, flaw }: Head): number =>
    records.filter(({ hasStrayQuote }) => hasStrayQuote).length + (flaw ? 1000 : 0);
  const heads = delimiters.map((delimiter) => {
    let head = read({ ...stated, delimiter });
    const rows = tableOf(head, expected);
    if (
      options.trim === undefined &&
      rows[0]?.reach > 1 &&
      rows[0].isSpaced &&
      rows.every((row) => row.isSpacedUnlessQuoted)
    ) {
      head = read({ ...head.dialect, trim: true });
    } else if (options.trim === undefined && rows[0]?.reach > 1 && rows[0].isSpaced) {
      // Line breaks inside quotes that follow a space hid the pattern.
      const trimmed = read({ ...head.dialect, trim: true });
      if (usualWidth(trimmed.records) === rows[0].cells.length && rows.some(({ reach }) => reach > rows[0].reach)) {
        head = trimmed;
      }
    }
    if (options.escape !== undefined || troubles(head) === 0 || delimiter === BACKSLASH) return head;
    const escaped = read({ ...head.dialect, escape: BACKSLASH });
    return troubles(escaped) === 0 ? escaped : head;
  });
  const scores = heads.map((head) => fitness(head, expected));
  const best = scores.indexOf(Math.max(...scores));
  if (delimiters[best] === COMMA && scores[best] > 0) {
    // Without a row of names, commas within values can cut as evenly as the real delimiter does.
    const isRival = (head: Head, index: number): boolean =>
      index !== best &&
      scores[index] > scores[best] - WIDTH_BONUS &&
      (head.dialect.delimiter === implied || explainsCommas(head));
    const rival = heads.find(isRival);
    if (rival) return rival;
    const isDecimals = options.decimalSeparator === ',' && !expected.hasHeader && usualWidth(heads[best].records) === 2;
    if (isDecimals && expected.width === undefined && isColumnOfDecimals(heads[best]) && delimiters.includes(SEMICOLON))
      return heads[delimiters.indexOf(SEMICOLON)];
  }
  const isSingle = scores[best] === 0 && delimiters.includes(SEMICOLON) && delimiters[0] === COMMA;
  return heads[isSingle && isColumnOfDecimals(heads[0]) ? delimiters.indexOf(SEMICOLON) : best];
}

/** Passes over `skipRows` lines, and Excel's `sep=;`, whose delimiter it gives. */
async function skipPreamble(text: TextFile, window: TextWindow, dialect: Dialect, lines: number): Promise<number> {
  const tokenizer = new Tokenizer(text, window, dialect);
  tokenizer.prepare();
  for (let skipped = 0; skipped < lines; ) {
    if (tokenizer.skipLine()) skipped++;
    else if (window.isLast) break;
    else await window.advance().then(() => tokenizer.prepare());
  }
  if (!window.isLast && window.position > 0) await window.advance().then(() => tokenizer.prepare());
  const line = String.fromCharCode(
    ...window.bytes.subarray(window.position, Math.min(window.position + 8, window.end)),
  );
  const named = /^"?sep=([\t -~])"?[\r\n]/i.exec(line)?.[1].charCodeAt(0);
  if (named === undefined || named === dialect.quote) return NONE;
  tokenizer.skipLine();
  return named;
}

async function findTable(text: TextFile, expected: Expectation, context: FormatContext): Promise<[Head, number]> {
  const { options } = context;
  const stated = statedDialect(options);
  return withWindow(text.window(text.start, text.end, HEAD_BYTES), async (window) => {
    const named = await skipPreamble(text, window, stated, (options.skipRows as number | undefined) ?? 0);
    let delimiters = DELIMITERS.filter((mark) => ![stated.quote, stated.escape, ...stated.lineEnds].includes(mark));
    if (options.delimiter !== undefined) delimiters = [stated.delimiter];
    else if (named !== NONE) delimiters = [named];
    else if (expected.width === 1) delimiters = [options.decimalSeparator === ',' ? SEMICOLON : COMMA];
    for (; ; await window.advance()) {
      const head = chooseDialect((dialect) => readHead(text, window, dialect), stated, delimiters, expected, context);
      const rows = head.records.filter(({ filled }) => filled > 0).length;
      const isEnough = rows > 2 || (rows > 0 && window.end > 16 * HEAD_BYTES);
      if (rows === 0 && head.flaw) throw head.flaw;
      if (isEnough || head.flaw) return [head, window.offset + window.position];
      if (rows === 0 && head.records.length > 0 && expected.hasHeader) {
        window.position = (head.records.at(-1) as HeadRecord).end - window.offset;
      } else if (window.isLast || (rows === 0 && head.records.length > 0))
        return [head, window.offset + window.position];
    }
  });
}

export function estimatedRows(text: TextFile, { start, bytesPerRow }: Layout): number {
  return Math.ceil(Math.max(text.estimatedBytes - start, 0) / bytesPerRow);
}

/** `declaredNames` are those of a schema that the user gave, which go by position. */
export async function detectLayout(
  text: TextFile,
  context: FormatContext,
  declaredNames?: readonly string[],
): Promise<Layout> {
  const { options } = context;
  const hasHeader = options.hasHeader !== false;
  const expected = {
    hasHeader,
    isFixed: options.skipRows !== undefined,
    width: declaredNames?.length,
    implied: impliedDelimiter(text.name),
  };
  const [head, start] = await findTable(text, expected, context);
  const table = tableOf(head, expected);
  const header = hasHeader ? table[0] : undefined;
  const title = head.records.find(({ filled }) => filled > 0);
  if (title && header && title !== header) {
    context.warn(
      `${text.name} starts with ${excerpt(title.cells.slice(0, title.reach).join())}, which was taken for a title above ` +
        `the header ${excerpt(header.cells.join())}. The skipRows option says how many lines to pass over` +
        advised(context, { skipRows: 0 }),
    );
  }

  // A delimiter at the end of every row makes no column.
  const reach = table.reduce((most, record) => Math.max(most, record.reach), 0);
  let width = table[0]?.cells.length ?? head.records[0]?.cells.length ?? 0;
  if (header) width = Math.min(width, reach);
  else if (hasHeader) width = 0;
  else if (options.truncatedRows) width = Math.max(width, reach);
  if (width > MAX_COLUMNS) fail('LIMIT', `${text.name} has ${width} columns; the limit is ${MAX_COLUMNS}`);

  const last = head.records.at(-1);
  return {
    dialect: head.dialect,
    names: declaredNames ?? columnNames(header?.cells.slice(0, width) ?? new Array(width).fill('')),
    header: header?.cells,
    start: header?.end ?? start,
    isAllQuoted: table.length > 0 && table.every(({ isAllQuoted }) => isAllQuoted),
    hasQuotedLineBreaks: table.some(({ cells }) => cells.some((cell) => /[\r\n]/.test(cell))),
    bytesPerRow: last ? (last.end - start) / head.records.length : 1,
  };
}
