// The first touch of fresh memory costs more than most operators spend on it, so buffers are used again for a while.

const IDLE_MILLISECONDS = 5000;

/** Rounds up to one of four sizes for each doubling. */
export function bufferSize(bytes: number): number {
  if (bytes <= 256) return 256;
  const step = bytes < 2 ** 30 ? 1 << (29 - Math.clz32(bytes - 1)) : 2 ** 28;
  return Math.ceil(bytes / step) * step;
}

class BufferPool {
  readonly #create: (bytes: number) => ArrayBufferLike;
  readonly #idle = new Map<number, ArrayBufferLike[]>();
  #idleBytes = 0;
  #isWatched = false;
  #wasUsed = false;

  constructor(create: (bytes: number) => ArrayBufferLike) {
    this.#create = create;
  }

  take(size: number): ArrayBufferLike {
    const buffer = this.#idle.get(size)?.pop();
    if (!buffer) return this.#create(size);
    this.#idleBytes -= size;
    return buffer;
  }

  /** Keeps at most so many bytes, and tells how many it has let go of. */
  give(buffer: ArrayBufferLike, most: number): number {
    const size = buffer.byteLength;
    if (size > most) return size;
    const before = this.#idleBytes;
    // What has lain here longest belongs to other queries, and makes way.
    for (const [idleSize, buffers] of this.#idleBytes + size > most ? this.#idle : []) {
      this.#idleBytes -= idleSize * buffers.length;
      this.#idle.delete(idleSize);
      if (this.#idleBytes + size <= most) break;
    }
    if (!this.#idle.get(size)?.push(buffer)) this.#idle.set(size, [buffer]);
    this.#idleBytes += size;
    this.#wasUsed = true;
    if (!this.#isWatched && size > 65536) this.#watch();
    return before + size - this.#idleBytes;
  }

  #watch(): void {
    this.#isWatched = true;
    this.#wasUsed = false;
    const timer = setTimeout(() => {
      this.#isWatched = false;
      if (this.#wasUsed) return this.#watch();
      this.#idle.clear();
      this.#idleBytes = 0;
    }, IDLE_MILLISECONDS);
    timer.unref?.();
  }
}

export const ownBuffers = new BufferPool((bytes) => new ArrayBuffer(bytes));
export const sharedBuffers = new BufferPool((bytes) => new SharedArrayBuffer(bytes));
