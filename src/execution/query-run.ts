import { host } from '#host';
import type { MemorySource } from '../plan/table-source.js';
import type { Batch } from '../runtime/column.js';
import type { PassedRows, Pipeline, Run, Steps, Task } from '../runtime/engine/driver.js';
import { runMorsels } from '../runtime/engine/driver.js';
import type { RowStore } from '../runtime/engine/row-store.js';
import { clearRows, emptyRows } from '../runtime/engine/row-store.js';
import type { WantedColumns } from '../runtime/engine/scan-hints.js';
import { QueryError } from '../runtime/errors.js';
import { InPlaceTable } from '../storage/in-place/in-place-table.js';
import { readInPlace } from '../storage/passed-data.js';
import type { RunOptions } from './compiled-query.js';
import { OpenStreams } from './open-streams.js';
import type { Loaded, Program } from './program.js';
import type { Batching, PackedBatch } from './result-batches.js';
import { packBatches, packedBytes, unpackBatch } from './result-batches.js';
import { ThreadRun } from './thread-run.js';
import { chainOf, runPieces, shareMorsels, shareParts } from './threads/scheduling.js';
import { isWorthSending, noteWait } from './threads/shared-columns.js';
import { scanSlices } from './threads/slice-scan.js';
import { tuning } from './tuning.js';

const WATCH_MILLISECONDS = 20;
/** Under a memory limit, a morsel has one row for this many bytes of it, so that stages stay small too. */
const BYTES_PER_MORSEL_ROW = 8192;
const LEAST_MORSEL_ROWS = 256;
/** A thread is not worth having with less memory than this. */
const LEAST_THREAD_BYTES = 4 * 2 ** 20;
const LARGE_RESULT_VALUES = 1_000_000;

function morselRowsFor(memoryLimit = Infinity): number {
  return Math.min(tuning.morselRows, Math.max(Math.floor(memoryLimit / BYTES_PER_MORSEL_ROW), LEAST_MORSEL_ROWS));
}

/** One run of a program on the calling thread, and the means to drive it a step at a time. */
export class QueryRun extends ThreadRun {
  readonly tables: Run['tables'];
  readonly program: Program;
  readonly options: RunOptions;
  readonly loaded: Loaded;
  readonly result: RowStore;
  readonly streams: OpenStreams | undefined;
  /** Present if the result is wanted in batches. */
  batching: Batching | undefined;
  /** Batches of the result that threads have made. They come before the rows in `result`. */
  readonly finished: Batch[] = [];
  /** The result's rows are held while they are not in order yet. */
  isResultHeld = false;
  isInJob = false;
  isStreamed = false;
  /** When the event loop last had a turn. */
  lastTurn: number;
  /** The module's steps, and those that each of these waits for. */
  readonly #steps: Steps[] = [];
  #batchedRows = 0;
  /** A source still owes a batch, and will close only after giving it. */
  #isAbandoned = false;
  /** The workers do without a column that the query reads, and so sit it out. */
  readonly #lacksInputs: boolean;

  constructor(program: Program, options: RunOptions, mayWait: boolean) {
    const loaded = program.acquire();
    super(loaded, options.parameters, Date.now(), morselRowsFor(options.memoryLimit));
    this.lastTurn = this.startTime;
    this.program = program;
    this.options = options;
    this.tables = options.tables;
    this.loaded = loaded;
    loaded.memory.limit = options.memoryLimit;
    this.result = loaded.instance.result;
    const { costlyInputs } = program;
    const workers = (options.threads ?? tuning.threads) - 1;
    this.#lacksInputs = costlyInputs.length > 0 && !costlyInputs.every((column) => isWorthSending(column, workers));
    const { streams } = program.generated.parts;
    this.streams = streams.length > 0 ? new OpenStreams(streams, options, mayWait) : undefined;
  }

