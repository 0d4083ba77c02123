// Text as UTF-8. A string is a range `(bytes, start, end)` of a buffer: a column's, an operator's, or the scratch buffer
// of the call that made it. A buffer that grows gets new arrays and stays the same object, so code may hold on to it.

import { fail } from '../errors.js';

export interface Bytes {
  array: Uint8Array;
  /** Of the same memory. It reads four bytes at once, wherever they lie. */
  view: DataView;
}

export function bytesOf(array: Uint8Array): Bytes {
  return { array, view: new DataView(array.buffer, array.byteOffset, array.byteLength) };
}

export function createScratch(): Bytes {
  return bytesOf(new Uint8Array(256));
}

export function checkByteCount(count: number): void {
  if (count >= 2 ** 31) fail('LIMIT', 'A column of strings or binaries cannot hold more than 2 GB');
}

/** Makes a scratch buffer hold `total` bytes, and keeps its contents. */
export function reserveBytes(bytes: Bytes, total: number): void {
  if (total > bytes.array.length) growBytes(bytes, total);
}

function growBytes(bytes: Bytes, total: number): void {
  checkByteCount(total);
  const array = new Uint8Array(Math.min(2 * total, 2 ** 31 - 1));
  array.set(bytes.array);
  Object.assign(bytes, bytesOf(array));
}

/** Up to this length a loop over words is faster than a call into the engine. */
const LOOPED_BYTES = 512;

/** V8 copies to or from shared memory a byte at a time, unless both places lie alike within their words. */
const copiesQuickly = (from: Uint8Array, start: number, to: Uint8Array, at: number): boolean =>
  ((from.byteOffset + start - to.byteOffset - at) & 7) === 0 ||
  (from.buffer instanceof ArrayBuffer && to.buffer instanceof ArrayBuffer);

/** Copies a range to a place that has room for it and does not overlap it, and gives where it ends there. */
export function copyBytes(source: Bytes, start: number, end: number, target: Bytes, at: number): number {
  const length = (end - start) | 0;
  const from = source.view;
  const to = target.view;
  if (length < 8) {
    for (let done = 0; done < length; done++) to.setUint8((at + done) | 0, from.getUint8((start + done) | 0));
  } else if (length > LOOPED_BYTES && copiesQuickly(source.array, start, target.array, at))
    target.array.set(source.array.subarray(start, end), at);
  else if (length < 16 || !copyDoubles(from, start, length, to, at)) copyWords(from, start, length, to, at);
  return (at + length) | 0;
}

// In both of these, the last turn overlaps the one before it.

/** Gives up at bytes that read as NaN, whose bits a double may not keep. Valid UTF-8 has none. */
function copyDoubles(from: DataView, start: number, length: number, to: DataView, at: number): boolean {
  for (let next = 0; next < length; next = (next + 16) | 0) {
    const done = Math.min(next, (length - 16) | 0);
    const first = from.getFloat64((start + done) | 0, true);
    const second = from.getFloat64((start + done + 8) | 0, true);
    if (Number.isNaN(first) || Number.isNaN(second)) return false;
    to.setFloat64((at + done) | 0, first, true);
    to.setFloat64((at + done + 8) | 0, second, true);
  }
  return true;
}

function copyWords(from: DataView, start: number, length: number, to: DataView, at: number): void {
  for (let next = 0; next < length; next = (next + 8) | 0) {
    const done = Math.min(next, (length - 8) | 0);
    to.setInt32((at + done) | 0, from.getInt32((start + done) | 0, true), true);
    to.setInt32((at + done + 4) | 0, from.getInt32((start + done + 4) | 0, true), true);
  }
}

/** The same into a scratch buffer, which grows. */
export function appendBytes(source: Bytes, start: number, end: number, target: Bytes, at: number): number {
  reserveBytes(target, at + end - start);
  return copyBytes(source, start, end, target, at);
}

const encoder = /* @__PURE__ */ new TextEncoder();
/** TextEncoder costs more to call than a string of this length does to encode. */
const LOOPED_CHARACTERS = 40;

/** Writes a string into a scratch buffer from `start` on, and gives where it ends. A lone surrogate becomes U+FFFD. */
export function appendText(text: string, target: Bytes, start: number): number {
  reserveBytes(target, start + 3 * text.length);
  const { array } = target;
  if (text.length > LOOPED_CHARACTERS)
    return start + encoder.encodeInto(text, start === 0 ? array : array.subarray(start)).written;
  let at = start;
  for (let index = 0; index < text.length; index++) {
    let point = text.charCodeAt(index);
    if (point < 0x80) {
      array[at++] = point;
      continue;
    }
    point = text.codePointAt(index) as number;
    if (point > 0xffff) index++;
    else if ((point & 0xf800) === 0xd800) point = 0xfffd;
    const following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    array[at++] = (0xff80 >> following) | (point >> (6 * following));
    for (let shift = 6 * (following - 1); shift >= 0; shift -= 6) array[at++] = 0x80 | ((point >> shift) & 63);
  }
  return at;
}

/** A buffer that holds just this string. */
export function bytesOfText(text: string): Bytes {
  return bytesOf(encoder.encode(text));
}

const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });
/** Browsers refuse to decode a view of shared memory, and Node does it. */
const decodesShared = /* @__PURE__ */ (() => {
  try {
    return decoder.decode(new Uint8Array(new SharedArrayBuffer(1))) === '\0';
  } catch {
    return false;
  }
})();

export function decodeUtf8(
  bytes: Uint8Array,
  start: number,
  end: number,
  inPlace = bytes.buffer instanceof ArrayBuffer,
): string {
  if (end - start <= 12) {
    let text = '';
    let index = start;
    while (index < end && bytes[index] < 128) text += String.fromCharCode(bytes[index++]);
    if (index === end) return text;
  }
  return decoder.decode(inPlace ? bytes.subarray(start, end) : bytes.slice(start, end));
}

export function textAt({ array }: Bytes, start: number, end: number): string {
  return decodeUtf8(array, start, end, decodesShared || undefined);
}
