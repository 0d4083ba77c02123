import { distinctNames } from '../../../codegen/values/converters.js';
import { spelledDate } from '../text/dates.js';
import { plainNumber } from '../text/numbers.js';
import type { HeadRecord } from './head.js';

const MOST_TITLE_ROWS = 40;

export function isYear(cell: string): boolean {
  return /^(1[89]|2[01])\d\d$/.test(cell);
}

function isName(cell: string): boolean {
  const isValue = plainNumber(cell, '.', true) ?? plainNumber(cell, ',', true) ?? spelledDate(cell);
  return isYear(cell) || isValue === undefined;
}

/** The number of fields that most of the records have. Later records break a tie, since titles come first. */
export function usualWidth(records: readonly HeadRecord[]): number {
  const counts = new Map<number, number>();
  let [width, most] = [0, 0];
  for (const { cells, filled } of records) {
    if (filled === 0) continue;
    const count = (counts.get(cells.length) ?? 0) + 1;
    counts.set(cells.length, count);
    if (count >= most) [width, most] = [cells.length, count];
  }
  return width;
}

/** Whether a record above the header is clearly no header itself. `isSetOff` says that an empty row follows it somewhere. */
function isTitle(title: HeadRecord, header: HeadRecord, isSetOff: boolean): boolean {
  if (title.filled === 0) return true;
  if (title.reach >= header.reach) return false;
  if (isSetOff) return true;
  if (title.reach === 1) return header.filled > 2 || (title.cells.length === 1 && /[\s#`]/.test(title.cells[0]));
  return title.cells.length < header.cells.length && 2 * title.reach < header.reach;
}

/** The index of the header: the first record that is not empty, unless that and the next ones are a title. */
export function findHeader(records: readonly HeadRecord[]): number {
  const first = records.findIndex(({ filled }) => filled > 0);
  const width = usualWidth(records);
  let lastBlank = -1;
  for (let index = first + 1; first >= 0 && index < Math.min(records.length, first + MOST_TITLE_ROWS); index++) {
    const header = records[index];
    if (header.filled === 0) lastBlank = index;
    if (header.filled < 2 || 2 * header.filled <= width) continue;
    if (header.reach > width || header.cells.length < width - 1 || !header.cells.every(isName)) continue;
    const above = records.slice(first, index);
    // A few names of groups may stand over a full row of names, if values follow that.
    const isOverValues = header.filled === width && records[index + 1]?.cells.some((cell) => !isName(cell));
    const isAbove = (title: HeadRecord, position: number): boolean =>
      isTitle(title, header, first + position < lastBlank) || (isOverValues && width > 3 && 2 * title.filled <= width);
    if (above.every(isAbove)) return index;
  }
  return first;
}

/** An empty name becomes `column_3`, and a repeated one `a:1`. */
export function columnNames(cells: readonly string[]): string[] {
  return distinctNames(cells.map((cell, index) => cell || `column_${index + 1}`));
}
