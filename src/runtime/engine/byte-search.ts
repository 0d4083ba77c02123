import type { StringPool } from '../string-pool.js';

/** Bytes to search for, with how far the search may jump after each pair of bytes (Horspool's rule, on pairs). */
export interface Needle {
  readonly bytes: Uint8Array;
  readonly jumps: Uint8Array;
}

const pairOf = (first: number, second: number): number => ((first << 4) ^ second) & 4095;

export function createNeedle(text: string): Needle {
  const bytes = new TextEncoder().encode(text);
  const last = bytes.length - 1;
  const jumps = new Uint8Array(4096).fill(Math.min(Math.max(last, 1), 255));
  for (let at = 1; at <= last; at++) jumps[pairOf(bytes[at - 1], bytes[at])] = Math.min(last - at, 255);
  return { bytes, jumps };
}

export function hasBytesAt(haystack: Uint8Array, start: number, bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++) if (haystack[start + at] !== bytes[at]) return false;
  return true;
}

/** Whether two entries of pools of bytes are the same string. */
export function equalEntries(left: StringPool, leftCode: number, right: StringPool, rightCode: number): boolean {
  const leftOffsets = left.offsets as Int32Array;
  const rightOffsets = right.offsets as Int32Array;
  const leftBytes = left.bytes as Uint8Array;
  const rightBytes = right.bytes as Uint8Array;
  const start = leftOffsets[leftCode];
  const shift = rightOffsets[rightCode] - start;
  const end = leftOffsets[leftCode + 1];
  if (rightOffsets[rightCode + 1] - shift !== end) return false;
  for (let at = start; at < end; at++) if (leftBytes[at] !== rightBytes[at + shift]) return false;
  return true;
}

/** The number of characters in some UTF-8: all bytes but those that continue one. */
export function countCharacters(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) count += +((bytes[at] & 0xc0) !== 0x80);
  return count;
}

/** Gives the position just after the first match between `start` and `end`, or -1. */
export function findBytes(haystack: Uint8Array, start: number, end: number, { bytes, jumps }: Needle): number {
  const last = bytes.length - 1;
  if (last === 0) {
    for (let at = start; at < end; at++) if (haystack[at] === bytes[0]) return at + 1;
    return -1;
  }
  // The usual jump is a constant, so the processor need not wait for one lookup before it starts the next.
  const usual = Math.min(last, 255);
  for (let at = start + last; at < end; ) {
    const jump = jumps[((haystack[at - 1] << 4) ^ haystack[at]) & 4095];
    if (jump === usual) at += usual;
    else if (jump !== 0) at += jump;
    else if (hasBytesAt(haystack, at - last, bytes)) return at + 1;
    else at++;
  }
  return -1;
}
