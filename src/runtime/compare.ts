import type { Interval, Value } from './value.js';

/** Orders strings by their UTF-8 bytes, which differs from `<` only where a surrogate meets U+E000 to U+FFFF. */
export function compareStrings(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  for (let index = 0; index < shared; index++) {
    const left = a.charCodeAt(index);
    const right = b.charCodeAt(index);
    if (left !== right) return liftSurrogate(left) - liftSurrogate(right);
  }
  return a.length - b.length;
}

function liftSurrogate(unit: number): number {
  return (unit & 0xf800) === 0xd800 ? unit + 0x10000 : unit;
}

/** NaN equals itself and is larger than every number. The two zeros are equal. */
export function compareFloats(a: number, b: number): number {
  return a < b ? -1 : a > b ? 1 : a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** A total order on two values of one type. `nullOrder` is 1 if NULL is the largest value, -1 if the smallest. */
export function compareValues(a: Value, b: Value, nullOrder = 1): number {
  if (a === b) return 0;
  if (a === null) return nullOrder;
  if (b === null) return -nullOrder;
  if (typeof a === 'string') return compareStrings(a, b as string);
  if (typeof a === 'number' && typeof b === 'number') return compareFloats(a, b);
  if (typeof a !== 'object') return a < (b as typeof a) ? -1 : 1;
  if ('months' in a) {
    const other = b as Interval;
    return a.months - other.months || a.days - other.days || compareValues(a.nanos, other.nanos);
  }
  const other = b as ArrayLike<Value>;
  for (let index = 0; index < a.length && index < other.length; index++) {
    const order = compareValues(a[index], other[index], nullOrder);
    if (order !== 0) return order;
  }
  return a.length - other.length;
}

/** Equality as grouping has it: NULL equals NULL, at any depth. */
export function equalValues(a: Value, b: Value): boolean {
  return compareValues(a, b) === 0;
}

/** A key for `Map` and `Set` that is the same just for equal values of one type. */
export function valueKey(value: Value): Value {
  return typeof value === 'object' && value !== null ? keyText(value) : value;
}

function keyText(value: Value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if ('months' in value) return `${value.months}:${value.days}:${value.nanos}`;
  return `[${Array.from(value, keyText).join()}]`;
}
