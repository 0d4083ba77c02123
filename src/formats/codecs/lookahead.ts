import { concatBytes } from '../bytes.js';
import { damaged } from '../damage.js';

/** Lets a decoder that works on whole blocks read from a stream of pieces. */
export class Lookahead {
  readonly #pieces: AsyncIterator<Uint8Array>;
  #held: Uint8Array = new Uint8Array(0);
  /** The number of bytes that have been passed. */
  position = 0;

  constructor(input: AsyncIterable<Uint8Array>) {
    this.#pieces = input[Symbol.asyncIterator]();
  }

  /** At least `length` bytes, unless the stream ends before. */
  async peek(length: number): Promise<Uint8Array> {
    const pieces = this.#held.length > 0 ? [this.#held] : [];
    for (let held = this.#held.length; held < length; ) {
      const { done, value } = await this.#pieces.next();
      if (done) break;
      pieces.push(value);
      held += value.length;
    }
    this.#held = concatBytes(pieces);
    return this.#held;
  }

  pass(length: number): void {
    this.#held = this.#held.subarray(length);
    this.position += length;
  }

  async take(length: number): Promise<Uint8Array> {
    const bytes = await this.peek(length);
    if (bytes.length < length) damaged('the compressed data ends early');
    this.pass(length);
    return bytes.subarray(0, length);
  }
}
