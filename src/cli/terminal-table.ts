// A result as a person reads it: no wider than the terminal, and of a long one only both ends.

import { cutToWidth, drawTable, spellControls, widthOf } from '../api/text-table.js';
import { type Batch, valueAt } from '../runtime/column.js';
import { valueFormatter } from '../types/display.js';
import { type ColumnDefinition, isNumeric } from '../types/sql-type.js';

const ELLIPSIS = '…';
/** A column is not cut to less than this: others are left out instead. */
const NARROWEST = 12;
/** `| ` before a cell and a space after it. */
const BORDER = 3;
const DIM_NULL = '\u001b[2mNULL\u001b[22m';

export interface TerminalStyle {
  readonly width: number;
  readonly hasColors: boolean;
}

/** Takes any number of batches, and holds only those with the first and the last rows. */
export class ResultEnds {
  count = 0;
  readonly #maxRows: number;
  readonly #first: Batch[] = [];
  readonly #last: Batch[] = [];
  #lastRows = 0;

  constructor(maxRows: number) {
    this.#maxRows = maxRows;
  }

  add(batch: Batch): void {
    if (this.count < this.#maxRows) this.#first.push(batch);
    this.count += batch.length;
    if (this.#maxRows === Infinity) return;
    this.#last.push(batch);
    this.#lastRows += batch.length;
    while (this.#last.length > 1 && this.#lastRows - this.#last[0].length >= this.#maxRows)
      this.#lastRows -= (this.#last.shift() as Batch).length;
  }

  /** The second list is empty if the first has all of the rows. */
  rows<Row>(read: (batch: Batch, row: number) => Row): [Row[], Row[]] {
    const between = (batches: readonly Batch[], start: number, end: number): Row[] => {
      const rows: Row[] = [];
      let before = 0;
      for (const batch of batches) {
        for (let row = Math.max(start - before, 0); row < Math.min(end - before, batch.length); row++)
          rows.push(read(batch, row));
        before += batch.length;
      }
      return rows;
    };
    if (this.count <= this.#maxRows) return [between(this.#first, 0, this.count), []];
    const tail = Math.floor(this.#maxRows / 2);
    return [between(this.#first, 0, this.#maxRows - tail), between(this.#last, this.#lastRows - tail, this.#lastRows)];
  }
}

/** The positions of the columns that fit at these widths, taken from both ends in turn. -1 stands for the rest. */
function chooseColumns(least: readonly number[], width: number): number[] {
  if (least.reduce((total, each) => total + each + BORDER, 1) <= width || least.length === 1) return [...least.keys()];
  const [left, right]: number[][] = [[0], []];
  let room = width - 1 - (least[0] + BORDER) - (1 + BORDER);
  for (;;) {
    const side = left.length > right.length ? right : left;
    const next = side === left ? left.length : least.length - 1 - right.length;
    room -= least[next] + BORDER;
    if (room < 0) return [...left, -1, ...right.reverse()];
    side.push(next);
  }
}

/** Widens the columns evenly, each up to its natural width, while there is room. */
function share(least: readonly number[], natural: readonly number[], width: number): number[] {
  const widths = [...least];
  let room = widths.reduce((left, each) => left - each - BORDER, width - 1);
  if (room < 0) widths[0] = Math.max(widths[0] + room, 1);
  for (let level = 1; room > 0 && level < width; level++) {
    for (const index of widths.keys()) {
      if (room === 0 || widths[index] !== level || natural[index] <= level) continue;
      widths[index]++;
      room--;
    }
  }
  return widths;
}

const counted = (count: number, noun: string, shown: number): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}${shown < count ? ` (${shown} shown)` : ''}`;

export function terminalTable(schema: readonly ColumnDefinition[], ends: ResultEnds, style: TerminalStyle): string {
  const formatters = schema.map(({ type }) => valueFormatter(type));
  // No more of a cell can be shown than this, however many of its characters take no room.
  const oneLine = (text: string): string => spellControls(text.slice(0, 8 * style.width));
  const [first, last] = ends.rows(({ columns }, row) =>
    columns.map((column, index) => {
      const value = valueAt(column, row, schema[index].type.kind === 'boolean');
      const text = value === null ? null : oneLine(formatters[index](value));
      return text === 'NULL' ? "'NULL'" : text;
    }),
  );
  const names = schema.map(({ name }) => oneLine(name));
  const rows = [...first, ...last];
  const cellWidths = names.map((_, index) =>
    rows.reduce((most, row) => Math.max(most, widthOf(row[index] ?? 'NULL')), 1),
  );
  const natural = names.map((name, index) => Math.max(widthOf(name), cellWidths[index]));
  // Half a number or half a date would mislead.
  const least = schema.map(({ type }, index) => {
    const staysWhole = isNumeric(type) || ['date', 'time', 'timestamp'].includes(type.kind);
    return Math.max(Math.min(natural[index], NARROWEST), staysWhole ? cellWidths[index] : 1);
  });
  const chosen = chooseColumns(least, style.width);
  const ofChosen = (widths: readonly number[]): number[] => chosen.map((index) => widths[index] ?? 1);
  const widths = share(ofChosen(least), ofChosen(natural), style.width);

  const draw = (cells: readonly (string | null)[]): string => {
    const drawn = chosen.map((index, place) => {
      const cell = index < 0 ? ELLIPSIS : cells[index];
      const text = cutToWidth(cell ?? 'NULL', widths[place], ELLIPSIS);
      const shown = cell === null && text === 'NULL' && style.hasColors ? DIM_NULL : text;
      return shown + ' '.repeat(widths[place] - widthOf(text));
    });
    return `| ${drawn.join(' | ')} |`;
  };
  const gap = rows.length < ends.count ? [names.map(() => ELLIPSIS)] : [];
  const table = drawTable(widths, draw(names), [...first, ...gap, ...last].map(draw));
  const shownColumns = chosen.filter((index) => index >= 0).length;
  if (gap.length === 0 && shownColumns === schema.length) return table;
  const columns = shownColumns < schema.length ? `, ${counted(schema.length, 'column', shownColumns)}` : '';
  return `${table}\n${counted(ends.count, 'row', rows.length)}${columns}`;
}
