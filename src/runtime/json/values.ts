// Values as JSON text, spelled as DuckDB spells them.

import { appendBytes, appendText, type Bytes } from '../bytes/buffer.js';
import { type JsonDocument, jsonSlice } from './document.js';

export function hasEscape(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] === 92) return true;
  return false;
}

export function textAsJson(text: string): string {
  const json = JSON.stringify(text);
  if (!json.includes('\\u')) return json;
  return json.replace(/\\(?:u(....)|.)/g, (all, digits?: string) => (digits ? `\\u${digits.toUpperCase()}` : all));
}

export function floatAsJson(value: number): string {
  const text = Object.is(value, -0) ? '-0' : String(value).replace('+', '');
  return Number.isInteger(value) && !text.includes('e') ? `${text}.0` : text;
}

/** `1.50` becomes `1.5`, and `1e2` becomes `100.0`. A number that a double might change stays as it is written. */
function respelled(number: string): string {
  if (number === '-0') return '0';
  if (!/[.e]/i.test(number) || !/0$|e|\.0{6}/i.test(number)) return number;
  const digits = number.replace(/e.*|\D/gi, '').replace(/^0+/, '');
  const size = Math.abs(Number(number));
  const isKept = digits === '' || (!/[1-9]/.test(digits.slice(15)) && size > 1e-300 && size < 1e300);
  return isKept ? floatAsJson(Number(number)) : number;
}

/** True for most of the numbers that `respelled` leaves as they are. */
function isRegular(bytes: Uint8Array, start: number, end: number): boolean {
  let isWhole = true;
  for (let at = start; at < end; at++) {
    if (bytes[at] > 57 || (bytes[at] === 46 && bytes[at + 1] === 48 && at + 6 < end)) return false;
    if (bytes[at] === 46) isWhole = false;
  }
  return bytes[end - 1] !== 48 || (isWhole && bytes[start] !== 45);
}

/** A node as JSON without spaces. */
export function jsonSource(document: JsonDocument, node: number): string {
  const { bytes, tape } = document;
  const [start, end] = [tape[node], tape[node + 1]];
  const first = bytes[start];
  if ((first | 32) === 123) {
    let text = '';
    for (let child = node + 3, count = 0; child < tape[node + 2]; child = tape[child + 2], count++) {
      text += (count === 0 ? '' : first === 123 && count % 2 === 1 ? ':' : ',') + jsonSource(document, child);
    }
    return first === 123 ? `{${text}}` : `[${text}]`;
  }
  const text = jsonSlice(document, start, end);
  if (first === 34) return !document.isPlain && text.includes('\\') ? textAsJson(JSON.parse(text)) : text;
  return first > 57 || isRegular(bytes, start, end) ? text : respelled(text);
}

const isNull = ({ bytes, tape }: JsonDocument, node: number): boolean =>
  bytes[tape[node]] === 110 && bytes[tape[node] + 1] === 117;

/** A string without its quotes, NULL for `null`, and anything else as JSON. */
export function jsonText(document: JsonDocument, node: number): string | null {
  const { bytes, tape } = document;
  const start = tape[node];
  const end = tape[node + 1];
  if (bytes[start] !== 34) return isNull(document, node) ? null : jsonSource(document, node);
  if (document.isPlain || !hasEscape(bytes, start, end)) return jsonSlice(document, start + 1, end - 1);
  return JSON.parse(jsonSlice(document, start, end));
}

/** Writes `jsonText`, or `jsonSource` if it keeps quotes, at the start of a buffer. Gives its length, or -1 for NULL. */
export function writeJson(document: JsonDocument, node: number, keepsQuotes: boolean, target: Bytes): number {
  if (node < 0) return -1;
  const { source, bytes, tape } = document;
  const start = tape[node];
  const end = tape[node + 1];
  const first = bytes[start];
  if (first === 34 && (document.isPlain || !hasEscape(bytes, start, end))) {
    return keepsQuotes
      ? appendBytes(source, start, end, target, 0)
      : appendBytes(source, start + 1, end - 1, target, 0);
  }
  if (first === 116 || first === 102 || (first !== 34 && first <= 57 && isRegular(bytes, start, end))) {
    return appendBytes(source, start, end, target, 0);
  }
  const text = keepsQuotes ? jsonSource(document, node) : jsonText(document, node);
  return text === null ? -1 : appendText(text, target, 0);
}

export function jsonType(document: JsonDocument, node: number): string {
  const { bytes, tape } = document;
  const first = bytes[tape[node]];
  if (first === 34) return 'VARCHAR';
  if (first === 91 || first === 123) return first === 91 ? 'ARRAY' : 'OBJECT';
  if (first === 116 || first === 102) return 'BOOLEAN';
  if (isNull(document, node)) return 'NULL';
  const text = jsonSlice(document, tape[node], tape[node + 1]);
  if (!/^-?\d{1,20}$/.test(text)) return 'DOUBLE';
  if (first === 45) return text.length < 19 || BigInt(text) >= -(2n ** 63n) ? 'BIGINT' : 'DOUBLE';
  return text.length < 20 || BigInt(text) < 2n ** 64n ? 'UBIGINT' : 'DOUBLE';
}
