import type { Value } from '../value.js';

type Formatter = (value: Value) => string;

/** The shortest digits that name a float of this width: `1.0`, `0.1`, `1e20`, `NaN`, `inf`. */
export function floatAsText(value: number, bits: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : value > 0 ? 'inf' : '-inf';
  const shortest = bits === 64 ? value : shortestSingle(value);
  const size = Math.abs(shortest);
  const plain = size === 0 || (bits === 64 ? size >= 1e-5 && size < 1e16 : size >= 1e-6 && size < 1e13);
  if (!plain) return shortest.toExponential().replace('+', '');
  const text = Object.is(value, -0) ? '-0' : String(shortest);
  return bits !== 16 && Number.isInteger(shortest) ? `${text}.0` : text;
}

function shortestSingle(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}

export function bytesAsHex(bytes: Uint8Array): string {
  const digit = (nibble: number): number => nibble + (nibble < 10 ? 48 : 87);
  let text = '';
  for (let start = 0; start < bytes.length; start += 2048) {
    const units = new Array<number>(2 * Math.min(bytes.length - start, 2048));
    for (let index = 0; index < units.length; index += 2) {
      units[index] = digit(bytes[start + (index >> 1)] >> 4);
      units[index + 1] = digit(bytes[start + (index >> 1)] & 15);
    }
    text += String.fromCharCode.apply(null, units);
  }
  return text;
}

function itemText(value: Value, format: Formatter): string {
  return value === null ? 'NULL' : format(value);
}

export function listAsText(list: readonly Value[], element: Formatter): string {
  return `[${list.map((value) => itemText(value, element)).join(', ')}]`;
}

export function structAsText(struct: readonly Value[], names: readonly string[], fields: readonly Formatter[]): string {
  return `{${names.map((name, index) => `${name}: ${itemText(struct[index], fields[index])}`).join(', ')}}`;
}

export function mapAsText(map: readonly Value[], key: Formatter, value: Formatter): string {
  const entries = map as readonly (readonly Value[])[];
  return `{${entries.map((entry) => `${itemText(entry[0], key)}: ${itemText(entry[1], value)}`).join(', ')}}`;
}

export function unionAsText(union: readonly Value[], names: readonly string[], members: readonly Formatter[]): string {
  const position = union[0] as number;
  return `{${names[position]}=${itemText(union[1], members[position])}}`;
}
