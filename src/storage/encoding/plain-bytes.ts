import type { Bytes } from '../../runtime/bytes/buffer.js';
import { bytesOf, checkByteCount, copyBytes } from '../../runtime/bytes/buffer.js';
import type { StringPool } from '../../runtime/string-pool.js';
import { encodedPool } from '../../runtime/string-pool.js';
import { type Chunk, totalLength } from '../chunk.js';
import type { Allocate } from './allocation.js';

/** Row `i` is `bytes[offsets[i]]` up to `bytes[offsets[i + 1]]`, as in Arrow. */
export interface PlainBytes {
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
}

function shiftOffsets(source: Int32Array, length: number, shift: number, target: Int32Array, at: number): void {
  for (let row = 1; row <= length; row++) target[at + row] = source[row] + shift;
}

/** Writes where each row of a chunk ends, and gives where the last one does. */
function measure({ values, nulls, pool, length }: Chunk, target: Int32Array, at: number): number {
  const { offsets } = encodedPool(pool as StringPool);
  let end = target[at];
  if (!values) {
    shiftOffsets(offsets, length, end - offsets[0], target, at);
    return end + offsets[length] - offsets[0];
  }
  for (let row = 0; row < length; row++) {
    const code = values[row] as number;
    if (nulls === undefined || nulls[row] === 0) end += offsets[code + 1] - offsets[code];
    target[at + row + 1] = end;
  }
  return end;
}

/** A string of up to this many bytes is copied with what follows it, which the next strings then cover. */
const SHORT_BYTES = 12;

function write({ values, pool, length }: Chunk, ends: Int32Array, target: Bytes, at: number): void {
  const { bytes, offsets } = encodedPool(pool as StringPool);
  if (!values) {
    copyBytes(bytes, offsets[0], offsets[length], target, ends[at]);
    return;
  }
  const [from, to] = [bytes.view, target.view];
  const [lastStart, lastPlace] = [bytes.array.length - SHORT_BYTES, target.array.length - SHORT_BYTES];
  for (let row = 0; row < length; row++) {
    const place = ends[at + row];
    const size = ends[at + row + 1] - place;
    const start = size === 0 ? 0 : offsets[values[row] as number];
    if (size > SHORT_BYTES || start > lastStart || place > lastPlace) {
      copyBytes(bytes, start, start + size, target, place);
      continue;
    }
    to.setInt32(place, from.getInt32(start, true), true);
    to.setInt32(place + 4, from.getInt32(start + 4, true), true);
    to.setInt32(place + 8, from.getInt32(start + 8, true), true);
  }
}

/** Copies the rows of string chunks, one after another, into new arrays. */
export function encodePlainBytes(chunks: readonly Chunk[], allocate: Allocate): PlainBytes {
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
