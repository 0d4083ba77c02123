// One pass checks a JSON text and notes where its tokens lie. Nothing is decoded, and nothing is allocated.
//
// The tape has three numbers for each value and each key, in the order of the text. A node is the place of the first.
//
//     {"a":[7],"b":8}      node       0    3    6    9   12   15
//                          start      0    1    5    6    9   13
//                          end       15    4    8    7   12   14
//                          next      18    6   12   12   15   18
//
// `next` is the node after the value and all that it holds, so a search steps over a member of any size at once.
// While a container is still open, its `next` is the container around it, so the pass needs no stack.
//
// As in DuckDB, a comma may come before a closing bracket, and NaN and Infinity are numbers.

import { appendText, type Bytes, createScratch, decodeUtf8 } from '../bytes/buffer.js';
import { fail } from '../errors.js';

/** The text that was last read. It is used again for each row. */
export interface JsonDocument {
  source: Bytes;
  /** The array of `source`. */
  bytes: Uint8Array;
  tape: Int32Array;
  /** Where the text stops being JSON, in bytes from its start, or -1. */
  flaw: number;
  /** False if some string has an escape. */
  isPlain: boolean;
  /** The text, if it came as a string, and whether its characters are its bytes. */
  text: string | undefined;
  isAscii: boolean;
  /** Holds the UTF-8 of such a string. */
  readonly buffer: Bytes;
}

export function jsonDocument(): JsonDocument {
  const buffer = createScratch();
  return {
    source: buffer,
    bytes: buffer.array,
    tape: new Int32Array(96),
    flaw: 0,
    isPlain: true,
    text: undefined,
    isAscii: false,
    buffer,
  };
}

const isDigit = (byte: number): boolean => byte >= 48 && byte <= 57;
const isSpace = (byte: number): boolean => byte <= 32 && (byte === 32 || byte === 10 || byte === 13 || byte === 9);

/** The end of what a pattern matches at `at`, or -1. For what is rare and at most twelve bytes long. */
function skipMatch(pattern: RegExp, bytes: Uint8Array, at: number, end: number): number {
  const match = pattern.exec(decodeUtf8(bytes, at, Math.min(at + 12, end)));
  return match === null ? -1 : at + match[0].length;
}

function skipEscape(bytes: Uint8Array, at: number, end: number): number {
  if (at + 1 < end && '"\\/bfnrt'.includes(String.fromCharCode(bytes[at + 1]))) return at + 2;
  return skipMatch(
    /^\\u((?![dD][89a-fA-F])|[dD][89abAB][\da-fA-F]{2}\\u(?=[dD][c-fC-F]))[\da-fA-F]{4}/,
    bytes,
    at,
    end,
  );
}

function skipDigits(bytes: Uint8Array, from: number, end: number): number {
  let at = from;
  while (at < end && isDigit(bytes[at])) at++;
  return at > from ? at : -1;
}

/** The end of the number or the word at `from`, or -1. */
function skipScalar(bytes: Uint8Array, from: number, end: number): number {
  let at = bytes[from] === 45 ? from + 1 : from;
  if (at === end || !isDigit(bytes[at])) {
    const word = bytes[from] === 116 ? 'true' : bytes[from] === 102 ? 'false' : 'null';
    for (at = from; at < end && at - from < word.length && bytes[at] === word.charCodeAt(at - from); ) at++;
    return at - from === word.length ? at : skipMatch(/^-?(nan|inf(inity)?)/i, bytes, from, end);
  }
  at = bytes[at] === 48 ? at + 1 : skipDigits(bytes, at, end);
  if (at < end && bytes[at] === 46) at = skipDigits(bytes, at + 1, end);
  if (at < 0 || at === end || (bytes[at] | 32) !== 101) return at;
  return skipDigits(bytes, at + 1 < end && (bytes[at + 1] === 43 || bytes[at + 1] === 45) ? at + 2 : at + 1, end);
}

