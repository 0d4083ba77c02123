import { isNested } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import type { FormatContext, FormatOptions } from '../file-format.js';
import { jsonConverter } from '../json/embedded.js';
import { type RowParser, sinkOf } from '../text/batches.js';
import { type Converter, converterOf } from '../text/convert.js';
import { spelledDate } from '../text/dates.js';
import { advised, excerpt, Flaw, isShowable } from '../text/flaw.js';
import { longFloat, POWERS_OF_TEN } from '../text/long-float.js';
import { IGNORE_ERRORS, type PassOver } from '../text/passing-over.js';
import { INFER_ALL } from '../text/sample.js';
import type { Sink } from '../text/sink.js';
import { StringSink } from '../text/string-sink.js';
import type { TextFile } from '../text/text-file.js';
import type { TextWindow } from '../text/window.js';
import { isoDate, isoTime } from './iso.js';
import type { Layout } from './layout.js';
import { loadParser, type ParseRows, type ParserFactory } from './load-parser.js';
import { nullTest } from './nulls.js';
import type { WantedField } from './row-shape.js';
import { rowSource } from './row-source.js';
import { BARE, ESCAPED, INCOMPLETE, QUOTED, Tokenizer } from './tokenizer.js';

export interface Field extends WantedField {
  readonly markers: readonly string[];
}

export interface RowRequest {
  readonly text: TextFile;
  readonly window: TextWindow;
  readonly layout: Layout;
  /** In the order in which the batch has them. */
  readonly fields: readonly Field[];
  readonly capacity: number;
  /** About how much text there is to read. */
  readonly bytes: number;
  readonly isDeclared: boolean;
  readonly context: FormatContext;
  readonly passOver?: PassOver;
}

/** Runs the generated parser, and takes over each cell and each row that it leaves. */
export class RowReader implements RowParser {
  readonly sinks: readonly Sink[];
  readonly capacity: number;
  readonly #request: RowRequest;
  readonly #tokenizer: Tokenizer;
  /** These three go together, in the order of the file's columns. */
  readonly #fields: readonly Field[];
  readonly #sinks: readonly Sink[];
  readonly #converters: readonly Converter[];
  readonly #factory: ParserFactory;
  #bound: { readonly bytes: Uint8Array; readonly parseRows: ParseRows } | undefined;
  readonly #isNull: ((cell: string) => boolean) | undefined;
  readonly #quotedEmptyIsNull: boolean;
  #followsBlankLine = false;

