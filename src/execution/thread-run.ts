import type { Batch } from '../runtime/column.js';
import type { Instance, Pipeline, Run, Steps } from '../runtime/engine/driver.js';
import { isDone, runMorsels } from '../runtime/engine/driver.js';
import type { RowStore } from '../runtime/engine/row-store.js';
import { GarbageWatch } from './garbage.js';
import type { OpenStreams } from './open-streams.js';
import { CACHED_PART, PagedSink, storedBytes } from './pages/paged-sink.js';
import type { QueryMemory } from './query-memory.js';
import type { OrderedOutput } from './threads/ordered-output.js';
import { tuning } from './tuning.js';

/** Objects are measured at every so many pauses, which a small query never reaches. */
const PAUSES_PER_MEASURE = 4;
const UNWATCHED_PAUSES = 24;

/** An instance of a generated module on one thread, with its memory. */
export interface ThreadInstance {
  readonly instance: Instance;
  readonly memory: QueryMemory;
}

/** One thread's part in a run: what generated code sees as `run`, as far as it needs no other thread. */
export class ThreadRun implements Run {
  readonly parameters: Run['parameters'];
  readonly startTime: number;
  readonly morselRows: number;
  readonly instance: Instance;
  readonly memory: QueryMemory;
  /** Present while the thread works on a job whose sink keeps the order of the pieces. */
  output: OrderedOutput | undefined;
  #sinks: Map<RowStore, PagedSink> | undefined;
  protected garbage: GarbageWatch | undefined;
  #awaited: Promise<true> | undefined;
  #pauses = 0;

  constructor(
    { instance, memory }: ThreadInstance,
    parameters: Run['parameters'],
    startTime: number,
    morselRows: number,
  ) {
    this.instance = instance;
    this.memory = memory;
    this.parameters = parameters;
    this.startTime = startTime;
    this.morselRows = morselRows;
  }

  scan(pipeline: Pipeline, end: number, _run?: Run, start?: number): Steps {
    return runMorsels(pipeline, end, this, start);
  }

  /** Runs a pipeline over the batches of a stream, and closes that. */
  *scanBatches(pipeline: Pipeline, stream: number, streams: OpenStreams): Steps {
    while (!isDone(pipeline)) {
      const next = streams.next(stream);
      const batch = next instanceof Promise ? yield* this.wait(next) : next;
      if (!batch) break;
      yield* this.scanBatch(pipeline, stream, batch);
      if (batch.length === 0) yield;
    }
    const closing = streams.close(stream);
    if (closing) yield* this.wait(closing);
  }

  *scanBatch(pipeline: Pipeline, stream: number, batch: Batch): Steps {
    const batches = this.instance.batches as (Batch | undefined)[];
    batches[stream] = batch;
    yield* runMorsels(pipeline, batch.length, this);
    batches[stream] = undefined;
  }

  /** Undefined for a store that is never paged. */
  pagesOf(store: RowStore): PagedSink | undefined {
    const paging = store.sink?.paging;
    if (!paging) return undefined;
    this.#sinks ??= new Map();
    if (!this.#sinks.has(store)) this.#sinks.set(store, new PagedSink(store, paging, this.memory));
    return this.#sinks.get(store);
  }

  hasPages(store: RowStore): boolean {
    return this.#sinks?.get(store)?.isPaged === true;
  }

  /** Below this no sink is paged, so a small query never asks how much memory there is. */
  get #leastPagedBytes(): number {
    return Math.min((CACHED_PART * tuning.blockBytes) / 4, (this.memory.limit ?? Infinity) / 128);
  }

  relieve(store: RowStore): void {
    const output = this.output?.sink === store ? this.output : undefined;
    if (store.sink?.paging && storedBytes(store) >= this.#leastPagedBytes && this.pagesOf(store)?.relieve())
      output?.forget();
    output?.afterMorsel();
  }

  dropPages(store: RowStore): void {
    this.#sinks?.get(store)?.free();
  }

  dropAllPages(): void {
    if (this.#sinks) for (const sink of this.#sinks.values()) sink.free();
  }

  /** Pauses an asynchronous run until a promise has settled. */
  *wait<T>(promise: Promise<T>): Steps<T> {
    let result!: T;
    this.#awaited = promise.then((value) => {
      result = value;
      return true;
    });
    yield;
    return result;
  }

  /** Deals with a pause of the steps, and gives what they wait for, if anything. */
  pause(isWatched: boolean): Promise<true> | undefined {
    const awaited = this.#awaited;
    this.#awaited = undefined;
    if (awaited) return awaited;
    const { memory } = this;
    if (++this.#pauses % PAUSES_PER_MEASURE === 0 || isWatched) memory.measure();
    if (this.#pauses > UNWATCHED_PAUSES) memory.watchHeap();
    if (memory.hasSpilled) this.garbage ??= new GarbageWatch(memory.budget);
    this.garbage?.check();
    return undefined;
  }
}
