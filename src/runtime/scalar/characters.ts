import { fail } from '../errors.js';
import type { Exact } from '../value.js';

// SQL counts code points where JavaScript counts UTF-16 units. A count that is a bigint is beyond any string,
// so it is only compared, or made a number that is as far beyond.

/** No function builds a string longer than this, in UTF-16 units. */
const MAX_TEXT_LENGTH = 100_000_000;

export function checkTextLength(length: number, functionName: string): void {
  if (length <= MAX_TEXT_LENGTH) return;
  fail('LIMIT', `The result of ${functionName} would be longer than the limit of ${MAX_TEXT_LENGTH} characters`);
}

const SURROGATE = /[\ud800-\udfff]/;
const BEYOND_ASCII = /[^\0-\x7f]/;

/** V8 answers this at once for a string of one-byte characters. */
function hasSurrogates(text: string): boolean {
  return SURROGATE.test(text);
}

/** Where the character stands that is `count` after the one at `from`, or the end of the text. */
export function skipCharacters(text: string, from: number, count: number): number {
  if (count >= text.length - from) return text.length;
  if (count > 16 && !hasSurrogates(text)) return from + count;
  let position = from;
  for (let left = count; left > 0 && position < text.length; left--) {
    position += (text.codePointAt(position) as number) > 0xffff ? 2 : 1;
  }
  return position;
}

/** Where the last `count` characters start. */
function startOfLast(text: string, count: number): number {
  let position = count >= text.length ? 0 : text.length;
  for (let left = count; left > 0 && position > 0; left--) {
    position -= position > 1 && (text.codePointAt(position - 2) as number) > 0xffff ? 2 : 1;
  }
  return position;
}

export function characterCount(text: string): number {
  if (!hasSurrogates(text)) return text.length;
  let count = 0;
  for (const _ of text) count++;
  return count;
}

export function utf8Length(text: string): number {
  let length = text.length;
  if (!BEYOND_ASCII.test(text)) return length;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit > 0x7f) length += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 1 : 2;
  }
  return length;
}

export function characterOf(point: Exact): string {
  if (point >= 0 && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff)) return String.fromCodePoint(Number(point));
  return fail('EXECUTION', `${point} is not a Unicode scalar value`);
}

export function substringFrom(text: string, start: Exact): string {
  return start <= 1 ? text : text.slice(skipCharacters(text, 0, Number(start) - 1));
}

/** Positions before the first character count against the length. */
export function substringOf(text: string, start: Exact, length: Exact): string {
  if (length < 0) fail('EXECUTION', `The length of a substring cannot be negative, but is ${length}`);
  if (start < 1) return text.slice(0, skipCharacters(text, 0, Number(BigInt(start) + BigInt(length)) - 1));
  const from = skipCharacters(text, 0, Number(start) - 1);
  return text.slice(from, skipCharacters(text, from, Number(length)));
}

export function leftOf(text: string, count: Exact): string {
  return text.slice(0, count < 0 ? startOfLast(text, -Number(count)) : skipCharacters(text, 0, Number(count)));
}

export function rightOf(text: string, count: Exact): string {
  return text.slice(count < 0 ? skipCharacters(text, 0, -Number(count)) : startOfLast(text, Number(count)));
}

/** Counts from 1, and gives 0 if there is none. */
export function positionOf(text: string, part: string): number {
  const index = text.indexOf(part);
  return index <= 0 || !hasSurrogates(text) ? index + 1 : characterCount(text.slice(0, index)) + 1;
}

export function overlayText(text: string, part: string, start: Exact, count: Exact = characterCount(part)): string {
  if (start < 1) fail('EXECUTION', `The position of overlay must be at least 1, but is ${start}`);
  const before = Number(start) - 1;
  return (
    text.slice(0, skipCharacters(text, 0, before)) + part + text.slice(skipCharacters(text, 0, before + Number(count)))
  );
}

export function padText(text: string, length: Exact, fill: string, atStart: boolean): string {
  const missing = Number(length) - characterCount(text);
  if (missing <= 0) return text.slice(0, skipCharacters(text, 0, Number(length)));
  if (fill === '') return text;
  checkTextLength(Number(length), atStart ? 'lpad' : 'rpad');
  const size = characterCount(fill);
  const padding = fill.repeat(Math.floor(missing / size)) + fill.slice(0, skipCharacters(fill, 0, missing % size));
  return atStart ? padding + text : text + padding;
}

export function reverseText(text: string): string {
  if (text.length > 4096 || hasSurrogates(text)) return [...text].reverse().join('');
  const units = new Array<number>(text.length);
  for (let index = 0; index < text.length; index++) units[index] = text.charCodeAt(text.length - 1 - index);
  return String.fromCharCode.apply(null, units);
}

export function trimStartOf(text: string, characters: string): string {
  let start = 0;
  while (start < text.length) {
    const size = (text.codePointAt(start) as number) > 0xffff ? 2 : 1;
    if (!characters.includes(text.slice(start, start + size))) break;
    start += size;
  }
  return text.slice(start);
}

export function trimEndOf(text: string, characters: string): string {
  let end = text.length;
  while (end > 0) {
    const size = end > 1 && (text.codePointAt(end - 2) as number) > 0xffff ? 2 : 1;
    if (!characters.includes(text.slice(end - size, end))) break;
    end -= size;
  }
  return text.slice(0, end);
}
