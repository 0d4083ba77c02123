import { appendText, type Bytes, bytesOf, createScratch, decodeUtf8 } from './bytes/buffer.js';
import { hashBytes } from './bytes/compare.js';

/**
 * The strings that a column's codes stand for: decoded, or as UTF-8 that is decoded on demand.
 * The same string may stand twice. Batches that share a pool share the work that is done once per entry.
 */
export interface StringPool {
  readonly size: number;
  readonly strings: readonly string[] | undefined;
  /** Entry `code` is `bytes[offsets[code]]` up to `bytes[offsets[code + 1]]`. */
  readonly offsets: Int32Array | undefined;
  readonly bytes: Uint8Array | undefined;
  /** The bytes from `textStart` on, decoded ahead for a reader that goes in order. They are all ASCII. */
  text: string;
  textStart: number;
  /** Where the bytes that were last looked ahead at end, and where the last entry that was read ends. */
  scannedEnd: number;
  lastEnd: number;
  /** Made on demand: see `encodedPool`. */
  encoded: EncodedPool | undefined;
  /** Each entry's hash, or zero until it has been asked for. Threads may share it, as they all write the same. */
  hashes: Int32Array | undefined;
}

export interface EncodedPool {
  readonly bytes: Bytes;
  readonly offsets: Int32Array;
}

const READ_AHEAD_BYTES = 4096;
const NEARBY_BYTES = 256;

function createPool(size: number, strings?: readonly string[], offsets?: Int32Array, bytes?: Uint8Array): StringPool {
  return {
    size,
    strings,
    offsets,
    bytes,
    text: '',
    textStart: 0,
    scannedEnd: 0,
    lastEnd: 0,
    encoded: undefined,
    hashes: undefined,
  };
}

export function poolOfStrings(strings: readonly string[]): StringPool {
  return createPool(strings.length, strings);
}

export function poolOfBytes(offsets: Int32Array, bytes: Uint8Array, size = offsets.length - 1): StringPool {
  return createPool(size, undefined, offsets, bytes);
}

export function stringAt(pool: StringPool, code: number): string {
  return pool.strings !== undefined ? pool.strings[code] : decodeEntry(pool, code);
}

/** A call to the decoder costs as much as some hundred bytes, so neighbours are decoded together and sliced. */
function decodeEntry(pool: StringPool, code: number): string {
  const offsets = pool.offsets as Int32Array;
  const bytes = pool.bytes as Uint8Array;
  const start = offsets[code];
  const end = offsets[code + 1];
  const gap = start - pool.lastEnd;
  pool.lastEnd = end;
  if (start < pool.textStart || end > pool.scannedEnd) {
    if (gap < 0 || gap > NEARBY_BYTES) return decodeUtf8(bytes, start, end);
    const stop = Math.min(Math.max(start + READ_AHEAD_BYTES, end), offsets[pool.size]);
    const text = decodeUtf8(bytes, start, stop);
    pool.text = text.length === stop - start && !text.includes('\ufffd') ? text : '';
    pool.textStart = start;
    pool.scannedEnd = stop;
  }
  return pool.text === ''
    ? decodeUtf8(bytes, start, end)
    : pool.text.slice(start - pool.textStart, end - pool.textStart);
}

/** The entries as UTF-8, whichever form the pool was made from. */
export function encodedPool(pool: StringPool): EncodedPool {
  pool.encoded ??= pool.bytes
    ? { bytes: bytesOf(pool.bytes), offsets: pool.offsets as Int32Array }
    : encodeStrings(pool.strings as readonly string[]);
  return pool.encoded;
}

function encodeStrings(strings: readonly string[]): EncodedPool {
  const bytes = createScratch();
  const offsets = new Int32Array(strings.length + 1);
  for (let code = 0; code < strings.length; code++) offsets[code + 1] = appendText(strings[code], bytes, offsets[code]);
  return { bytes, offsets };
}

export function poolHashes(pool: StringPool): Int32Array {
  pool.hashes ??= new Int32Array(pool.size);
  return pool.hashes;
}

/** Fills in one of `poolHashes`. */
export function hashEntry({ bytes, offsets }: EncodedPool, hashes: Int32Array, code: number): number {
  const hash = hashBytes(bytes, offsets[code], offsets[code + 1]);
  hashes[code] = hash;
  return hash;
}
