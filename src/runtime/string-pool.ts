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
  hashes: Int32Array | undefined;
}

const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });
const READ_AHEAD_BYTES = 4096;
const NEARBY_BYTES = 256;

function createPool(size: number, strings?: readonly string[], offsets?: Int32Array, bytes?: Uint8Array): StringPool {
  return { size, strings, offsets, bytes, text: '', textStart: 0, scannedEnd: 0, lastEnd: 0, hashes: undefined };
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

export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string {
  if (end - start <= 12) {
    let text = '';
    let index = start;
    while (index < end && bytes[index] < 128) text += String.fromCharCode(bytes[index++]);
    if (index === end) return text;
  }
  // Browsers refuse to decode a view of shared memory.
  return decoder.decode(bytes.buffer instanceof ArrayBuffer ? bytes.subarray(start, end) : bytes.slice(start, end));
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
