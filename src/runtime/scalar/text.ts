import { fail } from '../errors.js';
import { lazyRegex } from '../lazy-regex.js';
import type { Exact } from '../value.js';
import { checkTextLength } from './characters.js';
import { bytesAsHex } from './value-text.js';

const words = /* @__PURE__ */ lazyRegex('([\\p{Alphabetic}\\p{N}])([\\p{Alphabetic}\\p{N}]*)', 'gu');

export function joinPresent(separator: string, parts: readonly (string | null)[]): string {
  let text: string | null = null;
  for (const part of parts) if (part !== null) text = text === null ? part : text + separator + part;
  return text ?? '';
}

export function joinBytes(separator: ArrayLike<number>, parts: readonly (Uint8Array | null)[]): Uint8Array {
  const present = parts.filter((part) => part !== null);
  const length = present.reduce((sum, part) => sum + part.length + separator.length, -separator.length);
  checkTextLength(length, 'a concatenation');
  const bytes = new Uint8Array(Math.max(length, 0));
  let position = 0;
  for (const [index, part] of present.entries()) {
    if (index > 0) bytes.set(separator, position - separator.length);
    bytes.set(part, position);
    position += part.length + separator.length;
  }
  return bytes;
}

export function repeatText(text: string, count: Exact): string {
  if (count <= 0 || text === '') return '';
  checkTextLength(text.length * Number(count), 'repeat');
  return text.repeat(Number(count));
}

export function replaceText(text: string, from: string, to: string): string {
  let result = '';
  let position = 0;
  for (let found = from === '' ? -1 : text.indexOf(from); found >= 0; found = text.indexOf(from, position)) {
    result += text.slice(position, found) + to;
    position = found + from.length;
    checkTextLength(result.length, 'replace');
  }
  return result + text.slice(position);
}

/** A word is a run of letters and digits. */
export function capitalizeWords(text: string): string {
  return text.replace(words(), (_, first: string, rest: string) => {
    return first.toUpperCase() + rest.toLowerCase();
  });
}

/** Where the nth delimiter stands, counted from the end if `count` is negative, or -1. */
function findDelimiter(text: string, delimiter: string, count: number): number {
  let position = count > 0 ? -delimiter.length : text.length;
  for (let left = Math.abs(count); left > 0; left--) {
    if (count > 0) position = text.indexOf(delimiter, position + delimiter.length);
    else position = position < delimiter.length ? -1 : text.lastIndexOf(delimiter, position - delimiter.length);
    if (position < 0) return -1;
  }
  return position;
}

export function splitPart(text: string, delimiter: string, place: Exact): string {
  const count = Number(place);
  if (count === 0) fail('EXECUTION', 'The position of split_part must not be zero');
  if (delimiter === '') return Math.abs(count) === 1 ? text : '';
  const near = Math.abs(count) === 1 ? 0 : findDelimiter(text, delimiter, count - Math.sign(count));
  if (near < 0) return '';
  if (count > 0) {
    const start = count === 1 ? 0 : near + delimiter.length;
    const end = text.indexOf(delimiter, start);
    return end < 0 ? text.slice(start) : text.slice(start, end);
  }
  const head = count === -1 ? text : text.slice(0, near);
  const start = head.lastIndexOf(delimiter);
  return start < 0 ? head : head.slice(start + delimiter.length);
}

export function substringIndex(text: string, delimiter: string, count: Exact): string {
  if (count === 0 || delimiter === '') return '';
  const position = findDelimiter(text, delimiter, Number(count));
  return position < 0 ? text : count > 0 ? text.slice(0, position) : text.slice(position + delimiter.length);
}

/** Of a character that stands twice in `from`, the first place counts. */
export function compileTranslation(from: string, to: string): (text: string) => string {
  const targets = [...to];
  const mapping = new Map([...from].map((character, index) => [character, targets[index] ?? ''] as const).reverse());
  return (text) => {
    let result = '';
    for (const character of text) result += mapping.get(character) ?? character;
    return result;
  };
}

/** The work is the product of the lengths, and a query cannot be stopped in the middle of one call. */
const MAX_EDIT_CELLS = 100_000_000;

export function editDistance(first: string, second: string): number {
  if (first === second) return 0;
  const [a, b] = [codePoints(first), codePoints(second)];
  if (a.length * b.length > MAX_EDIT_CELLS) {
    fail('LIMIT', `The lengths of levenshtein's arguments multiply to more than the limit of ${MAX_EDIT_CELLS}`);
  }
  const row = new Array<number>(b.length);
  for (let j = 0; j < b.length; j++) row[j] = j + 1;
  let distance = b.length;
  for (let i = 0; i < a.length; i++) {
    let diagonal = i;
    distance = i + 1;
    for (let j = 0; j < b.length; j++) {
      distance = Math.min(distance + 1, row[j] + 1, diagonal + (a[i] === b[j] ? 0 : 1));
      diagonal = row[j];
      row[j] = distance;
    }
  }
  return distance;
}

function codePoints(text: string): number[] {
  const points = [];
  for (let index = 0; index < text.length; index++) {
    const point = text.codePointAt(index) as number;
    points.push(point);
    if (point > 0xffff) index++;
  }
  return points;
}

/** A negative number shows as its 64-bit two's complement. */
export function integerAsHex(value: Exact): string {
  return (value < 0 ? BigInt.asUintN(64, BigInt(value)) : value).toString(16);
}

/** Browsers offer `crypto.randomUUID` only to pages in a secure context. */
export function randomUuid(): string {
  if (crypto.randomUUID) return crypto.randomUUID();
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return bytesAsHex(bytes).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
