import { Flaw } from '../text/flaw.js';
import { IGNORE_ERRORS, type PassOver } from '../text/passing-over.js';
import type { TextFile } from '../text/text-file.js';
import { MAX_RECORD_BYTES, type TextWindow } from '../text/window.js';
import { CR, type Dialect, LF, NONE, SPACE, TAB } from './dialect.js';

/** How a field is written. `ESCAPED` is quoted with something to undo; `STRAY` is not quoted, but starts with a quote. */
export const [BARE, STRAY, QUOTED, ESCAPED] = [0, 1, 2, 3];

export const INCOMPLETE = -1;

/** Cuts any record into fields. It settles what is well-formed: the generated parser only takes the usual cases faster. */
export class Tokenizer {
  readonly dialect: Dialect;
  readonly window: TextWindow;
  /** Of the last record. A field's bounds leave out its quotes. */
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly forms: number[] = [];
  recordStart = 0;
  /** Where the window's last whole line ends, so that a search for a line end needs no other bound. */
  limit = 0;
  readonly #text: TextFile;
  readonly #passOver: PassOver | undefined;
  readonly #escapes: RegExp;
  /** The end of the window that `limit` was found for. */
  #limitFor = -1;

  /** With `passOver`, a record that cannot be cut into fields loses its first line, and reading goes on after that. */
  constructor(text: TextFile, window: TextWindow, dialect: Dialect, passOver?: PassOver) {
    this.#passOver = passOver;
    this.#text = text;
    this.window = window;
    this.dialect = dialect;
    const marks = [dialect.quote, dialect.escape].filter((mark) => mark !== NONE);
    this.#escapes = new RegExp(
      `[${marks.map((mark) => `\\x${mark.toString(16).padStart(2, '0')}`).join('')}]([^])`,
      'g',
    );
  }

  /** To be called before parsing, since the window may have advanced. */
  prepare(): void {
    const { window } = this;
    const [lf, cr] = this.dialect.lineEnds;
    const { bytes } = window;
    if (window.isLast && window.end > window.position && bytes[window.end - 1] !== lf && bytes[window.end - 1] !== cr) {
      bytes[window.end++] = lf;
      bytes[window.end] = 0;
    }
    if (this.#limitFor === window.offset + window.end && window.position > 0) return;
    this.#limitFor = window.offset + window.end;
    // The LF of a CR LF may be yet to come.
    let limit = !window.isLast && bytes[window.end - 1] === CR ? window.end - 1 : window.end;
    while (limit > window.position && bytes[limit - 1] !== lf && bytes[limit - 1] !== cr) limit--;
    this.limit = limit;
  }

  /** Reads the field at `from` into the place `index`, and gives the position of the delimiter or line end after it. */
  field(from: number, index: number): number {
    const { bytes } = this.window;
    const { delimiter, quote, trim, lineEnds } = this.dialect;
    const lf = lineEnds[0];
    const cr = lineEnds[1];
    let start = from;
    if (trim) while (this.#isSpace(bytes[start])) start++;
    if (bytes[start] === quote) {
      const after = this.#quotedField(start, index, false);
      if (after !== undefined) return after;
    } else if (bytes[start] === SPACE && this.dialect.allowsSpacedQuotes) {
      let open = start;
      while (bytes[open] === SPACE) open++;
      const after = bytes[open] === quote ? this.#quotedField(open, index, true) : undefined;
      if (after !== undefined) return after;
    }
    let at = start;
    for (let byte = bytes[at]; byte !== delimiter && byte !== lf && byte !== cr; byte = bytes[at]) at++;
    let end = at;
    if (trim) while (end > start && this.#isSpace(bytes[end - 1])) end--;
    this.starts[index] = start;
    this.ends[index] = end;
    this.forms[index] = bytes[start] === quote ? STRAY : BARE;
    return at;
  }

  #isSpace(byte: number): boolean {
    const { delimiter, lineEnds } = this.dialect;
    return (byte === SPACE || byte === TAB) && byte !== delimiter && byte !== lineEnds[0];
  }

  /** Undefined for a field such as `"Weird" Al`, whose quotes can only be part of its text. */
  #quotedField(open: number, index: number, isSpaced: boolean): number | undefined {
    const { bytes, offset, isLast } = this.window;
    const { delimiter, quote, escape: escapeMark, lineEnds } = this.dialect;
    let form = QUOTED;
    let close = open + 1;
    for (; close < this.limit; close++) {
      const byte = bytes[close];
      if (isSpaced && (byte === lineEnds[0] || byte === lineEnds[1])) return undefined;
      if (byte !== quote && byte !== escapeMark) continue;
      if (byte === quote && bytes[close + 1] !== quote) break;
      form = ESCAPED;
      close++;
    }
    if (close >= this.limit) {
      if (isSpaced) return undefined;
      if (!isLast && !(this.#passOver && this.window.end - this.window.position >= MAX_RECORD_BYTES)) return INCOMPLETE;
      const cause = "this quote is never closed. If quotes are ordinary text in this file, set the quote option to ''";
      throw new Flaw(offset + open, cause, 'FORMAT', `${index + 1}`).advising({ quote: '' });
    }
    let after = close + 1;
    while (this.#isSpace(bytes[after])) after++;
    const endsField = (byte: number): boolean => byte === delimiter || byte === lineEnds[0] || byte === lineEnds[1];
    if (!endsField(bytes[after])) {
      if (isSpaced || !bytes.subarray(open, close).some(endsField)) return undefined;
      const cause =
        'the quote that opens this field is closed in the middle of a later text. A quote inside quotes must be ' +
        'doubled; the escape and quote options allow other styles';
      throw new Flaw(offset + open, cause, 'FORMAT', `${index + 1}`);
    }
    this.starts[index] = open + 1;
    this.ends[index] = close;
    this.forms[index] = form;
    return after;
  }

  /** The position after the line end at `at`. */
  afterLineEnd(at: number): number {
    const { bytes } = this.window;
    return bytes[at] === CR && bytes[at + 1] === LF ? at + 2 : at + 1;
  }

  /** Passes over the rest of a line, whatever quotes it has. False if the window holds no whole line. */
  skipLine(): boolean {
    const { window } = this;
    const [lf, cr] = this.dialect.lineEnds;
    if (window.position >= this.limit) return false;
    let at = window.position;
    while (window.bytes[at] !== lf && window.bytes[at] !== cr) at++;
    window.position = this.afterLineEnd(at);
    return true;
  }

  /** Reads the next record that is no comment. False if the window holds no whole one. */
  next(): boolean {
    for (;;) {
      try {
        return this.#cutRecord();
      } catch (error) {
        if (!(error instanceof Flaw)) throw error;
        if (!this.#passOver) throw error.advising(IGNORE_ERRORS);
        const start = this.window.position;
        this.skipLine();
        this.#passOver(error, start);
      }
    }
  }

  /** The first field of the last record that has a value beyond `width` fields, or -1. */
  firstExtra(width: number): number {
    for (let index = width; index < this.count; index++) if (!this.isEmpty(index)) return index;
    return -1;
  }

  #cutRecord(): boolean {
    const { window } = this;
    const { bytes } = window;
    const { delimiter, comment } = this.dialect;
    while (window.position < this.limit && bytes[window.position] === comment) this.skipLine();
    if (window.position >= this.limit) return false;
    let at = window.position - 1;
    let count = 0;
    do {
      if (count > MOST_FIELDS)
        throw new Flaw(window.offset + at, `this row has more than ${MOST_FIELDS} fields`, 'LIMIT');
      at = this.field(at + 1, count++);
      if (at === INCOMPLETE) return false;
    } while (bytes[at] === delimiter);
    this.count = count;
    this.recordStart = window.position;
    window.position = this.afterLineEnd(at);
    return true;
  }

  textOf(index: number): string {
    const text = this.#text.decode(this.window, this.starts[index], this.ends[index]);
    return this.forms[index] === ESCAPED
      ? text.replace(this.#escapes, (pair, unit) => this.#unescape(pair, unit))
      : text;
  }

  /** An escape before anything but a quote or itself is ordinary text, as in a Windows path. */
  #unescape(pair: string, unit: string): string {
    const code = unit.charCodeAt(0);
    return code === this.dialect.quote || code === this.dialect.escape ? unit : pair;
  }

  /** Whether a field holds nothing but spaces outside quotes. */
  isEmpty(index: number): boolean {
    if (this.forms[index] !== BARE) return this.starts[index] === this.ends[index];
    for (let at = this.starts[index]; at < this.ends[index]; at++) {
      if (!this.#isSpace(this.window.bytes[at])) return false;
    }
    return true;
  }

  isBlank(): boolean {
    for (let index = 0; index < this.count; index++) if (!this.isEmpty(index)) return false;
    return true;
  }
}

const MOST_FIELDS = 1 << 20;