  get threads(): number {
    const { threads = tuning.threads, memoryLimit } = this.options;
    if (this.#lacksInputs) return 1;
    if (memoryLimit === undefined) return threads;
    if (host.scratch?.isShared === false) return 1;
    return tuning.awaitsWorkers ? threads : Math.min(threads, Math.ceil(memoryLimit / LEAST_THREAD_BYTES));
  }

  /** Whether the result's batches are better made on all threads than on this one. A writer has other work for them. */
  get hasLargeResult(): boolean {
    if (!this.batching || this.options.forWriter) return false;
    const values = Math.max(this.#batchedRows, this.program.resultRows) * this.program.shape.columns.length;
    return values > LARGE_RESULT_VALUES || tuning.allTablesLarge;
  }

  override scan(pipeline: Pipeline, end: number, _run?: Run, start = 0): Steps {
    const steps = shareMorsels(pipeline, start, end, this) ?? runMorsels(pipeline, end, this, start);
    if (this.isInJob) return steps;
    const all = pipeline.stage ? this.#freeingStages(pipeline, steps) : steps;
    return end - start > this.morselRows ? this.aside(all) : all;
  }

  scanStream(pipeline: Pipeline, stream: number, wanted?: WantedColumns): Steps {
    return this.aside(this.#freeingStages(pipeline, this.#scanStream(pipeline, stream, wanted)));
  }

  /** Has `advance` take these steps. If each went through the callers, V8 would spend a core on optimizing all of those. */
  *aside(steps: Steps): Steps {
    this.#steps.push(steps);
    yield;
  }

  *#scanStream(pipeline: Pipeline, stream: number, wanted: WantedColumns | undefined): Steps {
    const request = (this.streams as OpenStreams).request(stream, pipeline, wanted);
    const { source } = this.program.generated.parts.streams[stream].scan;
    if (source instanceof InPlaceTable)
      yield* scanSlices(pipeline, stream, source.open(request, this.morselRows, this.tables), this);
    else if (!(yield* shareParts(pipeline, stream, request, this)))
      yield* this.scanBatches(pipeline, stream, this.streams as OpenStreams);
  }

  *#freeingStages(pipeline: Pipeline, steps: Steps): Steps {
    yield* steps;
    for (const { stage } of chainOf(pipeline)) if (stage && !stage.isHeld) clearRows(stage);
  }

  eachPiece(task: Task): Steps {
    return this.hasPages(task.source) ? runPieces(task, this) : task.run(this, { rowsBefore: 0 });
  }

  holdsProbes({ source, probes }: Task): boolean {
    if (!probes || !this.hasPages(source)) return false;
    this.pagesOf(source)?.flush();
    clearRows(source);
    probes.isHeld = true;
    return true;
  }

  /** Turns the rows in `result` into finished batches. */
  packResult(): void {
    const { result, program } = this;
    for (const batch of packBatches(result, program.shape, this.batching as Batching)) this.#finish(batch);
    emptyRows(result);
  }

  /** Adds a batch to the result, after the rows that are there. */
  giveBatch(batch: PackedBatch): void {
    this.packResult();
    this.#finish(batch);
  }

  #finish(batch: PackedBatch): void {
    const [bytes, onHeap] = packedBytes(batch);
    this.#batchedRows += batch.length;
    if (this.isStreamed) this.garbage?.gave(bytes);
    else this.memory.addResult(bytes, onHeap);
    this.finished.push(unpackBatch(batch, this.program.shape));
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
    const steps = this.#steps;
    if (steps.length === 0) {
      this.instance.begin(this);
      steps.push(this.instance.execute(this));
    }
    while (steps[steps.length - 1].next().done) {
      if (steps.length === 1) return false;
      steps.pop();
    }
    const awaited = this.pause(this.options.memoryLimit !== undefined || this.program.generated.parts.hasCostlyCalls);
    return awaited ? this.#unlessCancelled(awaited) : true;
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
    for (let index = this.#steps.length - 1; index >= 0; index--) this.#steps[index].return();
    if (this.batching) this.program.resultRows = this.#batchedRows;
    if (this.#lacksInputs) noteWait(this.program.costlyInputs, Date.now() - this.startTime);
    this.dropAllPages();
    this.program.release(this.loaded);
    const closing = this.streams?.closeAll();
    return this.#isAbandoned ? undefined : closing;
  }
}
