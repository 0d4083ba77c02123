import { host } from '#host';
import { clearRows, type Memory, type RowStore } from '../runtime/engine/row-store.js';
import { QueryError } from '../runtime/errors.js';
import { bufferSize, ownBuffers, sharedBuffers } from './buffer-pool.js';

const NOTHING = new ArrayBuffer(0);
const SAMPLES = 24;
const MEGABYTE = 2 ** 20;
/** Below this, no query needs to ask the host for its limits. */
const ALWAYS_FITS = 16 * MEGABYTE;

/** Buffers that are kept for the next run may take this part of the budget. */
const IDLE_SHARE = 1 / 4;

let machine: { readonly memory: number; readonly heap: number } | undefined;

function machineLimits(): NonNullable<typeof machine> {
  machine ??= { memory: host.memoryLimit(), heap: host.heapLimit() };
  return machine;
}

const megabytes = (bytes: number): string => `${Number((bytes / MEGABYTE).toPrecision(4))} MB`;

/** The one kind of LIMIT error that spilling to files may avoid. */
export class OutOfMemory extends QueryError {
  constructor(message: string) {
    super('LIMIT', message);
  }
}

/** About how many bytes of the JavaScript heap a value holds, beyond the slot that points to it. */
export function heapBytes(value: unknown): number {
  if (typeof value === 'string') return 16 + value.length;
  if (typeof value === 'number') return (value | 0) === value ? 0 : 12;
  if (typeof value === 'bigint') return 24;
  if (typeof value !== 'object' || value === null) return 0;
  if (ArrayBuffer.isView(value)) return 96 + value.byteLength;
  if (Array.isArray(value)) return 32 + arrayBytes(value, 2);
  if (value instanceof Map || value instanceof Set)
    return 160 + value.size * (40 + heapBytes(value.values().next().value));
  return 16 + arrayBytes(Object.values(value), 8);
}

/** Measures a few of the items, at a stride that does not keep hitting one column of a store. */
export function arrayBytes(items: readonly unknown[], samples = SAMPLES): number {
  const count = Math.min(items.length, samples);
  let total = 0;
  for (let sample = 0; sample < count; sample++) {
    total += heapBytes(
      items[count === items.length ? sample : Math.floor(((sample * 0.618034 + 0.5) % 1) * items.length)],
    );
  }
  return count === 0 ? 0 : items.length * (8 + total / count);
}

/** The allocator of one loaded query. It counts its arrays exactly and its JavaScript objects by sampling. */
export class QueryMemory implements Memory {
  readonly stores: RowStore[] = [];
  /** The current run's limit in bytes, or undefined for the machine's. */
  limit: number | undefined;
  arrayBytes = 0;
  #objectBytes = 0;
  #resultBytes = 0;
  #resultHeapBytes = 0;
  readonly #buffers: typeof ownBuffers;

  constructor(isShared: boolean) {
    this.#buffers = isShared ? sharedBuffers : ownBuffers;
  }

  get used(): number {
    return this.arrayBytes + this.#objectBytes + this.#resultBytes;
  }

  get budget(): number {
    return this.limit ?? machineLimits().memory;
  }

  get heapBudget(): number {
    return machineLimits().heap;
  }

  get shortage(): string {
    return `The query needs more than its memoryLimit of ${megabytes(this.budget)}`;
  }

  /** Whether it is mostly the collected result that takes the memory, which no spilling can mend. */
  get isMostlyResult(): boolean {
    return 2 * this.#resultBytes > this.used;
  }

  allocate(bytes: number): ArrayBufferLike {
    if (bytes === 0) return NOTHING;
    const size = bufferSize(bytes);
    this.#require(size);
    const buffer = this.#buffers.take(size);
    this.arrayBytes += size;
    return buffer;
  }

  release(buffer: ArrayBufferLike): void {
    if (buffer.byteLength === 0) return;
    this.arrayBytes -= buffer.byteLength;
    this.#buffers.give(buffer, buffer.byteLength < MEGABYTE && !machine ? ALWAYS_FITS : this.budget * IDLE_SHARE);
  }

  /** Counts rows that the caller is collecting. */
  addResult(bytes: number, onHeap: number): void {
    this.#resultBytes += bytes + onHeap;
    this.#resultHeapBytes += onHeap;
    this.#require(0);
  }

  /** Takes the measure of the stores' objects again. */
  measure(): void {
    let total = 0;
    for (const { objects } of this.stores) if (objects.length > 0) total += arrayBytes(objects);
    this.#objectBytes = total;
    this.#require(0);
  }

  #require(more: number): void {
    const wanted = this.used + more;
    if (wanted <= Math.min(this.limit ?? Infinity, ALWAYS_FITS)) return;
    if (wanted > this.budget) throw new OutOfMemory(this.shortage);
    if (this.#objectBytes + this.#resultHeapBytes > this.heapBudget) {
      throw new OutOfMemory(
        `The query needs more than its share of the JavaScript heap, ${megabytes(this.heapBudget)}`,
      );
    }
  }

  /** Empties every store, for the next run. */
  clear(): void {
    for (const store of this.stores) clearRows(store);
    this.#objectBytes = this.#resultBytes = this.#resultHeapBytes = 0;
  }
}
