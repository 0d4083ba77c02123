import { toExact } from '../exact.js';
import type { Exact } from '../value.js';

// Bit operations on 64-bit integers. A safe integer splits into two halves that JavaScript's operators can take.

const HALF = 4294967296;

function joinHalves(high: number, low: number): Exact {
  const value = high * HALF + (low >>> 0);
  return value < -9007199254740991 ? BigInt(value) : value;
}

export function andExact(a: Exact, b: Exact): Exact {
  if (typeof a !== 'number' || typeof b !== 'number') return toExact(BigInt(a) & BigInt(b));
  return joinHalves(Math.floor(a / HALF) & Math.floor(b / HALF), a & b);
}

export function orExact(a: Exact, b: Exact): Exact {
  if (typeof a !== 'number' || typeof b !== 'number') return toExact(BigInt(a) | BigInt(b));
  return joinHalves(Math.floor(a / HALF) | Math.floor(b / HALF), a | b);
}

export function xorExact(a: Exact, b: Exact): Exact {
  if (typeof a !== 'number' || typeof b !== 'number') return toExact(BigInt(a) ^ BigInt(b));
  return joinHalves(Math.floor(a / HALF) ^ Math.floor(b / HALF), a ^ b);
}

function shiftFactor(count: number): number {
  return (count & 32 ? HALF : 1) * ((1 << count) >>> 0);
}

/** The count is taken modulo 64. The caller wraps the result. */
export function shiftLeftExact(value: Exact, count: Exact): Exact {
  if (typeof value === 'number' && typeof count === 'number') {
    const shifted = value * shiftFactor(count);
    if (Math.abs(shifted) <= 9007199254740991) return shifted;
  }
  return toExact(BigInt(value) << (BigInt(count) & 63n));
}

export function shiftRightExact(value: Exact, count: Exact): Exact {
  if (typeof value === 'number' && typeof count === 'number') return Math.floor(value / shiftFactor(count));
  return toExact(BigInt(value) >> (BigInt(count) & 63n));
}
