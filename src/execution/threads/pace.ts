/** The pace is judged by the quickest of so many pieces, since V8 is slow on the first few. */
const JUDGED_PIECES = 4;
/** A worker has to load code that it has not seen, and V8 has to optimize it again. */
const [WARM_MILLISECONDS, COLD_MILLISECONDS] = [15, 50];
/** V8 takes about this long to optimize a pipeline. */
const WARMING_MILLISECONDS = 12;

/** Watches a scan that starts on the calling thread alone, to tell when the rest of it is worth the workers. */
export class Pace {
  /** Of the quickest of the latest pieces. */
  milliseconds = Infinity;
  readonly #isCold: boolean;
  readonly #began = performance.now();
  #last = this.#began;
  #quickest = Infinity;
  #pieces = 0;

  constructor(isCold: boolean) {
    this.#isCold = isCold;
  }

  /** To be called after each piece. */
  isWorthSharing(piecesLeft: number): boolean {
    const now = performance.now();
    this.#quickest = Math.min(this.#quickest, now - this.#last);
    this.#last = now;
    if (++this.#pieces % JUDGED_PIECES !== 0) return false;
    [this.milliseconds, this.#quickest] = [this.#quickest, Infinity];
    if (this.#isCold && now - this.#began < WARMING_MILLISECONDS) return false;
    return this.milliseconds * piecesLeft > (this.#isCold ? COLD_MILLISECONDS : WARM_MILLISECONDS);
  }
}
