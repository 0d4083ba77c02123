// Finding constant text in a range of bytes. A match of valid UTF-8 always lies on the boundaries of characters.

import { checkTextLength } from '../scalar/characters.js';
import { appendBytes, type Bytes, bytesOfText } from './buffer.js';

/** Bytes to search for, with how far the search may jump after each pair of bytes (Horspool's rule, on pairs). */
export interface Needle {
  readonly bytes: Bytes;
  readonly length: number;
  readonly jumps: Uint8Array;
}

const pairOf = (first: number, second: number): number => ((first << 4) ^ second) & 4095;

/** The text must not be empty. */
export function createNeedle(text: string): Needle {
  const bytes = bytesOfText(text);
  const { array } = bytes;
  const last = array.length - 1;
  const jumps = new Uint8Array(4096).fill(Math.min(Math.max(last, 1), 255));
  for (let at = 1; at <= last; at++) jumps[pairOf(array[at - 1], array[at])] = Math.min(last - at, 255);
  return { bytes, length: array.length, jumps };
}

function standsAt(haystack: Uint8Array, start: number, needle: Uint8Array): boolean {
  for (let at = 0; at < needle.length; at++) if (haystack[start + at] !== needle[at]) return false;
  return true;
}

/** The position just after the first `byte` between `start` and `end`, or -1. It tests four bytes at once. */
function findByte({ view }: Bytes, start: number, end: number, byte: number): number {
  const repeated = Math.imul(byte, 0x01010101);
  let at = start;
  for (; at <= ((end - 4) | 0); at = (at + 4) | 0) {
    const word = view.getInt32(at, true) ^ repeated;
    const zeros = ((word - 0x01010101) | 0) & ~word & 0x80808080;
    if (zeros !== 0) return (at + 4 - (Math.clz32(zeros & -zeros) >> 3)) | 0;
  }
  for (; at < end; at++) if (view.getUint8(at) === byte) return at + 1;
  return -1;
}

/** Gives the position just after the first match between `start` and `end`, or -1. */
export function findBytes(bytes: Bytes, start: number, end: number, needle: Needle): number {
  const { jumps } = needle;
  const wanted = needle.bytes.array;
  const last = needle.length - 1;
  if (last === 0) return findByte(bytes, start, end, wanted[0]);
  const haystack = bytes.array;
  // The usual jump is a constant, so the processor need not wait for one lookup before it starts the next.
  const usual = Math.min(last, 255);
  for (let at = start + last; at < end; ) {
    const jump = jumps[((haystack[at - 1] << 4) ^ haystack[at]) & 4095];
    if (jump === usual) at += usual;
    else if (jump !== 0) at += jump;
    else if (standsAt(haystack, at - last, wanted)) return at + 1;
    else at++;
  }
  return -1;
}

/** The position just after the last match, or -1. */
function findLastBytes({ array }: Bytes, start: number, end: number, { bytes, length }: Needle): number {
  for (let at = end - length; at >= start; at--) if (standsAt(array, at, bytes.array)) return at + length;
  return -1;
}

/** Where the text after the first `count` delimiters starts, or `end` if there are fewer. */
export function skipParts(bytes: Bytes, start: number, end: number, delimiter: Needle, count: number): number {
  let at = start;
  for (let left = count; left > 0 && at >= 0; left--) at = findBytes(bytes, at, end, delimiter);
  return at < 0 ? end : at;
}

/** Where the text before the first delimiter ends. */
export function endOfPart(bytes: Bytes, start: number, end: number, delimiter: Needle): number {
  const found = findBytes(bytes, start, end, delimiter);
  return found < 0 ? end : found - delimiter.length;
}

/** Where the text before the last `count` delimiters ends, or `start` if there are fewer. */
export function skipLastParts(bytes: Bytes, start: number, end: number, delimiter: Needle, count: number): number {
  let at = end;
  for (let left = count; left > 0 && at >= start; left--)
    at = findLastBytes(bytes, start, at, delimiter) - delimiter.length;
  return Math.max(at, start);
}

/** Where the text after the last delimiter starts. */
export function startOfLastPart(bytes: Bytes, start: number, end: number, delimiter: Needle): number {
  return Math.max(findLastBytes(bytes, start, end, delimiter), start);
}

/** Writes the text, with each match replaced, to the start of a scratch buffer, and gives its length. */
export function replaceBytes(bytes: Bytes, start: number, end: number, from: Needle, to: Bytes, target: Bytes): number {
  let length = 0;
  let at = start;
  for (let found = findBytes(bytes, at, end, from); found >= 0; found = findBytes(bytes, at, end, from)) {
    length = appendBytes(to, 0, to.array.length, target, appendBytes(bytes, at, found - from.length, target, length));
    at = found;
    checkTextLength(length, 'replace');
  }
  return appendBytes(bytes, at, end, target, length);
}
