import { compareValues } from '../compare.js';
import type { Exact, Value } from '../value.js';

// Each of these passes over NULL.

export function largerExact(a: Exact | null, b: Exact | null): Exact | null {
  return a === null || (b !== null && b > a) ? b : a;
}

export function smallerExact(a: Exact | null, b: Exact | null): Exact | null {
  return a === null || (b !== null && b < a) ? b : a;
}

export function largerValue(a: Value, b: Value): Value {
  return compareValues(b, a, -1) > 0 ? b : a;
}

export function smallerValue(a: Value, b: Value): Value {
  return compareValues(b, a, 1) < 0 ? b : a;
}