function growTape(document: JsonDocument): Int32Array {
  const tape = new Int32Array(2 * document.tape.length);
  tape.set(document.tape);
  document.tape = tape;
  return tape;
}

/** Fills the tape. Gives the place of the first flaw, or -1. */
function scan(document: JsonDocument, bytes: Uint8Array, start: number, end: number): number {
  let { tape } = document;
  let size = 0;
  let open = -1;
  /** The bracket that would close `open`. */
  let closer = -1;
  let isKey = false;
  /** False after a colon. */
  let mayClose = false;
  let at = start;
  for (;;) {
    while (at < end && isSpace(bytes[at])) at++;
    if (at === end) return at;
    let byte = bytes[at];
    if (byte !== closer || !mayClose) {
      if (size === tape.length) tape = growTape(document);
      const from = at;
      tape[size] = from;
      if (byte === 34) {
        for (at++; ; ) {
          if (at === end) return at;
          byte = bytes[at++];
          if (byte > 34 && byte !== 92) continue;
          if (byte === 34) break;
          if (byte < 32) return at - 1;
          if (byte !== 92) continue;
          document.isPlain = false;
          const after = skipEscape(bytes, at - 1, end);
          if (after < 0) return at - 1;
          at = after;
        }
      } else if (isKey) return at;
      else if ((byte | 32) === 123) {
        tape[size + 2] = open;
        open = size;
        size += 3;
        closer = byte + 2;
        isKey = byte === 123;
        mayClose = true;
        at++;
        continue;
      } else {
        at = skipScalar(bytes, from, end);
        if (at < 0) return from;
      }
      tape[size + 1] = at;
      tape[size + 2] = size + 3;
      size += 3;
    }
    // What follows a token: a colon after a key, or any closing brackets and then a comma or the end.
    else isKey = false;
    for (;;) {
      if (at === end) return open < 0 ? -1 : at;
      byte = bytes[at++];
      if (byte === (isKey ? 58 : 44) && open >= 0) break;
      if (byte === closer && !isKey) {
        const outer = tape[open + 2];
        tape[open + 1] = at;
        tape[open + 2] = size;
        open = outer;
        closer = outer < 0 ? -1 : bytes[tape[outer]] + 2;
      } else if (!isSpace(byte)) return at - 1;
    }
    mayClose = !isKey;
    isKey = mayClose && closer === 125;
  }
}

/** Reads a range of UTF-8, which must stay as it is while the document is searched. */
export function readJsonBytes(document: JsonDocument, source: Bytes, start: number, end: number): JsonDocument {
  const bytes = source.array;
  document.source = source;
  document.bytes = bytes;
  document.text = undefined;
  document.isAscii = false;
  document.isPlain = true;
  const flaw = scan(document, bytes, start, end);
  document.flaw = flaw < 0 ? -1 : flaw - start;
  if (flaw >= 0) {
    document.tape[0] = start;
    document.tape[1] = end;
  }
  return document;
}

/** Reads a string, unless it is the one that was last read: several paths into one text share the pass. */
export function readJsonText(document: JsonDocument, text: string): JsonDocument {
  if (text === document.text) return document;
  const written = appendText(text, document.buffer, 0);
  readJsonBytes(document, document.buffer, 0, written);
  document.text = text;
  document.isAscii = written === text.length;
  return document;
}

/** A range of the document's bytes as a string. */
export function jsonSlice({ bytes, text, isAscii }: JsonDocument, start: number, end: number): string {
  return isAscii ? (text as string).slice(start, end) : decodeUtf8(bytes, start, end);
}

export function failJson(document: JsonDocument): never {
  const { tape, flaw } = document;
  const shown = jsonSlice(document, tape[0], Math.min(tape[1], tape[0] + 200));
  return fail('EXECUTION', `Malformed JSON at byte ${flaw} of '${shown}${tape[1] - tape[0] > 200 ? '...' : ''}'`);
}
