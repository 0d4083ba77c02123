import { toExact } from '../exact.js';
import type { Exact } from '../value.js';

// A 64-bit integer as two signed halves, on which JavaScript's bitwise operators work.

export function lowHalf(value: Exact): number {
  return typeof value === 'number' ? value | 0 : Number(BigInt.asIntN(32, value));
}

export function highHalf(value: Exact): number {
  return typeof value === 'number' ? Math.floor(value / 4294967296) | 0 : Number(BigInt.asIntN(32, value >> 32n));
}

export function fromHalves(high: number, low: number, signed: boolean): Exact {
  const upper = signed ? high : high >>> 0;
  if (Math.abs(upper) < 2097151) return upper * 4294967296 + (low >>> 0);
  return toExact((BigInt(upper) << 32n) + BigInt(low >>> 0));
}
