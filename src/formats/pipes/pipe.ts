// Bytes that arrive once, made to look like a file. They are pulled only as far as they are read, and stand in three places:
//
//   0 ...... head ...... spool ...... #recentStart ...... recent ...... #received
//
// The head is in memory, for inference to read again and again. What the readers have passed moves from `recent` to the
// spool, a temporary file. Unless the bytes are known to be needed again, the spool is given up when it grows large;
// from then on a read between the head and `recent` is an error.

import { fail, QueryError } from '../../runtime/errors.js';
import { ByteBuffer } from '../bytes.js';
import { Cancellation } from '../cancellation.js';
import { BytesGone } from '../damage.js';
import type { OpenFile } from '../files/platform.js';
import type { SourceNeeds, Spool } from '../files/sources.js';
import type { FileEnvironment } from '../requests.js';

export const pipeTuning = { headBytes: 2 ** 23, spareBytes: 2 ** 28 };

const PIECE_BYTES = 2 ** 20;
const FIRST_BYTES = 2 ** 16;
/** What a pipe that has not ended is taken to hold, for the order of joins. */
const GUESSED_BYTES = 2 ** 27;

/** Where there is no disk. */
function spoolInMemory(): Spool {
  const pieces: { readonly start: number; readonly bytes: Uint8Array }[] = [];
  let size = 0;
  return {
    append(bytes) {
      pieces.push({ start: size, bytes: bytes.slice() });
      size += bytes.length;
    },
    read(into, position) {
      for (const { start, bytes } of pieces) {
        if (start >= position + into.length || start + bytes.length <= position) continue;
        const piece = bytes.subarray(Math.max(position - start, 0), position + into.length - start);
        into.set(piece, Math.max(start - position, 0));
      }
    },
    close: () => void pieces.splice(0),
  };
}

/** What must be let go of when a pipe is closed or forgotten. */
interface Holdings {
  spool?: Spool;
  stop?: () => void;
}

function release(holdings: Holdings): void {
  const { spool, stop } = holdings;
  holdings.spool = holdings.stop = undefined;
  spool?.close();
  stop?.();
}

const forgotten = new FinalizationRegistry(release);

export class Pipe {
  readonly #pieces: AsyncIterator<Uint8Array>;
  readonly #environment: FileEnvironment;
  readonly #holdings: Holdings;
  readonly #head = new ByteBuffer();
  readonly #recent = new ByteBuffer();
  #recentStart = pipeTuning.headBytes;
  #received = 0;
  #pulling: Promise<void> | undefined;
  #keeps: 'all' | 'spare' | 'head' = 'spare';
  #hasGap = false;
  #isClosed = false;
  hasEnded = false;

  /** `stop` tells the source that no more will be read. */
  constructor(pieces: AsyncIterable<Uint8Array>, environment: FileEnvironment, stop: () => void) {
    this.#pieces = pieces[Symbol.asyncIterator]();
    this.#environment = environment;
    this.#holdings = { stop };
    forgotten.register(this, this.#holdings);
  }

  /** All of its bytes have arrived, and can be read. */
  get isWhole(): boolean {
    return this.hasEnded && !this.#hasGap && !this.#isClosed;
  }

  /** To be called once it is known that the bytes will be read twice. */
  keepAll(): void {
    if (!this.#hasGap) this.#keeps = 'all';
  }

  close(): void {
    this.#isClosed = true;
    release(this.#holdings);
  }

  async open(name: string, { isSequential, spool, signal }: SourceNeeds): Promise<OpenFile> {
    if (!isSequential || spool) this.keepAll();
    else if (spool === false && this.#keeps === 'spare') this.#keeps = 'head';
    const cancellation = new Cancellation(signal);
    await this.#fill(name, 0, isSequential ? FIRST_BYTES : Infinity, cancellation);
    const { isWhole } = this;
    return {
      name,
      size: this.hasEnded ? this.#received : Math.max(this.#received, GUESSED_BYTES),
      isSequential: !isWhole,
      read: async (offset, length, into) => {
        await this.#fill(name, offset, offset + length, cancellation);
        return this.#copy(name, offset, Math.max(Math.min(length, this.#received - offset), 0), into);
      },
      close: async () => {},
    };
  }

  /** Pulls until `end`. The bytes before `start` are not wanted now. */
  async #fill(name: string, start: number, end: number, cancellation: Cancellation): Promise<void> {
    if (this.#isClosed) fail('IO', `Cannot read '${name}': its session was closed`);
    while (this.#received < end && !this.hasEnded) {
      // A pull that failed stays, and fails every later read: the bytes so far are not the whole.
      this.#pulling ??= this.#pull(name, start, Math.min(end, this.#received + PIECE_BYTES)).then(() => {
        this.#pulling = undefined;
      });
      await cancellation.race(this.#pulling);
    }
  }

  async #pull(name: string, start: number, end: number): Promise<void> {
    try {
      if (this.#recent.length >= PIECE_BYTES) this.#retire(start);
      do {
        const { done, value } = await this.#pieces.next();
        if (this.#isClosed) fail('IO', `Cannot read '${name}': its session was closed`);
        if (done) {
          this.hasEnded = true;
          return;
        }
        const room = Math.max(pipeTuning.headBytes - this.#received, 0);
        if (room > 0) this.#head.append(value.subarray(0, room));
        this.#recent.append(value.subarray(room));
        this.#received += value.length;
      } while (this.#received < end);
    } catch (error) {
      release(this.#holdings);
      this.#hasGap = true;
      if (error instanceof QueryError) throw error;
      throw new QueryError('IO', `Cannot read '${name}': ${(error as Error)?.message ?? error}`, { cause: error });
    }
  }

  #retire(wanted: number): void {
    const [recent, holdings] = [this.#recent, this.#holdings];
    if (this.#keeps === 'spare' && this.#received > pipeTuning.spareBytes) this.#keeps = 'head';
    if (this.#keeps !== 'head') {
      try {
        holdings.spool ??= this.#environment.openSpool?.() ?? spoolInMemory();
        holdings.spool.append(recent.content());
        [this.#recentStart, recent.length] = [this.#received, 0];
        return;
      } catch (error) {
        if (this.#keeps === 'all') throw error;
        this.#keeps = 'head';
      }
    }
    // The read in hand may begin in the spool.
    if (wanted <= this.#recentStart) return;
    holdings.spool?.close();
    holdings.spool = undefined;
    const passed = Math.min(wanted - this.#recentStart, recent.length);
    recent.bytes.copyWithin(0, passed, recent.length);
    recent.length -= passed;
    this.#recentStart += passed;
    this.#hasGap = true;
  }

  #copy(name: string, offset: number, length: number, into: Uint8Array | undefined): Uint8Array {
    const bytes = into?.subarray(0, length) ?? new Uint8Array(length);
    const [end, headEnd] = [offset + length, pipeTuning.headBytes];
    bytes.set(this.#head.content().subarray(offset, end));
    const [from, to] = [Math.max(offset, headEnd), Math.min(end, this.#recentStart)];
    if (from < to) {
      const { spool } = this.#holdings;
      if (!spool) {
        const advice = 'To have a long stream kept in a temporary file, set spool to true';
        throw new BytesGone('IO', `Cannot read '${name}' a second time: its bytes have gone by. ${advice}`);
      }
      spool.read(bytes.subarray(from - offset, to - offset), from - headEnd);
    }
    const start = Math.max(offset, this.#recentStart);
    if (start < end)
      bytes.set(this.#recent.bytes.subarray(start - this.#recentStart, end - this.#recentStart), start - offset);
    return bytes;
  }
}
