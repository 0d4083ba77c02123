import type { Steps } from '../../runtime/engine/driver.js';
import { appendRows, clearRows, gatherRows, type RowStore, type StoredRows } from '../../runtime/engine/row-store.js';
import { type CompareRows, sortRows } from '../../runtime/engine/sort.js';
import { bytesOf, type Chunk, SpillFile } from './spill-file.js';

/** A merge holds up to one chunk of every run, so this is about how many runs it can take in one pass. */
const CHUNKS_PER_SHARE = 128;
const LEAST_CHUNK_BYTES = 2048;

/** An external sort. Sorted runs go to a file in chunks, which come back in the order of their first rows. */
export class SortedRuns {
  readonly store: RowStore;
  isFilling = true;
  /** How many rows at the start of the store's index may be given. */
  ready = 0;
  readonly #order: readonly [words: number, compare?: CompareRows];
  readonly #share: number;
  readonly #file = new SpillFile();
  #chunks: { readonly chunk: Chunk; readonly first: StoredRows }[] = [];
  #isDone = false;

  constructor(store: RowStore, share: number, words: number, compare?: CompareRows) {
    this.store = store;
    this.#share = share;
    this.#order = [words, compare];
  }

  *spill(): Steps {
    const { store } = this;
    yield* sortRows(store, ...this.#order);
    const rowBytes = Math.max(bytesOf(store) / store.count, 1);
    const rows = Math.ceil(Math.max(this.#share / CHUNKS_PER_SHARE, LEAST_CHUNK_BYTES) / rowBytes);
    for (let start = 0; start < store.count; start += rows) {
      const order = store.index.subarray(start, start + rows);
      this.#chunks.push({
        chunk: this.#file.write(gatherRows(store, order)),
        first: gatherRows(store, order.subarray(0, 1)),
      });
      yield;
    }
    clearRows(store);
  }

  /** Makes the next rows ready, and tells whether there are any. */
  *next(): Steps<boolean> {
    const { store } = this;
    if (this.#isDone) return false;
    if (this.isFilling) {
      this.isFilling = false;
      if (this.#chunks.length > 0) yield* this.#orderChunks();
    } else {
      // The row at `ready` was only a marker: it comes again with its chunk.
      const left = gatherRows(store, store.index.subarray(this.ready + 1, store.count));
      clearRows(store);
      appendRows(store, left);
      // With very many runs too much is left waiting. It goes back as one run, in the place of many.
      if (bytesOf(store) > this.#share) yield* this.#orderChunks();
    }
    for (let bytes = 0; bytes < this.#share / 2 && this.#chunks.length > 0; ) {
      const { chunk } = this.#chunks.pop() as { chunk: Chunk };
      appendRows(store, chunk.read());
      bytes += chunk.bytes;
      yield;
    }
    // No row still in the file comes before the first row of the next chunk.
    const following = this.#chunks.at(-1);
    if (following) appendRows(store, following.first);
    yield* sortRows(store, ...this.#order);
    this.ready = following ? store.index.indexOf(store.count - 1) : store.count;
    this.#isDone = !following;
    return true;
  }

  *#orderChunks(): Steps {
    const { store } = this;
    yield* this.spill();
    for (const { first } of this.#chunks) appendRows(store, first);
    yield* sortRows(store, ...this.#order);
    this.#chunks = Array.from(store.index, (chunk) => this.#chunks[chunk]).reverse();
    clearRows(store);
  }

  close(): void {
    this.#file.close();
  }
}
