import { host } from '#host';
import { clearRows, type Memory, type RowStore } from '../runtime/engine/row-store.js';
import { QueryError } from '../runtime/errors.js';
import { bufferSize, ownBuffers, sharedBuffers } from './buffer-pool.js';
import { promptCollection } from './garbage.js';

const NOTHING = new ArrayBuffer(0);
const SAMPLES = 24;
const MEGABYTE = 2 ** 20;
/** Below this, no query needs to ask the host for its limits. */
const ALWAYS_FITS = 16 * MEGABYTE;

/** Buffers that are kept for the next run may take this part of the budget. */
const IDLE_SHARE = 1 / 4;

/** Blocks stay in memory while the run uses less than this part of the budget, which leaves room to read them. */
const BLOCKS_SHARE = 1 / 4;
/** A store that doubles is there three times for a moment, and needs an index, a block and room for its readers. */
const STORE_GROWTH = 6;
/** A piece is loaded, sorted into a copy, and gives rows to a sink. */
const PIECE_GROWTH = 8;
const FULL_HEAP = 0.78;
const STORES_SHARE = 0.7;
/** Positions in a store's text, and in a block, are 32-bit. */
const MOST_STORE_BYTES = 2 ** 30;

/** Pieces differ in size, so a thread plans by its share and fails only this far beyond it. */
const OVERDRAFT = 1.5;

/** What each thread of a job may use: in all, and for blocks that stay in memory. */
export interface Allowance {
  readonly total: number;
  readonly blocks: number;
  /** A worker has a heap of its own, of the same size as the calling thread's. */
  readonly heap: number;
}

let machine: { readonly memory: number; readonly heap: number } | undefined;

export function machineLimits(): NonNullable<typeof machine> {
  machine ??= { memory: host.memoryLimit(), heap: host.heapLimit() };
  return machine;
}

const megabytes = (bytes: number): string => `${Number((bytes / MEGABYTE).toPrecision(4))} MB`;

/** A worker's says so, since its message names only the worker's share. */
export class OutOfMemory extends QueryError {
  constructor(message: string) {
    super('LIMIT', message);
  }
}

const DEEPEST_OBJECT = 8;
/** The objects that are being measured. */
const enclosing: object[] = [];

/** About how many bytes of the JavaScript heap a value holds, beyond the slot that points to it. */
export function heapBytes(value: unknown, isItem = false): number {
  if (typeof value === 'string') return 16 + value.length;
  if (typeof value === 'number') return (value | 0) === value ? 0 : 12;
  if (typeof value === 'bigint') return 24;
  if (typeof value !== 'object' || value === null) return 0;
  if (ArrayBuffer.isView(value)) return 96 + value.byteLength;
  if (Array.isArray(value)) {
    // An array that has been pushed to has room for half as many items again, and for sixteen more.
    const spare = isItem || value.length === 0 ? 0 : 4 * value.length + 128;
    return 32 + spare + arrayBytes(value, 2, true);
  }
  if (value instanceof Map || value instanceof Set)
    return 224 + value.size * (40 + heapBytes(value.values().next().value));
  // A user's state may be a ring or a long chain.
  if (enclosing.length >= DEEPEST_OBJECT || enclosing.includes(value)) return 0;
  enclosing.push(value);
  try {
    return 16 + arrayBytes(Object.values(value), 8);
  } finally {
    enclosing.pop();
  }
}

/**
 * Measures a few of the items, at a stride that does not keep hitting one column of a store. The largest of them stands
 * for itself alone, as it is often the state of one hot key.
 */
export function arrayBytes(items: readonly unknown[], samples = SAMPLES, isNested = false): number {
  const { length } = items;
  const count = Math.min(length, samples);
  let [total, largest] = [0, 0];
  for (let sample = 0; sample < count; sample++) {
    const bytes = heapBytes(
      items[count === length ? sample : Math.floor(((sample * 0.618034 + 0.5) % 1) * length)],
      isNested,
    );
    total += bytes;
    largest = Math.max(largest, bytes);
  }
  if (count === length) return 8 * length + total;
  return (
    8 * length +
    (count < SAMPLES ? (total * length) / count : largest + ((total - largest) * (length - 1)) / (count - 1))
  );
}

/** The allocator of one loaded query. It counts its arrays exactly and its JavaScript objects by sampling. */
export class QueryMemory implements Memory {
  readonly stores: RowStore[] = [];
  /** The current run's limit in bytes, or undefined for the machine's. */
  limit: number | undefined;
  /** Whether the run has written a block to a file. */
  hasSpilled = false;
  #leastHeapUsed = Infinity;
  #droppedBytes = 0;
  #arrayBytes = 0;
  #objectBytes = 0;
  /** The collected result and other threads' blocks, and the part of those and of its own blocks that is on the heap. */
  #otherBytes = 0;
  #otherHeapBytes = 0;
  /** During a job: how far `used` may rise, for the sake of stores and of blocks. */
  #ceiling: Allowance | undefined;
  readonly #buffers: typeof ownBuffers;

  constructor(isShared: boolean) {
    this.#buffers = isShared ? sharedBuffers : ownBuffers;
  }

  get used(): number {
    return this.#arrayBytes + this.#objectBytes + this.#otherBytes;
  }

  get budget(): number {
    return this.limit ?? machineLimits().memory;
  }

  get heapBudget(): number {
    return this.#ceiling?.heap ?? machineLimits().heap;
  }

  get shortage(): string {
    return `The query needs more than its memoryLimit of ${megabytes(this.budget)}`;
  }

