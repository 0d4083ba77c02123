import { decodeUtf8 } from '../../runtime/bytes/buffer.js';
import { excerpt, Flaw } from '../text/flaw.js';
import { longFloat, POWERS_OF_TEN } from '../text/long-float.js';
import type { TextWindow } from '../text/window.js';

export const [QUOTE, COMMA, COLON, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [34, 44, 58, 91, 93, 123, 125];
const BACKSLASH = 92;

/** Arrays and objects may be nested this deep. */
export const MAX_DEPTH = 100;

/** Thrown where the window ends inside a record, which is read again once the window has advanced. */
export const RAN_OUT = Symbol('ran out');

export type Kind = 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null';

export type Window = Pick<TextWindow, 'bytes' | 'view' | 'offset' | 'end' | 'isLast'>;

const ESCAPES: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

const isDigit = (byte: number): boolean => (byte - 48) >>> 0 < 10;

/** Reads and checks JSON tokens in bytes. A zero follows the window's last byte, which ends every loop here. */
export class Cursor {
  readonly window: Window;
  at = 0;
  /** The bounds of the last string, without its quotes, or of the last number. */
  start = 0;
  end = 0;
  hasEscapes = false;
  /** The last number is `digits / 10 ** places`, with its sign, if it is short: at most 15 digits, and no exponent. */
  isShort = false;
  /** It has a point, at most 15 digits before that, and no exponent. */
  isFraction = false;
  digits = 0;
  places = 0;
  readonly #decode: (start: number, end: number) => string;

  constructor(window: Window, decode = (start: number, end: number) => decodeUtf8(window.bytes, start, end)) {
    this.window = window;
    this.#decode = decode;
  }

  flaw(cause: string, at = this.at): Flaw {
    return new Flaw(this.window.offset + at, cause);
  }

  /** Fails at `at`, unless the window ends there and the text goes on. */
  unexpected(wanted: string, at = this.at): never {
    const { bytes, end, isLast } = this.window;
    if (at >= end && !isLast) throw RAN_OUT;
    if (at >= end) {
      let last = end;
      while (last > 0 && bytes[last - 1] <= 32) last--;
      throw this.flaw(`the file ends where ${wanted} should follow. It may have been cut short`, last);
    }
    const found = decodeUtf8(bytes, at, Math.min(at + 20, end)).split(/(?<=.)[\r\n]/s)[0];
    const hint = /^\/[/*]/.test(found)
      ? '. JSON has no comments'
      : /^'/.test(found)
        ? '. JSON needs double quotes'
        : '';
    throw this.flaw(`expected ${wanted}, but found ${excerpt(found)}${hint}`, at);
  }

  /** Passes over white space and gives the next byte. */
  peek(): number {
    const { bytes } = this.window;
    let byte = bytes[this.at];
    while (byte <= 32 && (byte === 32 || byte === 10 || byte === 13 || byte === 9)) byte = bytes[++this.at];
    return byte;
  }

  /** The kind of the next value. NaN and Infinity, as Python writes them, are numbers. */
  kind(): Kind {
    const byte = this.peek();
    if (byte === QUOTE) return 'string';
    if (isDigit(byte) || byte === 45 || byte === 78 || byte === 73) return 'number';
    if (byte === OPEN_OBJECT) return 'object';
    if (byte === OPEN_ARRAY) return 'array';
    if (byte === 116 || byte === 102) return 'boolean';
    return byte === 110 ? 'null' : this.unexpected('a value');
  }

  word(word: string): void {
    const { bytes, end } = this.window;
    for (let index = 0; index < word.length; index++) {
      if (bytes[this.at + index] !== word.charCodeAt(index))
        this.unexpected('a value', this.at + index < end ? this.at : end);
    }
    this.at += word.length;
  }

  boolean(): boolean {
    const value = this.window.bytes[this.at] === 116;
    this.word(value ? 'true' : 'false');
    return value;
  }

  string(): void {
    const { bytes } = this.window;
    let at = this.at + 1;
    this.start = at;
    this.hasEscapes = false;
    for (let byte = bytes[at]; byte !== QUOTE; byte = bytes[at]) {
      if (byte === BACKSLASH) at = this.#escape(at);
      else if (byte < 32 && byte !== 9) this.unexpected('the closing quote of a string', at);
      else at++;
    }
    this.end = at;
    this.at = at + 1;
  }

  #escape(at: number): number {
    const { bytes, end } = this.window;
    const length = bytes[at + 1] === 117 ? 6 : 2;
    if (!/^\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/.test(decodeUtf8(bytes, at, Math.min(at + length, end)))) {
      this.unexpected('an escape such as \\\\ or \\u00e9', at + length > end ? end : at);
    }
    this.hasEscapes = true;
    return at + length;
  }

  /** The last string's value. */
  text(): string {
    const text = this.#decode(this.start, this.end);
    if (!this.hasEscapes) return text;
    const plain = text.replace(/\\(u....|.)/g, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code),
    );
    // Half a surrogate pair has no UTF-8.
    return plain.replace(/\p{Cs}/gu, '\ufffd');
  }

  number(): void {
    const { bytes, end } = this.window;
    this.start = this.at;
    const first = bytes[this.at] === 45 ? this.at + 1 : this.at;
    let at = first;
    let digits = 0;
    while (isDigit(bytes[at])) digits = digits * 10 + (bytes[at++] - 48);
    if (at === first) {
      this.at = first;
      this.word(bytes[first] === 78 ? 'NaN' : 'Infinity');
      this.isShort = false;
      this.isFraction = false;
      this.end = this.at;
      return;
    }
    if (bytes[first] === 48 && at > first + 1) this.unexpected('a number without leading zeros');
    const point = at;
    if (bytes[at] === 46) {
      if (!isDigit(bytes[++at])) this.unexpected('a digit', at);
      while (isDigit(bytes[at])) digits = digits * 10 + (bytes[at++] - 48);
    }
    this.isShort = at - first <= 15;
    this.isFraction = at > point && point - first <= 15;
    this.digits = first > this.start ? -digits : digits;
    this.places = at > point ? at - point - 1 : 0;
    if ((bytes[at] | 32) === 101) {
      at += bytes[at + 1] === 43 || bytes[at + 1] === 45 ? 2 : 1;
      if (!isDigit(bytes[at])) this.unexpected('a digit', at);
      while (isDigit(bytes[at])) at++;
      this.isShort = false;
      this.isFraction = false;
    }
    if (at >= end && !this.window.isLast) throw RAN_OUT;
    this.end = at;
    this.at = at;
  }

  /** The last number, or NaN if it takes its text to tell. */
  float(): number {
    if (this.isShort) return this.digits / POWERS_OF_TEN[this.places];
    if (!this.isFraction) return Number.NaN;
    const { bytes } = this.window;
    const isNegative = bytes[this.start] === 45;
    const size = longFloat(bytes, this.start + Number(isNegative), this.end, this.places);
    return isNegative ? -size : size;
  }

  /** The JSON text from `start` up to the cursor. */
  source(start: number): string {
    return this.#decode(start, this.at);
  }

  /** Steps into an array or an object. False if it is empty, and then also past its end. */
  enter(close: number, depth: number): boolean {
    if (depth > MAX_DEPTH)
      throw new Flaw(this.window.offset + this.at, `values are nested more than ${MAX_DEPTH} deep`, 'LIMIT');
    this.at++;
    if (this.peek() !== close) return true;
    this.at++;
    return false;
  }

  /** Steps to the next item of an array or an object. False after the last. */
  next(close: number): boolean {
    const byte = this.peek();
    if (byte !== COMMA && byte !== close) this.unexpected(`a comma or ${String.fromCharCode(close)}`);
    this.at++;
    if (byte === COMMA && this.peek() === close) this.unexpected('another item after the comma');
    return byte === COMMA;
  }

  /** Reads a key, as the last string, and its colon. */
  key(): void {
    if (this.peek() !== QUOTE) this.unexpected('a key in double quotes');
    this.string();
    if (this.peek() !== COLON) this.unexpected('a colon');
    this.at++;
  }

  skip(depth: number): void {
    const kind = this.kind();
    if (kind === 'string') this.string();
    else if (kind === 'number') this.number();
    else if (kind === 'boolean') this.boolean();
    else if (kind === 'null') this.word('null');
    else {
      const close = kind === 'object' ? CLOSE_OBJECT : CLOSE_ARRAY;
      for (let more = this.enter(close, depth); more; more = this.next(close)) {
        if (kind === 'object') this.key();
        this.skip(depth + 1);
      }
    }
  }
}
