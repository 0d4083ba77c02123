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
const WORTH_DEALING = 1 / 8;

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

  constructor(store: RowStore, paging: Paging, memory: QueryMemory) {
    this.store = store;
    this.paging = paging;
    this.#memory = memory;
    this.filling = new BlockSet(memory);
  }

  get hasBlocks(): boolean {
    return this.filling.blocks.length > 0;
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
      case 'list':
        return this.hasBlocks;
      default:
        return true;
    }
  }

  /** How many bytes of rows the store holds before they leave it. */
  get limit(): number {
    if (tuning.pagesEarly) return tuning.blockBytes;
    const share = this.#memory.shareOf(this.store);
    return this.#isEager ? Math.min(tuning.blockBytes, share) : share;
  }

  /** Moves the rows out if they are too many, and tells whether it did. */
  relieve(): boolean {
    if (storedBytes(this.store) < this.limit) return false;
    this.flush();
    return true;
  }

  /** At the end of a thread's part in a job. */
  finishJob(): void {
    const isLarge = this.#isEager && storedBytes(this.store) >= WORTH_DEALING * this.limit;
    if (this.hasBlocks || isLarge) this.flush();
  }

  flush(): void {
    const { store, paging } = this;
    if (store.count === 0) return;
    const partitions = paging.kind === 'sort' || paging.kind === 'list' ? 1 : tuning.partitions;
    this.filling.add(partitionRows(store, store, byHash(partitions, 0), 0));
    // Arrays that grew for as long as memory allowed are too large for what follows.
    if (storedBytes(store) > 2 * this.limit) clearRows(store);
    store.expected = 0;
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
