// From users' JavaScript values to `Value`s. `where` is the subject of the error's sentence.

import { fail } from '../errors.js';
import { toExact } from '../exact.js';
import { roundToHalf } from '../scalar/conversion.js';
import { textAsDecimal } from '../scalar/decimal.js';
import type { Exact, Value } from '../value.js';
import { isBytes, isDate, isMap } from './brands.js';

export type PlainReader = (value: unknown, where: string) => Value;

/** The error for a value that is not of its type. */
export function misfit(value: unknown, where: string, expected: string): never {
  const kind = Object(value) === value && {}.toString.call(value);
  const shown = kind || (typeof value === 'string' ? `"${value.slice(0, 60)}"` : String(value));
  return fail('TYPE', `${where} must be ${expected}, not ${shown}`);
}

export function nullOrMisfit(value: unknown, where: string, expected: string): null {
  return value === null || value === undefined ? null : misfit(value, where, expected);
}

export function readRequired(value: unknown, where: string, read: PlainReader): Value {
  return read(value, where) ?? misfit(value, where, 'a value');
}

export function readNull(value: unknown, where: string): null {
  return nullOrMisfit(value, where, 'null');
}

export function readBoolean(value: unknown, where: string): boolean | null {
  return typeof value === 'boolean' ? value : nullOrMisfit(value, where, 'a boolean');
}

export function readString(value: unknown, where: string): string | null {
  return typeof value === 'string' ? value : nullOrMisfit(value, where, 'a string');
}

/** From `min` up to, but without, `limit`. A number beyond the safe range has lost digits already, so it is refused. */
export function readInteger(value: unknown, where: string, min: number, limit: number, expected: string): Exact | null {
  const integer = value as number;
  if (Number.isSafeInteger(value) && integer >= min && integer < limit) return integer + 0;
  if (typeof value === 'bigint' && value >= min && value < limit) return toExact(value);
  return nullOrMisfit(value, where, expected);
}

export function readInt32(value: unknown, where: string): Exact | null {
  const number = typeof value === 'bigint' ? Number(value) : value;
  return typeof number === 'number' && (number | 0) === number
    ? number | 0
    : nullOrMisfit(value, where, 'an integer that fits Int32');
}

export function readInt64(value: unknown, where: string): Exact | null {
  return readInteger(value, where, -(2 ** 63), 2 ** 63, 'a safe integer or a 64-bit bigint');
}

export function readFloat(value: unknown, where: string): number | null {
  if (typeof value === 'number') return value;
  return typeof value === 'bigint' ? Number(value) : nullOrMisfit(value, where, 'a number');
}

export function readFloat32(value: unknown, where: string): number | null {
  const float = readFloat(value, where);
  return float && Math.fround(float);
}

export function readFloat16(value: unknown, where: string): number | null {
  const float = readFloat(value, where);
  return float && roundToHalf(float);
}

function significantDigits(number: unknown): string {
  return String(number)
    .replace(/e.*|\D/gi, '')
    .replace(/^0+/, '')
    .replace(/(?<!0)0+$/, '');
}

/** Takes a number, a bigint or text. Further places are rounded half away from zero, or refused if `exact`. */
export function readDecimal(
  value: unknown,
  where: string,
  precision: number,
  scale: number,
  exact: boolean,
): Exact | null {
  if (typeof value === 'number' && scale >= 0 && scale < 16) {
    const factor = 10 ** scale;
    const unscaled = Math.round(value * factor);
    if (unscaled / factor === value && Math.abs(unscaled) < 10 ** Math.min(precision, 15)) return unscaled + 0;
  }
  const unscaled = typeof value === 'object' ? null : textAsDecimal(String(value), scale);
  if (unscaled !== null && String(unscaled).replace('-', '').length <= precision) {
    // What arithmetic on doubles leaves past the fifteenth digit (0.1 + 0.2) is not a place that the user meant.
    const meant = [value, typeof value === 'number' ? value.toPrecision(15) : value];
    if (!exact || meant.map(significantDigits).includes(significantDigits(unscaled))) return unscaled;
  }
  return nullOrMisfit(value, where, `a number that fits DECIMAL(${precision}, ${scale})`);
}

export function readBinary(value: unknown, where: string, size?: number): Uint8Array | null {
  if (isBytes(value) && value.length === (size ?? value.length)) return new Uint8Array(value);
  return nullOrMisfit(value, where, size === undefined ? 'a Uint8Array' : `a Uint8Array of ${size} bytes`);
}

export function readList(value: unknown, where: string, read: PlainReader, size?: number): Value {
  if (typeof value === 'object' && value !== null && Symbol.iterator in value && !isMap(value)) {
    const inner = `${where}: an element`;
    const elements = Array.from(value as Iterable<unknown>, (element) => read(element, inner));
    if (elements.length === (size ?? elements.length)) return elements;
  }
  return nullOrMisfit(value, where, size === undefined ? 'an array' : `an array of ${size} elements`);
}

/** A property of a user's object. What every object inherits (`constructor`, `toString`) does not count. */
export function propertyOf(object: object, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(object, name)
    ? undefined
    : (object as Record<string, unknown>)[name];
}

function isRecord(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isDate(value);
}

export function readStruct(
  value: unknown,
  where: string,
  names: readonly string[],
  readers: readonly PlainReader[],
): Value {
  if (!isRecord(value) || isMap(value)) return nullOrMisfit(value, where, 'an object');
  return names.map((name, index) => readers[index](propertyOf(value, name), `${where}: field "${name}"`));
}

/** Takes a Map, an array of pairs or an object. */
export function readMap(value: unknown, where: string, readKey: PlainReader, readValue: PlainReader): Value {
  const entries = isMap(value) ? [...value] : isRecord(value) ? Object.entries(value) : value;
  if (!Array.isArray(entries) || !entries.every(Array.isArray)) return nullOrMisfit(value, where, 'a Map or an object');
  return entries.map(([key, item]) => [
    readRequired(key, `${where}: a key`, readKey),
    readValue(item, `${where}: a value`),
  ]);
}

/** The first member that takes the value holds it. */
export function readUnion(value: unknown, where: string, readers: readonly PlainReader[]): Value {
  for (const [member, read] of readers.entries()) {
    try {
      const item = read(value, where);
      return item === null ? null : [member, item];
    } catch {}
  }
  return nullOrMisfit(value, where, "of one of the union's types");
}
