import { fail } from '../../runtime/errors.js';
import { poolOfBytes, type StringPool } from '../../runtime/string-pool.js';
import { type Chunk, totalLength } from '../chunk.js';
import { type Allocate, allocatePrivate } from './allocation.js';
import { viewOf } from './byte-dictionary.js';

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

/** An array of bytes that can be copied from and to by words. */
export interface Bytes {
  readonly array: Uint8Array;
  readonly view: DataView;
  /** Where the last whole word starts. */
  readonly last: number;
}

export const bytesOf = (array: Uint8Array): Bytes => ({ array, view: viewOf(array), last: array.length - 4 });

/** For filling `target` from the front: it may write up to three bytes too many, which the next string covers. */
export function appendBytes(source: Bytes, start: number, size: number, target: Bytes, at: number): void {
  if (size > 128 || start + size > source.last || at + size > target.last) {
    target.array.set(source.array.subarray(start, start + size), at);
    return;
  }
  const from = source.view;
  const to = target.view;
  for (let index = 0; index < size; index += 4) to.setInt32(at + index, from.getInt32(start + index, true), true);
}

const encodedPools = new WeakMap<StringPool, StringPool>();

/** Rows that reach decoded strings through codes are copied from bytes, which are made once for each pool. */
function withPoolOfBytes(chunk: Chunk): Chunk {
  const pool = chunk.pool as StringPool;
  if (!chunk.values || !pool.strings || (pool.size > 64 * chunk.length && !encodedPools.has(pool))) return chunk;
  if (!encodedPools.has(pool)) {
    const { offsets, bytes } = encodePlainBytes([{ length: pool.size, pool }], allocatePrivate);
    // With a spare word, the last entry is copied as fast as the others.
    const padded = new Uint8Array(bytes.length + 4);
    padded.set(bytes);
    encodedPools.set(pool, poolOfBytes(offsets, padded));
  }
  return { ...chunk, pool: encodedPools.get(pool) };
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

function write({ values, pool, length }: Chunk, ends: Int32Array, target: Bytes, at: number): void {
  const { strings, offsets, bytes } = pool as StringPool & PlainBytes;
  if (!values && !strings) {
    target.array.set(bytes.subarray(offsets[0], offsets[length]), ends[at]);
    return;
  }
  const source = strings ? undefined : bytesOf(bytes);
  for (let row = 0; row < length; row++) {
    const start = ends[at + row];
    const size = ends[at + row + 1] - start;
    if (size === 0) continue;
    const code = values ? (values[row] as number) : row;
    if (source) appendBytes(source, offsets[code], size, target, start);
    else writeUtf8((strings as readonly string[])[code], target.array, start);
  }
}

export function checkByteCount(count: number): void {
  if (count >= 2 ** 31) fail('LIMIT', 'A column of strings or binaries cannot hold more than 2 GB');
}

/** Copies the rows of string chunks, one after another, into new arrays. */
export function encodePlainBytes(given: readonly Chunk[], allocate: Allocate): PlainBytes {
  const chunks = given.map(withPoolOfBytes);
  const offsets = allocate(Int32Array, totalLength(chunks) + 1);
  let at = 0;
  for (const chunk of chunks) {
    checkByteCount(measure(chunk, offsets, at));
    at += chunk.length;
  }
  const target = bytesOf(allocate(Uint8Array, offsets[at]));
  at = 0;
  for (const chunk of chunks) {
    write(chunk, offsets, target, at);
    at += chunk.length;
  }
  return { offsets, bytes: target.array };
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
