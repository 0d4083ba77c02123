// Threads work together in jobs. A job is a numbered list of pieces (morsels, parts of files, or pieces of a sink's
// pages), and the stores that they read. Every thread has its own instance of the module, so its own copy of each store.
//
// 1. The calling thread posts the job to each worker, and starts on it at once. It never waits for a worker to come.
// 2. A worker that comes in time moves its state from `offered` to `working`. Each thread then claims the next piece
//    through `NEXT_PIECE`, and puts what the piece gives into its own copy of the sink. Slices of a table that is
//    read in place are not claimed but handed out: see `relay.ts`.
// 3. When no piece is left, the calling thread moves each worker that has not come to `closed`, and waits for the others
//    to post their contribution and become `answered`. It merges their rows, and takes their blocks as they are.
// 4. What a worker contributed lies in its own buffers. It uses them again once its state is `closed` (the rows have been
//    merged) or `freed` (the blocks have been read, too). Files that it wrote are the calling thread's to close.
//
// Stores that a job reads are not written during it, but for flags that are only ever set. `STOP` ends a job early, and
// the calling thread still waits for every working thread, so that none reads an array that is used for something else.

import type { ScanDescription } from '../../formats/table/scan.js';
import type { Run } from '../../runtime/engine/driver.js';
import type { RowStore, StoredRows } from '../../runtime/engine/row-store.js';
import type { ErrorCode } from '../../runtime/errors.js';
import type { Block, Span } from '../pages/block.js';
import type { Partitioning } from '../pages/partitioning.js';
import type { Piece } from '../pages/pieces.js';
import type { Allowance } from '../query-memory.js';
import type { Batching, ResultShape } from '../result-batches.js';
import type { tuning } from '../tuning.js';
import type { PieceOutput } from './ordered-output.js';
import type { Relay } from './relay.js';
import type { SharedColumn } from './shared-columns.js';

/** A store as it crosses between threads. Its arrays are shared, and its objects are copied. */
export type StoreState = StoredRows & Pick<RowStore, 'index' | 'isIndexed' | 'shift'>;

export function stateOf(store: RowStore): StoreState {
  const { count, ints, floats, objects, text, textLength, index, isIndexed, shift } = store;
  const used = count * store.objectWidth;
  const values = objects.length > used ? objects.slice(0, used) : objects;
  return { count, ints, floats, objects: values, text, textLength, index, isIndexed, shift };
}

/** A program, the first time that a worker is sent it, with those of its columns that the worker lacks. */
export interface ProgramMessage {
  readonly source: string;
  readonly result: Omit<ResultShape, 'inputs'>;
  readonly columnIds: readonly number[];
  readonly columns: readonly SharedColumn[];
}

/** Pipelines, tasks and stores go by their positions in the instance. */
export type Work =
  | { readonly kind: 'morsels'; readonly pipeline: number; readonly start: number; readonly end: number }
  | {
      readonly kind: 'parts';
      readonly pipeline: number;
      readonly stream: number;
      readonly description: ScanDescription;
    }
  | {
      readonly kind: 'slices';
      readonly pipeline: number;
      readonly stream: number;
      readonly count: number;
      readonly asWords: readonly boolean[];
      readonly relay: Relay;
    }
  | { readonly kind: 'task'; readonly task: number; readonly pieces: readonly Piece[] }
  | { readonly kind: 'deal'; readonly parts: readonly Span[]; readonly how: Partitioning };

/** What all the threads of a job go by. */
export interface Assignment {
  readonly work: Work;
  readonly sink: number;
  /** The sink's `sequence` at the start of the first piece. */
  readonly sequence: number;
  /** Present if the sink is the result, and this thread is to make batches of its rows. A worker moves them over. */
  readonly batching: Batching | undefined;
  /** The words that the threads share: see below. */
  readonly control: Int32Array;
}

/** An offer to one worker. */
export interface Job extends Assignment {
  readonly kind: 'job';
  readonly id: number;
  readonly programId: number;
  readonly program?: ProgramMessage;
  readonly reads: readonly (readonly [store: number, state: StoreState])[];
  /** Whether the sink is a stage that is held. */
  readonly isHeld: boolean;
  readonly run: Pick<Run, 'parameters' | 'startTime' | 'morselRows'>;
  readonly tuning: typeof tuning;
  readonly allowance: Allowance;
  /** Where in `control` this worker's state is. */
  readonly stateAt: number;
}

/** A program, or a column of so many bytes, that the calling thread no longer has. */
export interface Forgotten {
  readonly programId?: number;
  readonly columnId?: number;
  readonly bytes?: number;
}

/** Has the worker serve a write, beside its jobs. */
export interface EncodingRequest {
  readonly kind: 'encode';
  readonly port: MessagePort;
}

/** A buffer that the calling thread is filling. The worker touches the pages of its part of the stripes, and changes no byte. */
export interface Touch {
  readonly buffer: SharedArrayBuffer;
  readonly part: number;
  readonly parts: number;
}

/** Any request also makes a worker look for buffers that it may use again. */
export type Request =
  Job | EncodingRequest | ({ readonly kind: 'touch' } & Touch) | ({ readonly kind: 'forget' } & Forgotten);

export interface Contribution {
  readonly sink: StoreState;
  /** For an ordered sink. */
  readonly outputs: readonly PieceOutput[];
  readonly blocks: readonly Block[];
  readonly warnings: readonly string[];
  /** A part that the worker claimed but cannot read: its file needs a cast, and a worker has no compiler. */
  readonly declined?: number;
}

export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly isOutOfMemory: boolean;
}

export interface Reply {
  readonly id: number;
  readonly contribution?: Contribution;
  readonly failure?: Failure;
}

/** The next piece to claim. */
export const NEXT_PIECE = 0;
/** Set when a thread has failed, or the query is cancelled. */
export const STOP = 1;
/** Counts the workers' pauses, which shows that they live. */
export const PULSE = 2;
/** From here on, the state of each worker. */
export const STATES = 3;

export const WorkerState = { offered: 0, working: 1, answered: 2, closed: 3, freed: 4 } as const;
