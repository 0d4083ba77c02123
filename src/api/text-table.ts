import { host } from '#host';
import { type Batch, valueAt } from '../runtime/column.js';
import { fail } from '../runtime/errors.js';
import { lazyRegex } from '../runtime/lazy-regex.js';
import { valueFormatter } from '../types/display.js';
import type { ColumnDefinition } from '../types/sql-type.js';

export interface FormatOptions {
  /** What stands for NULL. The default is nothing, as in DataFusion. */
  readonly nullText?: string;
}

const PLAIN = /^[ -~]*$/;
const CONTROL = /[^ -~\xa0-\uffff]/g;
const EAST_ASIAN_WIDE = String.raw`[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]`;
const zeroWidth = lazyRegex(String.raw`^[\p{Mark}\p{Cf}]+$`, 'u');
const doubleWidth = lazyRegex(String.raw`\p{Emoji_Presentation}|\ufe0f|${EAST_ASIAN_WIDE}`, 'u');

let segmenter: Intl.Segmenter | undefined;

/** How many cells of a terminal a line takes. */
export function widthOf(line: string): number {
  if (PLAIN.test(line)) return line.length;
  segmenter ??= new Intl.Segmenter();
  let width = 0;
  // Segmenting takes quadratic time in the length of the text.
  for (const part of line.match(/.{1,200}/gsu) ?? []) {
    for (const { segment } of segmenter.segment(part)) {
      width += zeroWidth().test(segment) ? 0 : doubleWidth().test(segment) ? 2 : 1;
    }
  }
  return width;
}

/** A line that takes at most `width` cells. If it is cut, `mark` takes the last. */
export function cutToWidth(line: string, width: number, mark: string): string {
  if (widthOf(line) <= width) return line;
  segmenter ??= new Intl.Segmenter();
  let [kept, room] = ['', width - 1];
  for (const { segment } of segmenter.segment(line)) {
    room -= widthOf(segment);
    if (room < 0) break;
    kept += segment;
  }
  return kept + mark;
}

const SPELLINGS: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n' };

/** Control characters are spelled out, so that data cannot steer the terminal. */
export function spellControls(text: string): string {
  return text.replace(CONTROL, (unit) => SPELLINGS[unit] ?? `\\x${unit.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

const linesOf = (cell: string): string[] => (PLAIN.test(cell) ? [cell] : cell.split(/\r?\n/).map(spellControls));

/** What the text takes of the heap while it is made: each line is there by itself and in the whole. */
const [LINE_BYTES, BYTES_PER_CHARACTER] = [160, 4];
const SURELY_FITS = 2 ** 22;

/** Rows as a table with a border, laid out as DataFusion prints them. */
export function textTable(
  schema: readonly ColumnDefinition[],
  batches: readonly Batch[],
  { nullText = '' }: FormatOptions = {},
): string {
  if (schema.length === 0) return '++\n++';
  const formatters = schema.map(({ type }) => valueFormatter(type));
  const names = schema.map(({ name }) => linesOf(name));
  // Cells are formatted once to be measured and once to be drawn, since keeping them would take many times the text's size.
  function* rows(): Generator<string[][]> {
    yield names;
    for (const { length, columns } of batches) {
      for (let row = 0; row < length; row++) {
        yield columns.map((column, index) => {
          const value = valueAt(column, row, schema[index].type.kind === 'boolean');
          return linesOf(value === null ? nullText : formatters[index](value));
        });
      }
    }
  }

  const widths = schema.map(() => 0);
  let height = 0;
  for (const cells of rows()) {
    height += cells.reduce((most, lines) => Math.max(most, lines.length), 0);
    for (const [index, lines] of cells.entries()) {
      for (const line of lines) widths[index] = Math.max(widths[index], widthOf(line));
    }
  }
  const bytes = height * (LINE_BYTES + BYTES_PER_CHARACTER * widths.reduce((total, width) => total + width + 3, 1));
  if (bytes > SURELY_FITS && bytes > host.heapLimit())
    fail('LIMIT', `A table of ${height} lines is too large to be one text. Add a LIMIT, or write it to a file`);
  const [header, ...body] = Array.from(rows(), (cells) => drawRow(cells, widths));
  return drawTable(widths, header, body);
}

export function drawTable(widths: readonly number[], header: string, body: readonly string[]): string {
  const rule = `+${widths.map((width) => '-'.repeat(width + 2)).join('+')}+`;
  return [rule, header, rule, ...body, rule].join('\n');
}

function drawRow(cells: readonly string[][], widths: readonly number[]): string {
  const height = cells.reduce((most, lines) => Math.max(most, lines.length), 0);
  const pad = (line = '', width: number): string => line + ' '.repeat(width - widthOf(line));
  const drawLine = (_: unknown, line: number): string =>
    `| ${cells.map((lines, index) => pad(lines[line], widths[index])).join(' | ')} |`;
  return Array.from({ length: height }, drawLine).join('\n');
}
