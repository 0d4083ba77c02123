import { floatAsText } from '../scalar/value-text.js';
import type { Value } from '../value.js';
import type { List } from './list.js';

/** The shortest digits that name the float, with neither an exponent nor a needless `.0`. */
export function floatAsPlainText(value: number, bits: number): string {
  const text = floatAsText(value, bits);
  const parts = /^(-?)(\d)\.?(\d*)e(-?\d+)$/.exec(text);
  if (parts === null) return text.endsWith('.0') ? text.slice(0, -2) : text;
  const [, sign, first, rest, exponent] = parts;
  const shift = Number(exponent);
  if (shift < 0) return `${sign}0.${'0'.repeat(-shift - 1)}${first}${rest}`;
  return (
    sign + first + (rest.length > shift ? `${rest.slice(0, shift)}.${rest.slice(shift)}` : rest.padEnd(shift, '0'))
  );
}

/** Joins the innermost elements. NULLs are left out unless there is a `nullText`. */
export function listJoin(
  list: List | null,
  delimiter: string | null,
  nullText: string | null,
  depth: number,
  format: (item: Value) => string,
): string | null {
  if (list === null || delimiter === null) return null;
  const texts: string[] = [];
  const collect = (items: List, level: number): void => {
    for (const item of items) {
      if (item === null) {
        if (nullText !== null) texts.push(nullText);
      } else if (level < depth) collect(item as List, level + 1);
      else texts.push(format(item));
    }
  };
  collect(list, 1);
  return texts.join(delimiter);
}

export function splitIntoList(text: string | null, delimiter: string | null, nullText: string | null): List | null {
  if (text === null) return null;
  if (text === '') return [];
  const parts = delimiter === null ? Array.from(text) : delimiter === '' ? [text] : text.split(delimiter);
  return nullText === null ? parts : parts.map((part) => (part === nullText ? null : part));
}
