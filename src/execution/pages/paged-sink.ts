import type { Paging } from '../../runtime/engine/driver.js';
import type { RowStore } from '../../runtime/engine/row-store.js';
import { clearRows, emptyRows } from '../../runtime/engine/row-store.js';
import { MOST_TOP_ROWS } from '../../runtime/engine/sort.js';
import type { QueryMemory } from '../query-memory.js';
import { arrayBytes } from '../query-memory.js';
import { tuning } from '../tuning.js';
import { BlockSet } from './block-set.js';
import { byHash, partitionRows } from './partitioning.js';

/** A thread's last rows go to pages if they are this part of a block, since dealing them is work that threads share. */
const WORTH_DEALING = 1 / 2;

/** What the processor's own cache holds of a hash table, as a part of a block. */
export const CACHED_PART = 1 / 8;
/** A table that adds a group for more of its searches than this gains little from being larger than the cache. */
const MOST_MISSES = 0.25;

export function storedBytes({ count, intWidth, floatWidth, textLength, objects }: RowStore): number {
  return count * (4 * intWidth + 8 * floatWidth) + textLength + arrayBytes(objects);
}

/** One thread's side of a store that may be paged: it decides when the rows leave the store, and keeps the blocks. */
export class PagedSink {
  readonly store: RowStore;
  readonly paging: Paging;
  /** Where the next block goes. */
  filling: BlockSet;
  readonly #memory: QueryMemory;
  /** Earlier sets, whose partitions are being read or split. */
  readonly #taken: BlockSet[] = [];

  /** For groups: how many there were after the last morsel, and the size of the forgotten ones. */
  #lastCount = 0;
  #forgottenBytes = 0;

  constructor(store: RowStore, paging: Paging, memory: QueryMemory) {
    this.store = store;
    this.paging = paging;
    this.#memory = memory;
    this.filling = new BlockSet(memory);
  }

  /** Whether the rows have to be read through pages. */
  get isPaged(): boolean {
    return this.filling.blocks.length > 0 || (this.store.forgotten ?? 0) > 0;
  }

  /** Whether paging is for the cache and the threads, and not only a way to stay within memory. */
  get #isEager(): boolean {
    const { paging } = this;
    switch (paging.kind) {
      case 'groups':
        return !paging.staysWhole && this.store.objectWidth === 0;
      case 'sort':
        return paging.bounds()[1] > MOST_TOP_ROWS;
      case 'build':
        return paging.isEager || this.isPaged;
      case 'list':
        return this.isPaged;
      default:
        return true;
    }
  }

  /** How many bytes of rows the store holds before they leave it. */
  get limit(): number {
    if (tuning.pagesEarly) return tuning.blockBytes;
    const share = this.#memory.shareOf(this.store);
    const part = this.paging.kind === 'build' && !this.isPaged ? 2 * CACHED_PART : 1;
    return this.#isEager ? Math.min(part * tuning.blockBytes, share) : share;
  }

  /** Moves the rows out if they are too many, and tells whether it did. */
  relieve(): boolean {
    const bytes = storedBytes(this.store);
    const isFull = bytes >= this.limit;
    if (isFull) this.flush();
    else if (this.paging.kind === 'groups' && this.#isEager) this.#keepInCache(bytes);
    return isFull;
  }

  /** Lets a table that keeps meeting new keys forget the old ones. Their rows stay, and are merged by way of the pages. */
  #keepInCache(bytes: number): void {
    const { store } = this;
    const [added, lookups] = [store.count - this.#lastCount, store.lookups ?? 0];
    this.#lastCount = store.count;
    store.lookups = 0;
    const indexed = bytes - this.#forgottenBytes + 8 * (store.count - (store.forgotten ?? 0));
    if (lookups === 0 || added <= MOST_MISSES * lookups || indexed < CACHED_PART * tuning.blockBytes) return;
    this.#forgottenBytes = bytes;
    Object.assign(store, { forgotten: store.count, isIndexed: false, expected: 0 });
  }

  /** At the end of a thread's part in a job. */
  finishJob(): void {
    const isLarge =
      this.#isEager && this.paging.kind !== 'build' && storedBytes(this.store) >= WORTH_DEALING * this.limit;
    if (this.isPaged || isLarge) this.flush();
  }

  flush(): void {
    const { store, paging } = this;
    if (store.count === 0) return;
    const partitions = paging.kind === 'sort' || paging.kind === 'list' ? 1 : tuning.partitions;
    this.filling.add(partitionRows(store, store, byHash(partitions, 0), 0));
    // Arrays that grew for as long as memory allowed are too large for what follows.
    if (storedBytes(store) > 2 * this.limit) clearRows(store);
    store.expected = store.forgotten = store.lookups = this.#lastCount = this.#forgottenBytes = 0;
    emptyRows(store);
  }

  /** The blocks so far. They live until they, or the sink, are freed. */
  take(): BlockSet {
    const taken = this.filling;
    this.#taken.push(taken);
    this.filling = new BlockSet(this.#memory);
    return taken;
  }

  free(): void {
    for (const set of [this.filling, ...this.#taken.splice(0)]) set.free();
  }
}