  /** Shares what is left between the threads of a job, of which this is one. One thread has all of it again. */
  divide(threads: number): Allowance {
    const { budget, used } = this;
    const allowance = {
      total: (budget - used) / threads,
      blocks: (BLOCKS_SHARE * budget - used) / threads,
      heap: this.heapBudget,
    };
    this.#ceiling =
      threads > 1 ? { ...allowance, total: used + allowance.total, blocks: used + allowance.blocks } : undefined;
    return allowance;
  }

  /** On a worker: takes its share of a job. */
  allow(allowance: Allowance): void {
    this.limit = OVERDRAFT * allowance.total;
    this.#ceiling = host.scratch?.isShared ? allowance : { ...allowance, blocks: Infinity };
  }

  /** How many bytes of rows a store may hold, beside all else that is in use. */
  shareOf({ ints, floats, index, text, objects }: RowStore): number {
    const own = [ints, floats, index, text.array].reduce(
      (total, { buffer }) => total + buffer.byteLength,
      arrayBytes(objects),
    );
    const total = this.#ceiling?.total ?? this.budget;
    const share = Math.max((STORES_SHARE * (total - this.used + own)) / STORE_GROWTH, total / 128);
    return Math.min(share, objects.length > 0 ? this.heapBudget / STORE_GROWTH : MOST_STORE_BYTES);
  }

  /** How many bytes of pages each of so many threads may load at once. */
  pieceBytes(threads: number): number {
    const room = Math.min(Math.max(this.budget - this.used, this.budget / 4), 2 * this.heapBudget);
    return Math.min(room / (PIECE_GROWTH * threads), MOST_STORE_BYTES);
  }

  /** Whether a block, whose buffer is counted already, can stay in memory with objects of this size. */
  hasRoomForBlock(onHeap: number): boolean {
    const fitsHeap = onHeap === 0 || this.#otherHeapBytes + onHeap < BLOCKS_SHARE * this.heapBudget;
    return fitsHeap && this.used + onHeap < (this.#ceiling?.blocks ?? BLOCKS_SHARE * this.budget);
  }

  addBlocks(bytes: number, onHeap: number): void {
    this.#otherBytes += bytes + onHeap;
    this.#otherHeapBytes += onHeap;
  }

  /** Stops counting buffers that another thread is to read, and gives what frees them afterwards. */
  lend(buffers: readonly ArrayBufferLike[]): () => void {
    for (const { byteLength } of buffers) this.#arrayBytes -= byteLength;
    return () => {
      for (const buffer of buffers) this.#keep(buffer);
    };
  }

  #keep(buffer: ArrayBufferLike): void {
    if (buffer.byteLength === 0) return;
    const isSmall = buffer.byteLength < MEGABYTE && !machine && this.limit === undefined;
    this.#droppedBytes += this.#buffers.give(
      buffer,
      isSmall ? ALWAYS_FITS : Math.max(this.budget * IDLE_SHARE, ALWAYS_FITS),
    );
    // V8 does not count shared memory, so it would be in no hurry to free any.
    if (this.#droppedBytes < Math.max(ALWAYS_FITS, (this.limit ?? Infinity) * IDLE_SHARE)) return;
    this.#droppedBytes = 0;
    promptCollection();
  }

  allocate(bytes: number): ArrayBufferLike {
    if (bytes === 0) return NOTHING;
    const size = bufferSize(bytes);
    this.#require(size);
    const buffer = this.#buffers.take(size);
    this.#arrayBytes += size;
    return buffer;
  }

  release(buffer: ArrayBufferLike): void {
    this.#arrayBytes -= buffer.byteLength;
    this.#keep(buffer);
  }

  /** Counts rows that the caller is collecting. */
  addResult(bytes: number, onHeap: number): void {
    this.addBlocks(bytes, onHeap);
    this.#require(0);
  }

  /** Takes the measure of the stores' objects again. */
  measure(): void {
    let total = 0;
    for (const { objects } of this.stores) if (objects.length > 0) total += arrayBytes(objects);
    this.#objectBytes = total;
    this.#require(0);
  }

  /**
   * Samples can miss one huge value, so a long run also looks at the heap itself. V8 collects by the time that garbage
   * has filled half of what was free, so a heap that is this full is mostly alive.
   */
  watchHeap(): void {
    if (this.#objectBytes + this.#otherHeapBytes === 0 || !host.heapUsed || !host.oldHeapUsed) return;
    const [used, size] = [host.heapUsed(), 2 * this.heapBudget];
    this.#leastHeapUsed = Math.min(this.#leastHeapUsed, used);
    const isCause = used - this.#leastHeapUsed > size / 4;
    if (isCause && used > FULL_HEAP * size && host.oldHeapUsed() > FULL_HEAP * size) this.#failForHeap();
  }

  #failForHeap(): never {
    throw new OutOfMemory(`The query needs more than its share of the JavaScript heap, ${megabytes(this.heapBudget)}`);
  }

  #require(more: number): void {
    const wanted = this.used + more;
    if (wanted <= Math.min(this.limit ?? Infinity, ALWAYS_FITS)) return;
    if (wanted > this.budget) throw new OutOfMemory(this.shortage);
    if (this.#objectBytes + this.#otherHeapBytes > this.heapBudget) this.#failForHeap();
  }

  /** Empties every store, for the next run. */
  clear(): void {
    for (const store of this.stores) {
      clearRows(store);
      store.isHeld = false;
      store.pages = undefined;
      store.sequence = store.forgotten = store.lookups = 0;
    }
    this.#objectBytes = this.#otherBytes = this.#otherHeapBytes = 0;
    this.hasSpilled = false;
    this.#leastHeapUsed = Infinity;
  }
}
