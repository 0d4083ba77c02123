import { host } from '#host';

const MEGABYTE = 2 ** 20;

/** V8 starts a full collection once array buffers have grown by 64 MB. One that is never touched takes no real memory. */
export function promptCollection(): void {
  try {
    new ArrayBuffer(128 * MEGABYTE);
  } catch {
    // V8 has collected all that it can before it refuses.
  }
}

/** V8 lets garbage grow to several times the live objects. This holds it to a part of a query's budget. */
export class GarbageWatch {
  readonly #allowance: number;
  /** The least use of the heap since the last prompt, which is about what is alive. */
  #least = Infinity;
  #given = 0;

  constructor(budget: number) {
    this.#allowance = Math.max(budget / 2, 48 * MEGABYTE);
  }

  /** Hears of buffers that were given to a stream's reader, which soon drops them. */
  gave(bytes: number): void {
    this.#given += bytes;
    if (this.#given < this.#allowance / 4) return;
    this.#given = 0;
    promptCollection();
  }

  check(): void {
    const used = host.heapUsed?.() ?? 0;
    this.#least = Math.min(this.#least, used);
    // Where the application has a large heap of its own, collections cost more and have to be rarer.
    if (used - this.#least < Math.max(this.#allowance, this.#least / 2)) return;
    this.#least = used;
    promptCollection();
  }
}
