// Changes to a column of strings that are kept as bytes. Results refer to its pool, so a row in it is never written
// again: rows are added in the spare room after the last, and any other change copies the runs between the changed rows.

import type { StringPool } from '../../runtime/string-pool.js';
import { poolOfBytes } from '../../runtime/string-pool.js';
import { type Chunk, totalLength } from '../chunk.js';
import { type Allocate, allocateChanging, allocatePrivate } from '../encoding/allocation.js';
import { chunkOfEncoded, type EncodedColumn, joinNulls, plainColumn } from '../encoding/encode.js';
import { encodePlainBytes, type PlainBytes } from '../encoding/plain-bytes.js';
import type { Patch } from './edits.js';

/** The arrays are the beginnings of longer buffers. */
const allocateWithRoom: Allocate = (kind, length) =>
  allocateChanging(kind, Math.min(length + (length >>> 2) + 64, 2 ** 31 - 1)).subarray(0, length) as never;

/** The rows of a chunk whose row `i` is its pool's entry `i`, from `start` up to `end`. */
function sliced({ nulls, pool }: Chunk, start: number, end: number): Chunk {
  const { offsets, bytes } = pool as StringPool & PlainBytes;
  return {
    length: end - start,
    nulls: nulls?.subarray(start, end),
    pool: poolOfBytes(offsets.subarray(start, end + 1), bytes),
  };
}

function asBytes(chunks: readonly Chunk[]): Chunk {
  const length = totalLength(chunks);
  const { offsets, bytes } = encodePlainBytes(chunks, allocatePrivate);
  return { length, nulls: joinNulls(chunks, length, allocatePrivate), pool: poolOfBytes(offsets, bytes) };
}

/** For a column that this file made, and to which no other has been added. Undefined if the rows do not fit. */
function extended({ column, facts }: EncodedColumn, length: number, added: Chunk): EncodedColumn | undefined {
  const [old, more] = [column.pool, added.pool] as (StringPool & PlainBytes)[];
  const [total, start] = [length + added.length, old.offsets[length]];
  const end = start + more.offsets[added.length];
  const fits = 4 * (total + 1) <= old.offsets.buffer.byteLength && end <= old.bytes.buffer.byteLength;
  if (!fits || (column.nulls ? total > column.nulls.buffer.byteLength : added.nulls)) return undefined;
  const [offsets, bytes] = [new Int32Array(old.offsets.buffer, 0, total + 1), new Uint8Array(old.bytes.buffer, 0, end)];
  const nulls = column.nulls && new Uint8Array(column.nulls.buffer, 0, total);
  for (let row = 1; row <= added.length; row++) offsets[length + row] = start + more.offsets[row];
  bytes.set(more.bytes.subarray(0, end - start), start);
  if (added.nulls) nulls?.set(added.nulls, length);
  return plainColumn({ offsets, bytes }, total, nulls, facts.distinctCount);
}

function piecesOf(old: Chunk, { added, written, targets, removed }: Patch): Chunk[] {
  const [tail, values] = [asBytes(added), asBytes(written)];
  /** For each changed row, its new value's place, or -1. */
  const changed = new Map<number, number>(Array.from(targets, (row, index) => [row, index]));
  for (const row of removed) changed.set(row, -1);
  const pieces: Chunk[] = [];
  let next = 0;
  const keepUpTo = (end: number): void => {
    if (next < old.length) pieces.push(sliced(old, next, Math.min(end, old.length)));
    if (end > old.length) pieces.push(sliced(tail, Math.max(next - old.length, 0), end - old.length));
    next = end + 1;
  };
  for (const row of Int32Array.from(changed.keys()).sort()) {
    keepUpTo(row);
    const place = changed.get(row) as number;
    if (place >= 0) pieces.push(sliced(values, place, place + 1));
  }
  keepUpTo(old.length + tail.length);
  return pieces.filter(({ length }) => length > 0);
}

/** `hasRoom` says that the column came from here, and that the room after its rows is the caller's. */
export function patchPlain(old: EncodedColumn, length: number, patch: Patch, hasRoom: boolean): EncodedColumn {
  const onlyAdds = patch.targets.length + patch.removed.length === 0;
  const inPlace = hasRoom && onlyAdds ? extended(old, length, asBytes(patch.added)) : undefined;
  if (inPlace) return inPlace;
  const pieces = piecesOf(chunkOfEncoded(old, length), patch);
  const total = totalLength(pieces);
  const nulls = joinNulls(pieces, total, allocateWithRoom);
  return plainColumn(encodePlainBytes(pieces, allocateWithRoom), total, nulls, old.facts.distinctCount);
}
