// An integer beyond a double's 53 bits as 32-bit words in two's complement, the least significant first: two for 64 bits
// and four for a Decimal128. Every word is held as a signed integer. None of this makes a bigint unless it gives one.

import type { Exact } from './value.js';

export function exactOfWords(words: Int32Array, start: number, count: number): Exact {
  let index = start + count - 1;
  let value = words[index];
  while (index > start) value = value * 2 ** 32 + (words[--index] >>> 0);
  if (Number.isSafeInteger(value)) return value;
  let wide = 0n;
  for (index = start + count - 1; index >= start; index--) wide = (wide << 32n) | BigInt(words[index] >>> 0);
  return BigInt.asIntN(32 * count, wide);
}

/** `high` is a signed word, or an unsigned one for a UInt64. */
export function fromTwoWords(low: number, high: number): Exact {
  const near = high * 4294967296 + (low >>> 0);
  return Math.abs(near) <= 9007199254740991 ? near : joinWords(low, high);
}

function joinWords(low: number, high: number): bigint {
  // The missing row of an outer join is read too, and may hold anything.
  return (BigInt(high || 0) << 32n) | BigInt(low >>> 0);
}

export function fromFourWords(first: number, second: number, third: number, fourth: number): Exact {
  if (third === second >> 31 && fourth === third) return fromTwoWords(first, second);
  return (joinWords(third, fourth) << 64n) | joinWords(first, second >>> 0);
}

/** One word of any exact value. */
export function wordAt(value: Exact, index: number): number {
  if (typeof value !== 'number') return Number(BigInt.asIntN(32, value >> BigInt(32 * index)));
  return index === 0 ? value | 0 : index === 1 ? Math.floor(value / 4294967296) | 0 : value < 0 ? -1 : 0;
}

/** Whether `floorWords` and `moduloWords` can divide by this. */
export function dividesWords(divisor: number): boolean {
  return Number.isSafeInteger(divisor) && divisor > 0 && (divisor <= 2 ** 30 || divisor % 2048 === 0);
}

/** What is left of a signed 64-bit value after taking away a multiple of the divisor that doubles found to be near. */
function nearRemainder(low: number, quotient: number, divisor: number): number {
  return (low - Math.imul(quotient, divisor)) | 0;
}

/** Rounds toward minus infinity. The quotient must be a safe integer. */
export function floorWords(low: number, high: number, divisor: number): number {
  if (divisor > 2 ** 30) return Math.floor((high * 2097152 + (low >>> 11)) / (divisor / 2048));
  const quotient = Math.floor((high * 4294967296 + (low >>> 0)) / divisor);
  return quotient + Math.floor(nearRemainder(low, quotient, divisor) / divisor);
}

/** From 0 up to `divisor`, whatever the sign of the value. */
export function moduloWords(low: number, high: number, divisor: number): number {
  if (divisor > 2 ** 30) {
    const whole = floorWords(low, high, divisor) * (divisor / 2048);
    return (high * 2097152 + (low >>> 11) - whole) * 2048 + (low & 2047);
  }
  const rest = nearRemainder(low, Math.floor((high * 4294967296 + (low >>> 0)) / divisor), divisor);
  return rest - Math.floor(rest / divisor) * divisor;
}

/** Takes the sign of the value, as `%` does. */
export function remainderWords(low: number, high: number, divisor: number): number {
  const rest = moduloWords(low, high, divisor);
  return high < 0 && rest !== 0 ? rest - divisor : rest;
}
