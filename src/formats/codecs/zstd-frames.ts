// The framing of Zstandard (RFC 8878, 3.1). Data is a series of frames:
//
//   magic (4) | descriptor (1) | window, dictionary, content size (1 to 13) | block ... | checksum (0 or 4)
//   skippable magic (4) | length (4) | that many bytes
//
// A block starts with three bytes: whether it is the last (1 bit), its kind (2) and its size (21).
// Decoders differ on whether they read past a frame or notice one that is cut, so that is never left to them.

import { concatBytes, hasMagic, viewOf } from '../bytes.js';
import { damaged } from '../damage.js';

const REPEATED_BYTE_BLOCK = 1;

export interface FrameHeader {
  readonly length: number;
  /** Of the content, if it is stated. */
  readonly size: number | undefined;
  readonly hasChecksum: boolean;
}

/** One block, with the frame's header before it if it is the first, and the checksum after it if it is the last. */
export interface FramePart {
  readonly header: FrameHeader;
  readonly bytes: Uint8Array;
  readonly isLast: boolean;
}

export const beginsFrame = (bytes: Uint8Array): boolean => hasMagic(bytes, '\x28\xb5\x2f\xfd');
export const beginsSkippable = (bytes: Uint8Array): boolean =>
  bytes[0] >> 4 === 5 && hasMagic(bytes, '\x2a\x4d\x18', 1);

/** `size` is right only if `frame` holds `length` bytes. */
export function readFrameHeader(frame: Uint8Array): FrameHeader {
  const descriptor = frame[4];
  const isSingleSegment = (descriptor >> 5) & 1;
  const width = [isSingleSegment, 2, 4, 8][descriptor >> 6];
  const start = 6 - isSingleSegment + [0, 1, 2, 4][descriptor & 3];
  const stored = frame.subarray(start, start + width).reduceRight((high, byte) => high * 256 + byte, 0);
  const size = width === 0 ? undefined : width === 2 ? stored + 256 : stored;
  return { length: start + width, size, hasChecksum: (descriptor & 4) !== 0 };
}

export class FrameSplitter {
  #held: Uint8Array = new Uint8Array(0);
  /** Of the frame whose next block is due. */
  #header: FrameHeader | undefined;
  #toSkip = 0;

  *push(chunk: Uint8Array): Generator<FramePart> {
    this.#held = this.#held.length > 0 ? concatBytes([this.#held, chunk]) : chunk;
    for (let part = this.#next(); part; part = this.#next()) yield part;
  }

  end(): void {
    if (this.#header || this.#held.length > 0 || this.#toSkip > 0) damaged('the compressed data ends early');
  }

  #next(): FramePart | undefined {
    if (!this.#header && !this.#reachFrame()) return undefined;
    const held = this.#held;
    const header = this.#header ?? readFrameHeader(held);
    const at = this.#header ? 0 : header.length;
    if (held.length < at + 3) return undefined;
    const word = held[at] | (held[at + 1] << 8) | (held[at + 2] << 16);
    const isLast = (word & 1) === 1;
    const stored = ((word >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : word >> 3;
    const end = at + 3 + stored + (isLast && header.hasChecksum ? 4 : 0);
    if (held.length < end) return undefined;
    this.#held = held.subarray(end);
    this.#header = isLast ? undefined : header;
    return { header, bytes: held.subarray(0, end), isLast };
  }

  /** Passes over skippable frames. False if more bytes are needed. */
  #reachFrame(): boolean {
    for (;;) {
      const skipped = Math.min(this.#toSkip, this.#held.length);
      this.#held = this.#held.subarray(skipped);
      this.#toSkip -= skipped;
      if (this.#held.length < 8) return false;
      if (beginsFrame(this.#held)) return true;
      if (!beginsSkippable(this.#held)) damaged('the Zstandard data is damaged: a frame is followed by other bytes');
      this.#toSkip = 8 + viewOf(this.#held).getUint32(4, true);
    }
  }
}
