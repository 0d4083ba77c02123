import { Flaw } from './flaw.js';

/** The longest CSV row or JSON record. */
export const MAX_RECORD_BYTES = 1 << 27;

/** Parsers read words, and so a little past the end of the text. */
const PADDING = 64;

/** Puts the next bytes at the start of `into` and gives their number, which is 0 only at the end. */
export interface ByteFeed {
  read(into: Uint8Array): Promise<number>;
  close(): Promise<void>;
}

/** The part of a file's text, as UTF-8, that a parser is working on. */
export class TextWindow {
  bytes: Uint8Array;
  view: DataView;
  /** Where in the whole text `bytes[0]` stands. */
  offset: number;
  /** The bytes from `position` up to `end` are still to be parsed. */
  position = 0;
  end = 0;
  /** Nothing follows `end`. */
  isLast = false;
  beforeAdvance: (() => void) | undefined;
  readonly #feed: ByteFeed;

  constructor(feed: ByteFeed, offset: number, capacity: number) {
    this.#feed = feed;
    this.offset = offset;
    this.bytes = new Uint8Array(capacity + PADDING);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Drops what was parsed and reads on. The room doubles while one record takes most of it, which keeps retries linear. */
  async advance(): Promise<void> {
    this.beforeAdvance?.();
    const kept = this.end - this.position;
    let capacity = this.bytes.length - PADDING;
    if (kept >= MAX_RECORD_BYTES) {
      const cause = `this record is longer than the limit of ${MAX_RECORD_BYTES >> 20} MB. A quote may have been left open`;
      throw new Flaw(this.offset + this.position, cause, 'LIMIT');
    }
    if (2 * kept > capacity && capacity < MAX_RECORD_BYTES) {
      capacity = Math.min(2 * capacity, MAX_RECORD_BYTES);
      const larger = new Uint8Array(capacity + PADDING);
      larger.set(this.bytes.subarray(this.position, this.end));
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    } else {
      this.bytes.copyWithin(0, this.position, this.end);
    }
    this.offset += this.position;
    this.position = 0;
    this.end = kept;
    while (this.end < capacity && !this.isLast) {
      const count = await this.#feed.read(this.bytes.subarray(this.end, capacity));
      this.end += count;
      this.isLast = count === 0;
    }
    // No token goes on over a zero.
    this.bytes[this.end] = 0;
  }

  close(): Promise<void> {
    return this.#feed.close();
  }
}
