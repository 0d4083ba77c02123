// Hashing and ordering ranges of bytes, four at a time. The order of UTF-8 is the order of SQL's strings.

import { appendText, type Bytes, createScratch } from './buffer.js';

export function hashBytes({ view }: Bytes, start: number, end: number): number {
  const length = (end - start) | 0;
  let first = length;
  let second = 0x2c1b3c6d;
  if (length < 8) {
    for (let at = start; at < end; at++) first = Math.imul(first ^ view.getUint8(at), 0x01000193);
    return first;
  }
  let next = start;
  // V8 checks the view again at every turn of a loop, so a turn takes as much as it can.
  for (; next <= ((end - 16) | 0); next = (next + 16) | 0) {
    first = Math.imul(first ^ (first >>> 15) ^ view.getInt32(next, true), 0x85ebca6b);
    second = Math.imul(second ^ (second >>> 13) ^ view.getInt32((next + 4) | 0, true), 0xc2b2ae35);
    first = Math.imul(first ^ (first >>> 15) ^ view.getInt32((next + 8) | 0, true), 0x85ebca6b);
    second = Math.imul(second ^ (second >>> 13) ^ view.getInt32((next + 12) | 0, true), 0xc2b2ae35);
  }
  // The last eight bytes overlap those before them.
  for (; next < end; next = (next + 8) | 0) {
    const at = Math.min(next, (end - 8) | 0);
    first = Math.imul(first ^ (first >>> 15) ^ view.getInt32(at, true), 0x85ebca6b);
    second = Math.imul(second ^ (second >>> 13) ^ view.getInt32((at + 4) | 0, true), 0xc2b2ae35);
  }
  return first ^ Math.imul(second ^ (second >>> 16), 0x9e3779b1);
}

/** Equal doubles have equal bits, but for the zeros. False leaves the question open. */
function areSameDoubles(a: DataView, leftStart: number, b: DataView, rightStart: number, length: number): boolean {
  for (let next = 0; next < length; next = (next + 16) | 0) {
    const at = Math.min(next, (length - 16) | 0);
    const first = a.getFloat64((leftStart + at) | 0, true);
    const second = a.getFloat64((leftStart + at + 8) | 0, true);
    if (first !== b.getFloat64((rightStart + at) | 0, true) || first === 0) return false;
    if (second !== b.getFloat64((rightStart + at + 8) | 0, true) || second === 0) return false;
  }
  return true;
}

export function equalBytes(
  left: Bytes,
  leftStart: number,
  leftEnd: number,
  right: Bytes,
  rightStart: number,
  rightEnd: number,
): boolean {
  const length = (leftEnd - leftStart) | 0;
  if (length !== ((rightEnd - rightStart) | 0)) return false;
  const a = left.view;
  const b = right.view;
  let difference = 0;
  if (length < 8) {
    for (let at = 0; at < length; at++)
      difference |= a.getUint8((leftStart + at) | 0) ^ b.getUint8((rightStart + at) | 0);
    return difference === 0;
  }
  if (length >= 16 && areSameDoubles(a, leftStart, b, rightStart, length)) return true;
  for (let next = 0; next < length && difference === 0; next = (next + 8) | 0) {
    const at = Math.min(next, (length - 8) | 0);
    difference =
      (a.getInt32((leftStart + at) | 0, true) ^ b.getInt32((rightStart + at) | 0, true)) |
      (a.getInt32((leftStart + at + 4) | 0, true) ^ b.getInt32((rightStart + at + 4) | 0, true));
  }
  return difference === 0;
}

/** How many of the first `most` bytes of two ranges agree. */
export function sharedPrefix(a: DataView, leftStart: number, b: DataView, rightStart: number, most: number): number {
  let at = 0;
  for (; at <= ((most - 8) | 0); at = (at + 8) | 0) {
    const first = a.getInt32((leftStart + at) | 0) ^ b.getInt32((rightStart + at) | 0);
    const second = a.getInt32((leftStart + at + 4) | 0) ^ b.getInt32((rightStart + at + 4) | 0);
    if ((first | second) !== 0)
      return (at + ((Math.clz32(first) + (Math.clz32(second) & -Number(first === 0))) >> 3)) | 0;
  }
  for (; at <= ((most - 4) | 0); at = (at + 4) | 0) {
    const difference = a.getInt32((leftStart + at) | 0) ^ b.getInt32((rightStart + at) | 0);
    if (difference !== 0) return (at + (Math.clz32(difference) >> 3)) | 0;
  }
  while (at < most && a.getUint8((leftStart + at) | 0) === b.getUint8((rightStart + at) | 0)) at++;
  return at;
}

/** Negative, zero or positive. */
export function compareBytes(
  { view: a }: Bytes,
  leftStart: number,
  leftEnd: number,
  { view: b }: Bytes,
  rightStart: number,
  rightEnd: number,
): number {
  const leftLength = (leftEnd - leftStart) | 0;
  const rightLength = (rightEnd - rightStart) | 0;
  const most = Math.min(leftLength, rightLength);
  const same = sharedPrefix(a, leftStart, b, rightStart, most);
  return same === most ? leftLength - rightLength : a.getUint8(leftStart + same) - b.getUint8(rightStart + same);
}

/** The strings of an IN list, in a table with open addressing. A slot is a hash, a start and an end, or -1 for an end. */
export interface TextSet {
  readonly bytes: Bytes;
  readonly slots: Int32Array;
  readonly shift: number;
}

export function createTextSet(texts: readonly string[]): TextSet {
  const bytes = createScratch();
  const shift = Math.clz32(2 * texts.length + 1);
  const slots = new Int32Array(4 * 2 ** (32 - shift)).fill(-1);
  let start = 0;
  for (const text of texts) {
    const end = appendText(text, bytes, start);
    const hash = hashBytes(bytes, start, end);
    let at = 4 * (Math.imul(hash, 0x9e3779b1) >>> shift);
    while (slots[at + 2] >= 0) at = (at + 4) & (slots.length - 1);
    slots.set([hash, start, end], at);
    start = end;
  }
  return { bytes, slots, shift };
}

export function hasText(set: TextSet, bytes: Bytes, start: number, end: number): boolean {
  const { slots } = set;
  const hash = hashBytes(bytes, start, end);
  for (
    let at = 4 * (Math.imul(hash, 0x9e3779b1) >>> set.shift);
    slots[at + 2] >= 0;
    at = (at + 4) & (slots.length - 1)
  ) {
    if (slots[at] === hash && equalBytes(bytes, start, end, set.bytes, slots[at + 1], slots[at + 2])) return true;
  }
  return false;
}
