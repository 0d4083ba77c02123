import type { Batch, Column } from '../column.js';
import type { Value } from '../value.js';
import type { Memory, RowStore, StoredRows } from './row-store.js';

export interface Pipeline {
  /** Works on rows `start` to `end` of its source and gives the row that it reached: it may pause early. */
  run(start: number, end: number): number;
  /** A stage that it fills, and the pipeline that empties it after each morsel. */
  readonly stage?: RowStore;
  readonly next?: Pipeline;
  /** Set once a LIMIT in it has all its rows. */
  done: boolean;
  /** Present if one row may take long or make a huge value: how many rows to try next. It follows the clock. */
  pace?: number;
  /** Present if it loops over many rows: how many more it takes in slices. */
  coldRows?: number;
  /** The turns that its inner loops have made since it last paused. */
  work: number;
  /** Present if several threads may run it. */
  readonly sharing?: Sharing;
}

export interface Sharing {
  /** The finished stores that the pipeline and those after its stage read. */
  readonly reads: readonly RowStore[];
  /** Where its rows end up. Each thread fills its own. */
  readonly sink: RowStore;
  /** Takes in another thread's sink. Without it, the threads' rows are put together in the order of their morsels. */
  readonly merge?: (other: StoredRows) => void;
}

/** A query hands control to its host after each morsel, and with a stream's number when it wants the next batch. */
export type Steps<Result = void> = Generator<number | undefined, Result, Batch | undefined>;

/** A table that was passed to a run: row objects, or else columns. */
export interface PassedRows {
  readonly length: number;
  readonly rows: readonly object[] | undefined;
  readonly columns: readonly Column[];
}

export interface Run {
  readonly parameters?: Readonly<Record<string, Value>>;
  readonly tables?: Readonly<Record<string, unknown>>;
  readonly startTime: number;
  readonly morselRows: number;
  /** Runs a pipeline over `count` rows: `runMorsels`, or the host's way with threads. */
  scan(pipeline: Pipeline, count: number, run: Run): Steps;
  /** Runs a pipeline over a stream: `runBatches`, or the host's way with threads. */
  scanStream?(pipeline: Pipeline, stream: number, run: Run): Steps;
  /** The registered rows of a table that was not passed. */
  registered?(table: number): PassedRows | undefined;
}

/** What a generated module's factory is given. */
export interface Inputs {
  readonly memory: Memory;
  /** The stored columns that the code is specialized to. */
  readonly columns?: readonly Column[];
  /** Users' functions, by name. */
  readonly externals?: Readonly<Record<string, unknown>>;
  /** With EXPLAIN ANALYZE: the rows that each operator gave. */
  readonly counts?: Float64Array;
}

export interface RowOptions {
  readonly int64?: 'number' | 'bigint';
  readonly decimal?: 'number' | 'string';
}

/** What a generated module's factory gives. It serves one run at a time. */
export interface Instance {
  /** Takes in a run's parameters and tables. */
  begin(run: Run): void;
  execute(run: Run): Steps;
  /** The result rows that the host has not taken yet. It takes them by setting `count` to zero. */
  readonly result: RowStore;
  /** Appends those rows as objects. */
  toRows(rows: Record<string, unknown>[], options: RowOptions): void;
  readonly pipelines: readonly Pipeline[];
  /** The current batch of each stream. */
  readonly batches?: (Batch | undefined)[];
}

/** No morsel is longer. Selection vectors have this length. */
export const MORSEL_ROWS = 16384;

export function isDone(pipeline: Pipeline | undefined): boolean {
  return pipeline !== undefined && (pipeline.done || isDone(pipeline.next));
}

/**
 * V8 compiles a function a second time, to enter it in mid-loop, if it grows hot within one long call. That code knows
 * none of the closure's constants, and the pipeline can be stuck in it for good. Short calls seldom lead to it.
 */
const SLICE_ROWS = 512;
/**
 * If its whole-function code is thrown away later, the pipeline falls back on the mid-loop code, in which V8 counts
 * nothing towards compiling it again. Calls without rows do count, and cost next to nothing once it is compiled.
 */
const EMPTY_CALLS = 8;

function runMorsel(pipeline: Pipeline, start: number, end: number): number {
  pipeline.work = 0;
  if (pipeline.coldRows === 0) for (let call = 0; call < EMPTY_CALLS; call++) pipeline.run(start, start);
  let row = start;
  for (let to = row; row === to && row < end && !pipeline.done; row = pipeline.run(row, to)) {
    to = pipeline.coldRows ? Math.min(end, row + SLICE_ROWS) : end;
    pipeline.coldRows &&= Math.max(0, pipeline.coldRows - (to - row));
  }
  return row;
}

export function* runMorsels(pipeline: Pipeline, end: number, run: Run, start = 0): Steps {
  const { stage, next } = pipeline;
  for (let row = start; row < end && !isDone(pipeline); ) {
    const { pace } = pipeline;
    const began = pace && Date.now();
    row = runMorsel(pipeline, row, Math.min(end, row + Math.min(pace ?? Infinity, run.morselRows)));
    if (pace && began) pipeline.pace = Date.now() - began > 8 ? (pace + 1) >> 1 : Math.min(2 * pace, MORSEL_ROWS);
    if (stage) {
      yield* runMorsels(next as Pipeline, stage.count, run);
      stage.count = 0;
    }
    yield;
  }
}

/** The host puts each batch in the instance's `batches` before it resumes. Asking with `~stream` closes the stream. */
export function* runBatches(pipeline: Pipeline, stream: number, run: Run): Steps {
  while (!isDone(pipeline)) {
    const batch = yield stream;
    if (!batch) break;
    yield* runMorsels(pipeline, batch.length, run);
  }
  yield ~stream;
}
