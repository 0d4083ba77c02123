import type { Batch, Column } from '../column.js';
import type { Value } from '../value.js';
import type { Memory, RowStore, StoredRows } from './row-store.js';
import { emptyRows } from './row-store.js';
import type { WantedColumns } from './scan-hints.js';
import type { SortOrder } from './sort.js';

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
  readonly runPaced?: typeof runPaced;
  /** Present if it loops over many rows: how many more it takes in slices. */
  coldRows?: number;
  /** How many more turns its inner loops may make before it pauses. */
  work: number;
  /** Where its rows end up, unless it fills a stage. */
  readonly sink?: RowStore;
  /** The finished stores that it reads. Present if several threads may run it. */
  readonly reads?: readonly RowStore[];
  /** True if one row of its source may give many. */
  readonly multiplies?: boolean;
  /** Present if it scans files, of which it wants less and less. */
  wanted?(): WantedColumns;
}

/** How the rows that several threads have put into their own copies of a store come together. */
export interface Sink {
  /** Combines other rows with the store's own. Without it they are appended. */
  readonly merge?: (other: StoredRows & Partial<Pick<RowStore, 'index'>>) => void;
  /** True if they are appended in the order that one thread would give. */
  readonly isOrdered?: boolean;
  /** Present if the rows may leave the store for pages. A task then reads them. */
  readonly paging?: Paging;
}

/**
 * - `groups`, `build`, `rows`: partitioned by the row's first int, which equal keys share.
 *   `staysWhole` keeps a table of groups in one piece for as long as memory allows, as a build side stays unless it `isEager`.
 *   `rows` with an `order` are read through `RowStore.pages` where those of one key do not fit in memory.
 * - `sort`: partitioned by ranges of the order. Only the positions from `skip` up to `fetch` are wanted.
 * - `list`: not partitioned.
 */
export type Paging =
  | { readonly kind: 'groups'; readonly isDirect: boolean; readonly staysWhole: boolean }
  | { readonly kind: 'build'; readonly isEager: boolean }
  | { readonly kind: 'rows'; readonly order?: SortOrder }
  | { readonly kind: 'list' }
  | { readonly kind: 'sort'; readonly order: SortOrder; bounds(): readonly [skip: number, fetch: number] };

/** The steps that an operator takes for each piece of its rows, on whichever thread has loaded that piece. */
export interface Task {
  run(run: Run, piece: TaskPiece): Steps;
  /** Holds the piece while `run` works on it. */
  readonly source: RowStore;
  /** For a join: holds a part of the probe side's rows for that piece. */
  readonly probes?: RowStore;
  /** The pipelines that it runs. The last gives its rows. */
  readonly pipelines: readonly Pipeline[];
  /** The other stores that it fills and reads itself. */
  readonly locals: readonly RowStore[];
}

export interface TaskPiece {
  /** How many rows the earlier pieces of a sort hold. */
  readonly rowsBefore: number;
  /** Loads the next of the probe side's rows, and tells whether there were any. */
  nextProbes?(): boolean;
}

/** A query hands control to its host after each morsel. */
export type Steps<Result = void> = Generator<undefined, Result, undefined>;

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
  /** Runs a pipeline over the rows from `start` up to `end`: `runMorsels`, or the host's way with threads. */
  scan(pipeline: Pipeline, end: number, run: Run, start?: number): Steps;
  // A bundle's code calls none of the rest.
  /** Runs a pipeline over the batches of a stream. */
  scanStream?(pipeline: Pipeline, stream: number, wanted?: WantedColumns): Steps;
  /** Hears that a morsel has added rows to a store, and may move them to pages. */
  relieve?(store: RowStore): void;
  /** Runs a task on its source as it is or, if rows have gone to pages, on each piece of them. */
  eachPiece?(task: Task): Steps;
  /** Whether a join's build side has gone to pages. If so, its probe side will follow. */
  holdsProbes?(task: Task): boolean;
  /** Frees the pages of a list, which may be read many times. */
  dropPages?(store: RowStore): void;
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
  /** The result rows that the host has not taken yet. It takes them by emptying the store. */
  readonly result: RowStore;
  /** Appends those rows as objects. */
  toRows(rows: Record<string, unknown>[], options: RowOptions): void;
  readonly pipelines: readonly Pipeline[];
  readonly tasks?: readonly Task[];
  /** The current batch of each stream. */
  readonly batches?: (Batch | undefined)[];
}

/** No morsel is longer. Selection vectors have this length. */
export const MORSEL_ROWS = 16384;

/** Gives all pipelines one hidden class, so that V8 keeps the driver's optimized code from query to query. */
export function createPipeline(fields: Pipeline): Pipeline {
  const { run, stage, next, done, pace, runPaced, coldRows, work, sink, reads, multiplies, wanted } = fields;
  return { run, stage, next, done, pace, runPaced, coldRows, work, sink, reads, multiplies, wanted };
}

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
  if (pipeline.coldRows === 0) for (let call = 0; call < EMPTY_CALLS; call++) pipeline.run(start, start);
  let row = start;
  for (let to = row; row === to && row < end && !pipeline.done; row = pipeline.run(row, to)) {
    to = pipeline.coldRows ? Math.min(end, row + SLICE_ROWS) : end;
    pipeline.coldRows &&= Math.max(0, pipeline.coldRows - (to - row));
  }
  return row;
}

/** Takes `pace` rows of the morsel, and sets it so that the next call takes about 8 ms. */
export function runPaced(pipeline: Pipeline, start: number, end: number): number {
  const [pace, began] = [pipeline.pace as number, Date.now()];
  const row = runMorsel(pipeline, start, Math.min(end, start + pace));
  pipeline.pace = Date.now() - began > 8 ? (pace + 1) >> 1 : Math.min(2 * pace, MORSEL_ROWS);
  return row;
}

export function* runMorsels(pipeline: Pipeline, end: number, run: Run, start = 0): Steps {
  const { stage, next } = pipeline;
  for (let row = start; row < end && !isDone(pipeline); ) {
    pipeline.work = 4 * run.morselRows;
    row = (pipeline.runPaced ?? runMorsel)(pipeline, row, Math.min(end, row + run.morselRows));
    const filled = stage ?? pipeline.sink;
    if (stage && !stage.isHeld) {
      yield* runMorsels(next as Pipeline, stage.count, run);
      emptyRows(stage);
    } else if (filled) run.relieve?.(filled);
    yield;
  }
}
