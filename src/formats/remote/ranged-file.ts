// A remote file that is read by range requests. A read is served from blocks, each the answer to one request:
// - kept blocks came with an earlier opening of the same version, and hold its head and its tail;
// - named blocks were asked for by `prefetch`, and stay until they are released;
// - loose blocks were fetched for a read that found nothing, or ahead of reads that move forward, and go once passed.

import { Cancellation } from '../cancellation.js';
import type { ByteRange } from '../file-format.js';
import type { OpenFile } from '../files/platform.js';
import { type Client, failure, PassingFailure, type Reply, type Resource } from './client.js';
import { changed, contentRange, differ, isEncoded, type Version, versionOf } from './version.js';

/** Fetching a gap costs less than another request if it is this small, or the gaps so far are this share of the bytes. */
const GAP_BYTES = 2 ** 14;
const GAP_SHARE = 0.2;
const MAX_REQUEST_BYTES = 2 ** 22;
const MIN_REQUEST_BYTES = 2 ** 15;
const SMALL_FILE_BYTES = 2 ** 17;
const MAX_AHEAD_BYTES = 2 ** 24;
/** A read that starts no further than this beyond the last one still moves forward. */
const STRIDE_BYTES = 2 ** 20;
/** Covers the sample that types are inferred from. */
const HEAD_BYTES = 6 * 2 ** 20;

export interface Block extends ByteRange {
  readonly bytes: Promise<Uint8Array>;
  hasArrived?: boolean;
}

/** One version of a file, with the bytes of it that are worth having at the next opening. */
export interface RangedVersion {
  readonly version: Version & { readonly size: number };
  readonly kept: Block[];
}

const endOf = ({ offset, length }: ByteRange): number => offset + length;

function findBlock(blocks: Iterable<Block>, position: number): Block | undefined {
  for (const block of blocks) if (block.offset <= position && position < endOf(block)) return block;
  return undefined;
}

/** The requests that cover some ranges of a file of `size` bytes. */
function mergeRanges(ranges: readonly ByteRange[], size: number): ByteRange[] {
  const merged: { offset: number; length: number; gaps: number }[] = [];
  const within = ranges.filter(({ offset, length }) => offset >= 0 && offset < size && length > 0);
  for (const range of within.sort((a, b) => a.offset - b.offset)) {
    const [last, end] = [merged.at(-1), Math.min(endOf(range), size)];
    const gap = last ? range.offset - endOf(last) : Infinity;
    if (last && (gap <= GAP_BYTES || (gap < STRIDE_BYTES && last.gaps + gap <= GAP_SHARE * (end - last.offset)))) {
      last.length = Math.max(last.length, end - last.offset);
      last.gaps += Math.max(gap, 0);
    } else merged.push({ offset: range.offset, length: end - range.offset, gaps: 0 });
  }
  return merged.flatMap(({ offset, length }) => {
    const count = Math.ceil(length / MAX_REQUEST_BYTES);
    const step = Math.ceil(length / count);
    return Array.from({ length: count }, (_, index) => ({
      offset: offset + index * step,
      length: Math.min(step, length - index * step),
    }));
  });
}

