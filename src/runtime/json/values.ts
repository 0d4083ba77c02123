// Values as JSON text, spelled as DuckDB spells them.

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

function isDigits(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] < 48 || bytes[at] > 57) return false;
  return true;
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
  return first > 57 || isDigits(bytes, start, end) ? text : respelled(text);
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
