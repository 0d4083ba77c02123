import type { SqlType } from '../../src/types/sql-type.js';

/**
 * Bounds on an exact value, both included. They are true to the unit while they are safe integers;
 * beyond that they are only near, and all they tell is that the value may be a bigint.
 */
export interface Range {
  readonly min: number;
  readonly max: number;
}

export const UNBOUNDED: Range = { min: -Infinity, max: Infinity };

/** Whether the value is surely a `number`. */
export function isSafe({ min, max }: Range): boolean {
  return min >= -Number.MAX_SAFE_INTEGER && max <= Number.MAX_SAFE_INTEGER;
}

export function isInt32({ min, max }: Range): boolean {
  return min >= -(2 ** 31) && max < 2 ** 31;
}

/** Whether every value of `inner` is surely in `outer`. */
export function isWithin(inner: Range, outer: Range): boolean {
  return isSafe(inner) && inner.min >= outer.min && inner.max <= outer.max;
}

export function spanning(a: Range, b: Range): Range {
  return { min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) };
}

/** What the type alone promises. A decimal's precision promises nothing: Arrow does not enforce it. */
export function rangeOfType(type: SqlType): Range {
  if (type.kind === 'int') {
    return type.signed
      ? { min: -(2 ** (type.bits - 1)), max: 2 ** (type.bits - 1) - 1 }
      : { min: 0, max: 2 ** type.bits - 1 };
  }
  if (type.kind === 'date' && type.bits === 32) return { min: -(2 ** 31), max: 2 ** 31 - 1 };
  return UNBOUNDED;
}
