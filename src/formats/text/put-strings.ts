// Text that lies in UTF-8, quoted and escaped, in the manner of `put-numbers.ts`.

import type { Bytes } from '../../runtime/bytes/buffer.js';
import { DECLINED } from './put-numbers.js';

/** What a byte asks for. */
export const Mark = { quotes: 1, escape: 2, quotesIfFirst: 4, quotesIfLast: 8, declinesIfFirst: 16 } as const;
const NOT_ASCII = 32;
const EQUALS = 61;

/** No escape is longer. */
export const MOST_ESCAPED_BYTES = 6;

export interface Quoting {
  /** The character that quotes, or -1 where there is none. */
  readonly quote: number;
  readonly isAlwaysQuoted: boolean;
  readonly marks: Uint8Array;
  /** By byte, what stands for it between quotes. */
  readonly escapes: readonly string[];
  /** Text of this many bytes is declined, as it may be the spelling of NULL. */
  readonly declinedLength: number;
}

/** `marksOf` and `escapeOf` are asked about each ASCII character. */
export function quotingOf(
  style: Omit<Quoting, 'marks' | 'escapes'>,
  marksOf: (character: string) => number,
  escapeOf: (character: string) => string,
): Quoting {
  const marks = new Uint8Array(256).fill(NOT_ASCII);
  const escapes: string[] = [];
  for (let byte = 0; byte < 128; byte++) {
    const character = String.fromCharCode(byte);
    escapes.push(escapeOf(character));
    marks[byte] = marksOf(character) | (escapes[byte] === character ? 0 : Mark.escape);
  }
  return {
    quote: style.quote,
    isAlwaysQuoted: style.isAlwaysQuoted,
    declinedLength: style.declinedLength,
    marks,
    escapes,
  };
}

/** Whether it is UTF-8 without U+FEFF, which CSV quotes, or U+FFFD, which may stand for half a surrogate pair. */
function isOrdinary(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; ) {
    const lead = bytes[at++];
    if (lead < 0x80) continue;
    const following = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
    if (lead < 0xc2 || lead > 0xf4 || at + following > end) return false;
    let point = lead & (0x3f >> following);
    for (const stop = at + following; at < stop; at++) {
      if ((bytes[at] & 0xc0) !== 0x80) return false;
      point = (point << 6) | (bytes[at] & 63);
    }
    if (following === 3 && (point < 0x10000 || point > 0x10ffff)) return false;
    if (following === 2 && (point < 0x800 || point >> 11 === 0x1b || point === 0xfeff || point === 0xfffd))
      return false;
  }
  return true;
}

/** Copies the text, and gives the marks of all its bytes. */
function copyMarking(view: DataView, at: number, source: DataView, start: number, end: number, marks: Uint8Array) {
  const shift = (at - start) | 0;
  let found = 0;
  let from = start;
  for (; from <= ((end - 4) | 0); from = (from + 4) | 0) {
    const word = source.getInt32(from, true);
    view.setInt32((from + shift) | 0, word, true);
    found |= marks[word & 255] | marks[(word >> 8) & 255] | marks[(word >> 16) & 255] | marks[word >>> 24];
  }
  for (; from < end; from++) {
    const byte = source.getUint8(from);
    view.setUint8((from + shift) | 0, byte);
    found |= marks[byte];
  }
  return found;
}

function putEscaped(view: DataView, at: number, bytes: Uint8Array, start: number, end: number, quoting: Quoting) {
  const { marks, escapes } = quoting;
  let to = at;
  for (let from = start; from < end; from++) {
    const byte = bytes[from];
    if ((marks[byte] & Mark.escape) === 0) view.setUint8(to++, byte);
    else
      for (let index = 0; index < escapes[byte].length; index++) view.setUint8(to++, escapes[byte].charCodeAt(index));
  }
  return to;
}

export function putString(
  view: DataView,
  at: number,
  text: Bytes,
  start: number,
  end: number,
  quoting: Quoting,
): number {
  const { marks, quote, isAlwaysQuoted } = quoting;
  const { array } = text;
  const length = end - start;
  const edges =
    length === 0
      ? Mark.quotes
      : (marks[array[start]] & (Mark.quotesIfFirst | Mark.declinesIfFirst)) |
        (marks[array[end - 1]] & Mark.quotesIfLast);
  if ((edges & Mark.declinesIfFirst) !== 0 || length === quoting.declinedLength) return DECLINED;
  // A line that starts with `sep=` names the delimiter.
  if (!isAlwaysQuoted && length > 3 && array[start + 3] === EQUALS) return DECLINED;
  const isQuoted = isAlwaysQuoted || (edges !== 0 && quote >= 0);
  const found = copyMarking(view, isQuoted ? at + 1 : at, text.view, start, end, marks);
  if ((found & NOT_ASCII) !== 0 && !isOrdinary(array, start, end)) return DECLINED;
  if (!isQuoted && (found & Mark.quotes) === 0) return at + length;
  let to = at + 1 + length;
  if ((found & Mark.escape) !== 0) to = putEscaped(view, at + 1, array, start, end, quoting);
  else if (!isQuoted) copyMarking(view, at + 1, text.view, start, end, marks);
  view.setUint8(at, quote);
  view.setUint8(to, quote);
  return to + 1;
}