/** `mayKeep` is asked whether there is room for so many more bytes in `kept`. */
export function openRanged(
  client: Client,
  resource: Resource,
  { version, kept }: RangedVersion,
  mayKeep: (bytes: number) => boolean,
): OpenFile {
  const { size } = version;
  const cancellation = new Cancellation(client.cancellation);
  const named = new Set<Block>();
  let loose: Block[] = [];
  let hasFetched = false;
  let [lastStart, lastEnd, streak] = [0, 0, 0];
  // A footer grows with its file.
  const tailStart = size <= SMALL_FILE_BYTES ? 0 : size - Math.min(Math.max(Math.floor(size / 1024), 2 ** 15), 2 ** 20);
  const isWorthKeeping = (block: Block): boolean => block.offset < HEAD_BYTES || endOf(block) >= tailStart;

  /** Copies what a reply has of the range into `bytes`, and reports each step, so that a retry goes on from there. */
  async function receive(reply: Reply, offset: number, bytes: Uint8Array, advance: (count: number) => void) {
    const { status } = reply.response;
    if (status === 404 || status === 416 || differ(version, versionOf(reply))) throw changed(resource);
    let skip = status === 206 ? offset - (contentRange(reply).start ?? offset) : offset;
    if (skip < 0 || (status === 206 && isEncoded(reply)))
      throw failure(resource, {}, 'the server sent other bytes than were asked for');
    let filled = 0;
    for (let piece = await reply.next(); piece; piece = await reply.next()) {
      const wanted = piece.subarray(skip, skip + bytes.length - filled);
      const hasMore = skip + wanted.length < piece.length;
      skip = Math.max(skip - piece.length, 0);
      bytes.set(wanted, filled);
      filled += wanted.length;
      advance(wanted.length);
      if (hasMore) return;
    }
    if (filled === 0) throw new PassingFailure('the server sent none of the bytes that were asked for');
  }

  async function fetchRange({ offset, length }: ByteRange): Promise<Uint8Array> {
    let bytes: Uint8Array | undefined;
    let done = 0;
    hasFetched = true;
    // A server may send less than was asked for.
    while (done < length) {
      await client.retrying(resource, { cancellation }, async () => {
        if (done === length) return;
        const headers = { range: `bytes=${offset + done}-${offset + length - 1}` };
        const reply = await client.send(resource, { headers, accepts: [404, 416], cancellation });
        bytes ??= new Uint8Array(length);
        await receive(reply, offset + done, bytes.subarray(done), (count) => {
          done += count;
        }).finally(() => reply.close());
      });
    }
    return bytes as Uint8Array;
  }

  function blockAt(position: number): Block | undefined {
    return findBlock(named, position) ?? findBlock(kept, position) ?? findBlock(loose, position);
  }

  /** Without the bytes at its start that are at hand. */
  function missingOf(offset: number, end: number, find = blockAt): ByteRange {
    let start = offset;
    for (let block = find(start); block && start < end; block = find(start)) start = endOf(block);
    return { offset: start, length: end - start };
  }

  function start(ranges: readonly ByteRange[]): Block[] {
    return mergeRanges(ranges, size).map((range) => {
      const block: Block = { ...range, bytes: fetchRange(range) };
      // A failure counts only if the block is read.
      block.bytes.then(
        () => Object.assign(block, { hasArrived: true }),
        () => {},
      );
      return block;
    });
  }

  function fetchFor(offset: number, end: number): void {
    const movesOn = offset >= lastStart && offset <= lastEnd + STRIDE_BYTES;
    streak = movesOn ? streak + Math.max(end - lastEnd, 0) : 0;
    [lastStart, lastEnd] = [offset, end];
    const ahead = Math.min(Math.floor(streak / 2), MAX_AHEAD_BYTES);
    loose = loose.filter(
      (block) => isWorthKeeping(block) || (endOf(block) > offset && block.offset <= end + 2 * ahead),
    );
    const missing = missingOf(offset, Math.min(end + ahead, size));
    if (missing.length <= 0) return;
    const from = Math.min(missing.offset, blockAt(tailStart) ? size : missingOf(tailStart, size).offset);
    const length = Math.max(missing.length, MIN_REQUEST_BYTES, Math.min(Math.floor(ahead / 2), MAX_REQUEST_BYTES));
    const to = missing.offset >= tailStart ? size : missing.offset + length;
    loose.push(...start([{ offset: from, length: to - from }]));
  }

  async function read(offset: number, wanted: number, into?: Uint8Array): Promise<Uint8Array> {
    const end = Math.min(offset + wanted, size);
    if (!(offset >= 0 && end > offset)) return new Uint8Array(0);
    if (named.size === 0 || missingOf(offset, end).length > 0) fetchFor(offset, end);
    const blocks: Block[] = [];
    for (let position = offset; position < end; position = endOf(blocks[blocks.length - 1]))
      blocks.push(blockAt(position) as Block);
    if (blocks.length === 1 && !into)
      return (await blocks[0].bytes).subarray(offset - blocks[0].offset, end - blocks[0].offset);
    const bytes = into?.subarray(0, end - offset) ?? new Uint8Array(end - offset);
    let position = offset;
    for (const block of blocks) {
      const piece = (await block.bytes).subarray(position - block.offset, end - block.offset);
      bytes.set(piece, position - offset);
      position += piece.length;
    }
    return bytes;
  }

  return {
    name: resource.name,
    size,
    read,
    prefetch(ranges) {
      const keptAt = (position: number) => findBlock(kept, position);
      const blocks = start(ranges.map((range) => missingOf(range.offset, endOf(range), keptAt)));
      for (const block of blocks) named.add(block);
      return () => {
        for (const block of blocks) named.delete(block);
      };
    },
    // Without a tag, a change that keeps the size and the second shows only in the bytes. A footer shows nearly any.
    async verify() {
      if (version.tag !== undefined || !hasFetched) return;
      const compare = async (block: Block | undefined): Promise<void> => {
        if (!block?.hasArrived) return;
        const earlier = (await block.bytes).subarray(-MIN_REQUEST_BYTES);
        const now = await fetchRange({ offset: endOf(block) - earlier.length, length: earlier.length });
        if (now.some((byte, index) => byte !== earlier[index])) throw changed(resource);
      };
      await Promise.all([kept[0], findBlock(kept, size - 1) ?? findBlock(loose, size - 1)].map(compare));
    },
    async close() {
      cancellation.cancel();
      for (const block of loose.splice(0))
        if (block.hasArrived && isWorthKeeping(block) && mayKeep(block.length)) kept.push(block);
    },
  };
}