  constructor(request: RowRequest) {
    const { text, window, layout, capacity } = request;
    const { options } = request.context;
    const byPosition = new Map(request.fields.map((field) => [field.position, field]));
    const fields = [...byPosition.values()].sort((a, b) => a.position - b.position);
    const sinks = new Map(fields.map(({ position, type }) => [position, sinkOf(type, capacity)]));
    this.sinks = request.fields.map(({ position }) => sinks.get(position) as Sink);
    this.capacity = capacity;
    this.#request = request;
    this.#tokenizer = new Tokenizer(text, window, layout.dialect, request.passOver);
    this.#fields = fields;
    this.#sinks = [...sinks.values()];
    this.#converters = fields.map(({ type, spelling }) =>
      isNested(type) ? jsonConverter(type) : converterOf(type, spelling),
    );
    this.#isNull = nullTest(options);
    this.#quotedEmptyIsNull = (options.quotedEmptyIsNull as boolean | undefined) ?? layout.isAllQuoted;
    const source = rowSource({
      dialect: layout.dialect,
      width: layout.names.length,
      fields,
      isAllQuoted: layout.isAllQuoted,
      nullValue: options.nullValue as string | undefined,
      hasNullPattern: options.nullRegex !== undefined,
    });
    this.#factory = loadParser(source, request.bytes);
  }

  /** A long record gives the window another array. */
  #parserFor(window: TextWindow): ParseRows {
    if (this.#bound?.bytes === window.bytes) return this.#bound.parseRows;
    const parseRows = this.#factory({
      window,
      sinks: this.#sinks,
      readCell: (index: number, start: number, row: number) => this.#readCell(index, start, row),
      skipCell: (start: number) => this.#cut(start),
      mayBeBlank: (start: number) => this.#mayBeBlank(start),
      isoDate,
      isoTime,
      longFloat,
      powers: POWERS_OF_TEN,
    });
    this.#bound = { bytes: window.bytes, parseRows };
    return parseRows;
  }

  parse(window: TextWindow, first: number, stop: number): number {
    const tokenizer = this.#tokenizer;
    tokenizer.prepare();
    const parseRows = this.#parserFor(window);
    let row = first;
    for (;;) {
      const before = row;
      row = parseRows(row, stop, tokenizer.limit);
      if (this.#followsBlankLine && row > before) this.#warnOfEmptyRows();
      if (row === stop || window.position >= tokenizer.limit) return row;
      for (const sink of this.#sinks) sink.forget(row);
      if (!tokenizer.next()) return row;
      try {
        if (this.#storeRecord(row)) row++;
      } catch (error) {
        const { passOver } = this.#request;
        if (!(passOver && error instanceof Flaw)) throw error;
        for (const sink of this.#sinks) sink.forget(row);
        passOver(error, tokenizer.recordStart);
      }
    }
  }

  /** Cuts out one field as field 0. A flaw is left for the whole record to report, which knows the column. */
  #cut(start: number): number {
    try {
      return this.#tokenizer.field(start, 0);
    } catch (error) {
      if (error instanceof Flaw) return INCOMPLETE;
      throw error;
    }
  }

  #readCell(index: number, start: number, row: number): number {
    const end = this.#cut(start);
    return end !== INCOMPLETE && this.#storeCell(index, 0, row) ? end : INCOMPLETE;
  }

  #mayBeBlank(start: number): boolean {
    const { bytes } = this.#request.window;
    const { delimiter, quote, lineEnds } = this.#tokenizer.dialect;
    for (let at = start; ; at++) {
      const byte = bytes[at];
      if (byte === lineEnds[0] || byte === lineEnds[1]) return true;
      if (byte > 32 && byte !== delimiter && byte !== quote) return false;
    }
  }

  /** Stores the tokenizer's field `cell` in the column `index`. False if it does not fit. */
  #storeCell(index: number, cell: number, row: number): boolean {
    const tokenizer = this.#tokenizer;
    const sink = this.#sinks[index];
    const start = tokenizer.starts[cell];
    const end = tokenizer.ends[cell];
    const form = tokenizer.forms[cell];
    const isText = sink instanceof StringSink;
    // Quotes keep a text from being taken for NULL, unless everything has them.
    const mayBeNull = form < QUOTED || this.#quotedEmptyIsNull || !isText;
    if (mayBeNull && (start === end || this.#isNull?.(tokenizer.textOf(cell)))) {
      const isEmptyBinary =
        form === QUOTED && start === end && !this.#quotedEmptyIsNull && this.#fields[index].type.kind === 'binary';
      sink.set(row, isEmptyBinary ? this.#converters[index]('') : null);
      return true;
    }
    if (isText) {
      if (form === ESCAPED || !sink.add(tokenizer.window, start, end, row)) sink.set(row, tokenizer.textOf(cell));
      return true;
    }
    const text = tokenizer.textOf(cell).trim();
    const value = text === '' ? null : this.#converters[index](text);
    if (value === null && text !== '' && !this.#fields[index].markers.includes(text)) return false;
    sink.set(row, value);
    return true;
  }

  /** Gives false if the tokenizer's record is no row. */
  #storeRecord(row: number): boolean {
    const tokenizer = this.#tokenizer;
    const { count } = tokenizer;
    if (tokenizer.isBlank() && !this.#isRowOfEmptyText()) {
      if (!this.#keepsBlankRecord()) return false;
      for (const sink of this.#sinks) sink.set(row, null);
      return true;
    }
    if (this.#followsBlankLine) this.#warnOfEmptyRows();
    this.#checkWidth();
    for (const [index, field] of this.#fields.entries()) {
      if (field.position >= count) this.#sinks[index].set(row, null);
      else if (!this.#storeCell(index, field.position, row)) throw this.#misfit(field);
    }
    return true;
  }

  /** `"",,` is how a row of NULLs is written so as not to look blank. Other quotes mark empty strings. */
  #isRowOfEmptyText(): boolean {
    const { count, forms } = this.#tokenizer;
    return !this.#quotedEmptyIsNull && forms.slice(1, count).includes(QUOTED);
  }

  #keepsBlankRecord(): boolean {
    const { count, forms } = this.#tokenizer;
    const { layout, isDeclared, context } = this.#request;
    const skips = context.options.skipEmptyRows as boolean | undefined;
    if (count < layout.names.length && !(count > 1 && context.options.truncatedRows)) return false;
    if (skips !== undefined) return !skips;
    if (forms[0] !== BARE && (count === 1 || !layout.isAllQuoted)) return true;
    if (count === 1) this.#followsBlankLine = true;
    else if (isDeclared) return true;
    else this.#warnOfEmptyRows();
    return false;
  }

  #warnOfEmptyRows(): void {
    const { text, context } = this.#request;
    this.#followsBlankLine = false;
    context.warn(
      `${text.name} has empty rows, which were left out. Set skipEmptyRows to false to read them as NULLs${advised(context, { skipEmptyRows: false })}`,
    );
  }

  #checkWidth(): void {
    const tokenizer = this.#tokenizer;
    const { count, window, starts, ends, recordStart } = tokenizer;
    const { text, layout, context } = this.#request;
    const width = layout.names.length;
    const extra = tokenizer.firstExtra(width);
    if (count < width ? context.options.truncatedRows : extra < 0) return;
    const shown = excerpt(text.decode(window, recordStart, Math.min(ends[count - 1], recordStart + 400)));
    const cause = `the row ${shown} has ${count} ${count === 1 ? 'field' : 'fields'}, but the table has ${width}. `;
    const delimiter = excerpt(String.fromCharCode(layout.dialect.delimiter));
    if (count > width) {
      const remedy = `A value with ${delimiter} in it needs quotes; the delimiter and skipRows options change how the file is cut`;
      throw new Flaw(window.offset + starts[extra], cause + remedy, 'FORMAT', `${extra + 1}`).advising(IGNORE_ERRORS);
    }
    const remedy = 'Set truncatedRows to true to fill short rows with NULL, or ignoreErrors to pass over them';
    throw new Flaw(
      window.offset + ends[count - 1],
      cause + remedy,
      'FORMAT',
      `${count + 1} (${layout.names[count]})`,
    ).advising({ truncatedRows: true });
  }

  #misfit({ position, name, type, spelling }: Field): Flaw {
    const { window, starts } = this.#tokenizer;
    const cell = this.#tokenizer.textOf(position);
    let cause = `${excerpt(cell)} does not fit ${typeName(type)}`;
    let advice: FormatOptions = { nullValue: cell };
    if (spelling.isGuessed) {
      cause += `, the type that was inferred. ${INFER_ALL}, or set columnTypes or nullValue`;
      advice = { inferAll: true };
    } else if (spelledDate(cell.trim())?.isOrdered) {
      cause += ". The dateOrder option, 'dmy' or 'mdy', says how to read it";
      advice = { dateOrder: spelling.dateOrder === 'dmy' ? 'mdy' : 'dmy' };
    } else {
      cause += '. If it means NULL, set the nullValue option';
      if (!isShowable(cell)) advice = IGNORE_ERRORS;
    }
    return new Flaw(window.offset + starts[position], cause, 'FORMAT', `${position + 1} (${name})`).advising(advice);
  }
}
