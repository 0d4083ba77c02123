import { fail } from '../../runtime/errors.js';
import type { StringPool } from '../../runtime/string-pool.js';
import { type Chunk, totalLength } from '../chunk.js';
import type { Allocate } from './allocation.js';

/** Row `i` is `bytes[offsets[i]]` up to `bytes[offsets[i + 1]]`, as in Arrow. */
export interface PlainBytes {
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
}

/** A lone surrogate counts as U+FFFD, which it becomes. */
function utf8Length(text: string): number {
  let size = text.length;
  for (let index = 0; index < text.length; index++) {
    if (text.charCodeAt(index) < 0x80) continue;
    const point = text.codePointAt(index) as number;
    size += point < 0x800 ? 1 : 2;
    if (point > 0xffff) index++;
  }
  return size;
}

/** TextEncoder costs more to call than a short string does to encode, and browsers keep it from shared memory. */
function writeUtf8(text: string, bytes: Uint8Array, start: number): void {
  let at = start;
  for (let index = 0; index < text.length; index++) {
    let point = text.charCodeAt(index);
    if (point < 0x80) {
      bytes[at++] = point;
      continue;
    }
    point = text.codePointAt(index) as number;
    if (point > 0xffff) index++;
    else if ((point & 0xf800) === 0xd800) point = 0xfffd;
    const following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    bytes[at++] = (0xff80 >> following) | (point >> (6 * following));
    for (let shift = 6 * (following - 1); shift >= 0; shift -= 6) bytes[at++] = 0x80 | ((point >> shift) & 63);
  }
}

export function copyBytes(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  if (end - start > 64) target.set(source.subarray(start, end), at);
  else for (let index = start; index < end; index++) target[at + index - start] = source[index];
}

function shiftOffsets(source: Int32Array, length: number, shift: number, target: Int32Array, at: number): void {
  for (let row = 1; row <= length; row++) target[at + row] = source[row] + shift;
}

/** Writes where each row of a chunk ends, and gives where the last one does. */
function measure({ values, nulls, pool, length }: Chunk, target: Int32Array, at: number): number {
  const { strings, offsets } = pool as StringPool & PlainBytes;
  let end = target[at];
  if (!values && !strings) {
    shiftOffsets(offsets, length, end - offsets[0], target, at);
    return end + offsets[length] - offsets[0];
  }
  for (let row = 0; row < length; row++) {
    const code = values ? (values[row] as number) : row;
    if (!nulls?.[row]) end += strings ? utf8Length(strings[code]) : offsets[code + 1] - offsets[code];
    target[at + row + 1] = end;
  }
  return end;
}

function write({ values, nulls, pool, length }: Chunk, target: PlainBytes, at: number): void {
  const { strings, offsets, bytes } = pool as StringPool & PlainBytes;
  if (!values && !strings) {
    copyBytes(bytes, offsets[0], offsets[length], target.bytes, target.offsets[at]);
    return;
  }
  for (let row = 0; row < length; row++) {
    if (nulls?.[row]) continue;
    const code = values ? (values[row] as number) : row;
    if (strings) writeUtf8(strings[code], target.bytes, target.offsets[at + row]);
    else copyBytes(bytes, offsets[code], offsets[code + 1], target.bytes, target.offsets[at + row]);
  }
}

export function checkByteCount(count: number): void {
  if (count >= 2 ** 31) fail('LIMIT', 'A column of strings or binaries cannot hold more than 2 GB');
}

/** Copies the rows of string chunks, one after another, into new arrays. */
export function encodePlainBytes(chunks: readonly Chunk[], allocate: Allocate): PlainBytes {
  const offsets = allocate(Int32Array, totalLength(chunks) + 1);
  let at = 0;
  for (const chunk of chunks) {
    checkByteCount(measure(chunk, offsets, at));
    at += chunk.length;
  }
  const target = { offsets, bytes: allocate(Uint8Array, offsets[at]) };
  at = 0;
  for (const chunk of chunks) {
    write(chunk, target, at);
    at += chunk.length;
  }
  return target;
}

/** The arrays that chunks are in already, if there is just one or they are slices of one array, in order. */
export function adjoiningBytes(chunks: readonly Chunk[]): PlainBytes | undefined {
  const { offsets, bytes } = chunks[0].pool as StringPool;
  if (!offsets || !bytes) return undefined;
  let next = offsets.byteOffset;
  for (const { values, pool, length } of chunks) {
    if (values || pool?.bytes !== bytes || pool.offsets?.buffer !== offsets.buffer || pool.offsets.byteOffset !== next)
      return undefined;
    next += 4 * length;
  }
  return { offsets: new Int32Array(offsets.buffer, offsets.byteOffset, totalLength(chunks) + 1), bytes };
}
