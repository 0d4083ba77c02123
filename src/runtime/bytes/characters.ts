// Counting and mapping the characters of UTF-8. Every byte but those of the form 10xxxxxx starts one.

import { foldCase } from '../scalar/like.js';
import { appendText, type Bytes, reserveBytes, textAt } from './buffer.js';

const HIGH_BITS = 0x80808080 | 0;

/** For at least sixteen bytes. The last turn overlaps the one before it. */
function isAscii(view: DataView, start: number, end: number): boolean {
  let seen = 0;
  for (let next = start; next < end && (seen & HIGH_BITS) === 0; next = (next + 16) | 0) {
    const at = Math.min(next, (end - 16) | 0);
    seen =
      view.getInt32(at, true) |
      view.getInt32((at + 4) | 0, true) |
      view.getInt32((at + 8) | 0, true) |
      view.getInt32((at + 12) | 0, true);
  }
  return (seen & HIGH_BITS) === 0;
}

export function countCharacters({ view }: Bytes, start: number, end: number): number {
  let count = (end - start) | 0;
  if (count >= 16 && isAscii(view, start, end)) return count;
  let at = start;
  for (; at <= ((end - 4) | 0); at = (at + 4) | 0) {
    const word = view.getInt32(at, true);
    count = (count - (Math.imul((word & ~(word << 1) & HIGH_BITS) >>> 7, 0x01010101) >>> 24)) | 0;
  }
  for (; at < end; at++) count -= +((view.getUint8(at) & 0xc0) === 0x80);
  return count;
}

/** Where the character starts that is `count` after the one at `start`, or `end`. */
export function afterCharacters({ view }: Bytes, start: number, end: number, count: number): number {
  if (count >= end - start) return end;
  let at = start;
  for (let left = count; left > 0 && at < end; left--) {
    at++;
    while (at < end && (view.getUint8(at) & 0xc0) === 0x80) at++;
  }
  return at;
}

/** Where the last `count` characters start. */
export function beforeCharacters({ view }: Bytes, start: number, end: number, count: number): number {
  if (count >= end - start) return start;
  let at = end;
  for (let left = count; left > 0 && at > start; left--) {
    at--;
    while (at > start && (view.getUint8(at) & 0xc0) === 0x80) at--;
  }
  return at;
}

/** `members` has a 1 for each ASCII character to pass over. */
export function skipMembers({ array }: Bytes, start: number, end: number, members: Uint8Array): number {
  let at = start;
  while (at < end && members[array[at]] === 1) at++;
  return at;
}

export function skipLastMembers({ array }: Bytes, start: number, end: number, members: Uint8Array): number {
  let at = end;
  while (at > start && members[array[at - 1]] === 1) at--;
  return at;
}

export function asciiMembers(characters: string): Uint8Array {
  const members = new Uint8Array(256);
  for (let index = 0; index < characters.length; index++) members[characters.charCodeAt(index)] = 1;
  return members;
}

/** A change of case. JavaScript's own mapping is asked once for each character of two or three bytes. */
export interface CaseMapping {
  /** The first of the 26 ASCII letters that change. */
  readonly first: number;
  readonly map: (text: string) => string;
  /** By code point: what it becomes, 0 if that is not known yet, or `IRREGULAR`. */
  readonly points: Uint16Array;
}

/** The character's mapping depends on its neighbours, or is not one character of as many bytes. */
const IRREGULAR = 1;
const CAPITAL_SIGMA = 0x3a3;

export function createCaseMapping(kind: 'lower' | 'upper' | 'fold'): CaseMapping {
  const map = {
    lower: (text: string) => text.toLowerCase(),
    upper: (text: string) => text.toUpperCase(),
    fold: foldCase,
  };
  const points = new Uint16Array(65536);
  if (kind === 'lower') points[CAPITAL_SIGMA] = IRREGULAR;
  return { first: kind === 'upper' ? 97 : 65, map: map[kind], points };
}

const sizeOf = (point: number): number => (point < 0x80 ? 1 : point < 0x800 ? 2 : 3);

function learnPoint({ map, points }: CaseMapping, point: number): number {
  const mapped = map(String.fromCharCode(point));
  const isRegular = point >= 0x80 && mapped.length === 1 && sizeOf(mapped.charCodeAt(0)) === sizeOf(point);
  points[point] = isRegular ? mapped.charCodeAt(0) : IRREGULAR;
  return points[point];
}

const flipLetters = (word: number, toFirst: number, toLast: number): number =>
  word ^ ((((word + toFirst) | 0) & ~((word + toLast) | 0) & HIGH_BITS) >>> 2);

/** Writes the text in another case to the start of a scratch buffer, and gives its length. */
export function mapCase(bytes: Bytes, start: number, end: number, mapping: CaseMapping, target: Bytes): number {
  const length = (end - start) | 0;
  reserveBytes(target, length);
  const { first, points } = mapping;
  const from = bytes.view;
  const to = target.view;
  // Adding these carries into the high bit of each byte that is at least the first letter, or beyond the last.
  const toFirst = Math.imul(128 - first, 0x01010101);
  const toLast = Math.imul(128 - 26 - first, 0x01010101);
  let done = 0;
  // As far as the text is ASCII, eight bytes a turn. The last turn overlaps the one before it.
  for (; done < length && length >= 8; done = (done + 8) | 0) {
    const at = Math.min(done, (length - 8) | 0);
    const low = from.getInt32((start + at) | 0, true);
    const high = from.getInt32((start + at + 4) | 0, true);
    if (((low | high) & HIGH_BITS) !== 0) break;
    to.setInt32(at, flipLetters(low, toFirst, toLast), true);
    to.setInt32((at + 4) | 0, flipLetters(high, toFirst, toLast), true);
  }
  while (done < length) {
    const at = (start + done) | 0;
    const word = done <= ((length - 4) | 0) ? from.getInt32(at, true) : HIGH_BITS;
    if ((word & HIGH_BITS) === 0) {
      to.setInt32(done, flipLetters(word, toFirst, toLast), true);
      done = (done + 4) | 0;
      continue;
    }
    const lead = from.getUint8(at);
    if (lead < 0x80) {
      to.setUint8(done++, (lead - first) >>> 0 < 26 ? lead ^ 32 : lead);
      continue;
    }
    // From U+1F000 on, where the emoji are, no character has a case.
    if (lead === 0xf0 && done + 4 <= length && from.getUint8(at + 1) >= 0x9f) {
      to.setInt32(done, word, true);
      done = (done + 4) | 0;
      continue;
    }
    const size = lead < 0xe0 ? 2 : 3;
    let mapped = IRREGULAR;
    if (lead >= 0xc2 && lead < 0xf0 && done + size <= length) {
      const second = from.getUint8(at + 1) & 63;
      const point =
        size === 2 ? ((lead & 31) << 6) | second : ((lead & 15) << 12) | (second << 6) | (from.getUint8(at + 2) & 63);
      mapped = points[point] || learnPoint(mapping, point);
    }
    if (mapped === IRREGULAR) return appendText(mapping.map(textAt(bytes, start, end)), target, 0);
    if (size === 3) to.setUint8(done++, 0xe0 | (mapped >> 12));
    to.setUint16(
      done,
      (size === 3 ? 0x8080 | ((mapped & 0xfc0) << 2) : 0xc080 | ((mapped & 0x7c0) << 2)) | (mapped & 63),
    );
    done = (done + 2) | 0;
  }
  return length;
}
