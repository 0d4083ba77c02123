import type { MemorySource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import {
  type PassedRows,
  type Pipeline,
  type Run,
  runBatches,
  runMorsels,
  type Steps,
} from '../runtime/engine/driver.js';
import type { RowStore } from '../runtime/engine/row-store.js';
import { QueryError } from '../runtime/errors.js';
import { readInPlace } from '../storage/passed-data.js';
import type { RunOptions } from './compiled-query.js';
import { GarbageWatch } from './garbage.js';
import { OpenStreams } from './open-streams.js';
import type { Loaded, Program } from './program.js';
import { Spiller } from './spill/spiller.js';
import { parallelFileScan, parallelScan } from './threads/parallel-scan.js';
import { tuning } from './tuning.js';

/** Objects are measured at every so many pauses, which a small query never reaches. */
const PAUSES_PER_MEASURE = 4;
const WATCH_MILLISECONDS = 20;

/** One run of a program: what its code sees as `run`, and the means to drive it a step at a time. */
export class QueryRun implements Run {
  readonly parameters: Run['parameters'];
  readonly tables: Run['tables'];
  readonly startTime: number;
  readonly morselRows = tuning.morselRows;
  readonly program: Program;
  readonly options: RunOptions;
  readonly loaded: Loaded;
  readonly result: RowStore;
  /** The result's rows are `held` while they are not in order yet, and `lent` if they must be taken at once. */
  resultState: 'own' | 'held' | 'lent' = 'own';
  /** When the event loop last had a turn. */
  lastTurn: number;
  isStreamed = false;
  readonly spill: Spiller | undefined;
  readonly #garbage: GarbageWatch | undefined;
  readonly #streams: OpenStreams | undefined;
  #steps: Steps | undefined;
  #batch: Batch | undefined;
  #awaited: Promise<true> | undefined;
  #pauses = 0;
  /** A source still owes a batch, and will close only after giving it. */
  #isAbandoned = false;

  constructor(program: Program, options: RunOptions, mayWait: boolean, startTime = Date.now()) {
    this.startTime = this.lastTurn = startTime;
    this.program = program;
    this.options = options;
    this.parameters = options.parameters;
    this.tables = options.tables;
    this.loaded = program.acquire();
    this.loaded.memory.limit = options.memoryLimit;
    this.spill = program.options.spill ? new Spiller(this.loaded.memory) : undefined;
    this.#garbage = this.spill && new GarbageWatch(this.loaded.memory.budget);
    this.result = this.loaded.instance.result;
    const { streams } = program.generated.parts;
    this.#streams = streams.length > 0 ? new OpenStreams(streams, options, mayWait) : undefined;
  }

  scan(pipeline: Pipeline, count: number): Steps {
    if (this.spill) return this.spill.during(runMorsels(pipeline, count, this));
    return parallelScan(pipeline, count, this) ?? runMorsels(pipeline, count, this);
  }

  scanStream(pipeline: Pipeline, stream: number): Steps {
    if (this.spill) return this.spill.during(runBatches(pipeline, stream, this));
    return parallelFileScan(pipeline, stream, this.#streams as OpenStreams, this) ?? runBatches(pipeline, stream, this);
  }

  get threads(): number {
    return this.options.threads ?? tuning.threads;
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

  registered(table: number): PassedRows | undefined {
    const { scan, positions } = this.program.generated.parts.passedTables[table];
    const { kind, name, schema } = scan.source;
    if (this.tables && Object.hasOwn(this.tables, name)) return readInPlace(name, this.tables[name], schema, positions);
    if (kind !== 'memory') return undefined;
    const stored = (scan.source as MemorySource).current();
    return { length: stored.rowCount, rows: undefined, columns: positions.map((position) => stored.column(position)) };
  }

  /** Goes on to the next pause. Gives false at the end, and a promise while a stream is awaited. */
  advance(): boolean | Promise<boolean> {
    this.#checkCancelled();
    const { instance, memory } = this.loaded;
    if (!this.#steps) {
      instance.begin(this);
      this.#steps = instance.execute(this);
    }
    const { done, value: stream } = this.#steps.next(this.#batch);
    if (done) return false;
    const awaited = this.#awaited;
    this.#awaited = undefined;
    if (awaited) return this.#unlessCancelled(awaited);
    if (stream === undefined) {
      const isWatched = this.options.memoryLimit !== undefined || this.program.generated.parts.hasCostlyCalls;
      if (isWatched || ++this.#pauses % PAUSES_PER_MEASURE === 0) memory.measure();
      this.#garbage?.check();
      return true;
    }
    const streams = this.#streams as OpenStreams;
    const batch = stream < 0 ? streams.close(~stream) : streams.next(stream);
    if (!(batch instanceof Promise)) return this.#bind(stream, batch);
    return this.#unlessCancelled(batch).then((arrived) => this.#bind(stream, arrived));
  }

  #bind(stream: number, batch: Batch | undefined): true {
    this.#batch = batch;
    (this.loaded.instance.batches as (Batch | undefined)[])[stream < 0 ? ~stream : stream] = batch;
    return true;
  }

  /** A source may be slow, or never answer. */
  #unlessCancelled<T>(waited: Promise<T>): Promise<T> {
    if (!this.options.signal && this.options.timeout === undefined) return waited;
    return new Promise((resolve, reject) => {
      const watch = setInterval(() => {
        try {
          this.#checkCancelled();
        } catch (error) {
          clearInterval(watch);
          this.#isAbandoned = true;
          reject(error);
        }
      }, WATCH_MILLISECONDS);
      waited.then(resolve, reject).finally(() => clearInterval(watch));
    });
  }

  #checkCancelled(): void {
    const { signal, timeout } = this.options;
    if (signal?.aborted) throw new QueryError('CANCELLED', 'The query was cancelled', { cause: signal.reason });
    if (timeout !== undefined && Date.now() - this.startTime > timeout) {
      throw new QueryError('CANCELLED', `The query timed out after ${timeout} ms`);
    }
  }

  /** Ends the run, wherever it stands. Gives a promise if streams are still closing. */
  finish(): Promise<unknown> | undefined {
    this.#steps?.return();
    this.spill?.close();
    this.program.release(this.loaded);
    const closing = this.#streams?.closeAll();
    return this.#isAbandoned ? undefined : closing;
  }
}
