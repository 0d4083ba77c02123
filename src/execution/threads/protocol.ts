import type { ScanDescription } from '../../formats/index.js';
import type { Column } from '../../runtime/column.js';
import type { Run } from '../../runtime/engine/driver.js';
import type { RowStore } from '../../runtime/engine/row-store.js';
import type { ErrorCode } from '../../runtime/errors.js';

/** A store as it crosses between threads. Its arrays are shared, and its objects are copied. */
export type StoreState = Pick<RowStore, 'count' | 'ints' | 'floats' | 'objects' | 'index' | 'shift'>;

export function stateOf({ count, ints, floats, objects, objectWidth, index, shift }: RowStore): StoreState {
  const used = count * objectWidth;
  return { count, ints, floats, objects: objects.length > used ? objects.slice(0, used) : objects, index, shift };
}

/** A program, the first time that a worker is sent it, with those of its columns that the worker lacks. */
export interface ProgramMessage {
  readonly source: string;
  readonly columnIds: readonly number[];
  readonly columns: readonly (readonly [id: number, column: Column])[];
}

/** An offer to help with one pipeline. */
export interface Job {
  readonly kind: 'job';
  readonly id: number;
  readonly programId: number;
  readonly program?: ProgramMessage;
  readonly pipeline: number;
  readonly reads: readonly StoreState[];
  readonly run: Pick<Run, 'parameters' | 'startTime' | 'morselRows'>;
  readonly memoryLimit: number | undefined;
  readonly work: Work;
  /** The words that the threads of a job share: see below. */
  readonly control: Int32Array;
  /** Which of the job's workers this is. */
  readonly seat: number;
}

/** What a job's threads claim piece by piece: morsels of a range of rows, or the parts of a stream. */
export type Work = RowRange | FileParts;

export interface RowRange {
  readonly start: number;
  readonly end: number;
}

export interface FileParts {
  readonly stream: number;
  readonly description: ScanDescription;
}

/** A program, or a column of so many bytes, that the calling thread no longer has. */
export interface Forgotten {
  readonly programId?: number;
  readonly columnId?: number;
  readonly bytes?: number;
}

export type Request = Job | ({ readonly kind: 'forget' } & Forgotten);

/** A thread's sink, and for each piece that it claimed: the piece's number, and the sink's row count after it. */
export interface Contribution {
  readonly sink: StoreState;
  readonly pieces: readonly number[];
  readonly warnings?: readonly string[];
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
/** From here on, one word for each seat. */
export const SEATS = 3;

export const Seat = {
  offered: 0,
  taken: 1,
  /** The reply is on the port. */
  answered: 2,
  /** The calling thread wants nothing more of it, and its arrays may be used again. */
  closed: 3,
} as const;
