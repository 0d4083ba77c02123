// The calling thread's side of a job: see `protocol.ts`.

import type { FileTable } from '../../formats/requests.js';
import type { Steps } from '../../runtime/engine/driver.js';
import type { RowStore } from '../../runtime/engine/row-store.js';
import { appendRows } from '../../runtime/engine/row-store.js';
import { QueryError } from '../../runtime/errors.js';
import type { OpenStreams } from '../open-streams.js';
import { closeFiles } from '../pages/block-set.js';
import { OutOfMemory } from '../query-memory.js';
import type { QueryRun } from '../query-run.js';
import { tuning } from '../tuning.js';
import { putInOrder } from './ordered-output.js';
import type { PoolWorker } from './pool.js';
import { takeWorkers } from './pool.js';
import type { Assignment, Contribution, StoreState, Work } from './protocol.js';
import { PULSE, STATES, STOP, stateOf, WorkerState } from './protocol.js';
import type { RelayedSlice } from './relay.js';
import { PIECE_SEQUENCE, pieceCount, Share } from './share.js';

const MERGED_ROWS = 32768;
const WAIT_MILLISECONDS = 5;
/** A synchronous run hears no event from a worker that has died. It goes by the worker's silence. */
const SILENCE_MILLISECONDS = 60_000;

let nextJobId = 0;

const workerDied = (): QueryError => new QueryError('EXECUTION', 'A worker thread stopped in the middle of the query');

/** The finished stores that some work reads, and the one where its rows end up. */
export interface Sharing {
  readonly reads: readonly RowStore[];
  readonly sink: RowStore;
}

/** What only the calling thread has of a job's rows: their files, or the slices that it hands out. */
export interface JobSource {
  readonly table?: FileTable;
  readonly relayed?: (control: Int32Array) => Iterable<RelayedSlice>;
  readonly mostWorkers?: number;
}

/** Does work on this thread and on those workers that come free in time, and puts their sinks together. */
export function* runJob(work: Work, { reads, sink }: Sharing, run: QueryRun, source: JobSource = {}): Steps {
  const { table, relayed, mostWorkers = Infinity } = source;
  const { memory, parameters, startTime, morselRows } = run;
  const pieces = pieceCount(work, morselRows);
  const isResult = sink === run.result;
  // Under a memory limit there is no room for two kinds of worker.
  const movesBuffers = (isResult && run.hasLargeResult) || run.options.memoryLimit !== undefined;
  const workers = takeWorkers(Math.min(run.threads - 1, pieces - 1, mostWorkers), movesBuffers);
  const control = new Int32Array(new SharedArrayBuffer(4 * (STATES + workers.length)));
  const assignment: Assignment = {
    work,
    sink: memory.stores.indexOf(sink),
    sequence: Math.ceil((sink.sequence ?? 0) / PIECE_SEQUENCE) * PIECE_SEQUENCE,
    batching: isResult ? run.batching : undefined,
    control,
  };
  const job = {
    ...assignment,
    batching: movesBuffers ? assignment.batching : undefined,
    kind: 'job' as const,
    id: nextJobId++,
    reads: reads.map((store) => [memory.stores.indexOf(store), stateOf(store)] as const),
    isHeld: sink.isHeld === true,
    run: { parameters, startTime, morselRows },
    tuning,
    allowance: memory.divide(workers.length + 1),
  };
  /** The workers whose blocks the sink has taken. */
  const lenders = new Set<PoolWorker>();
  run.isInJob = true;
  run.isResultHeld = isResult;
  try {
    for (const [index, worker] of workers.entries()) worker.offer(run.program, { ...job, stateAt: STATES + index });
    for (const index of tuning.awaitsWorkers ? workers.keys() : [])
      Atomics.wait(control, STATES + index, WorkerState.offered, 5000);

    const share = new Share(assignment, run, {
      isWorker: false,
      shape: run.program.shape,
      streams: run.streams as OpenStreams,
      openScan: (description) => (table as FileTable).openScan(description, run.options.signal),
      slices: () => relayed?.(control) ?? [],
    });
    yield* run.aside(whileAlive(share.work(), workers, control));
    if (workers.some((_, index) => Atomics.load(control, STATES + index) !== WorkerState.offered)) share.finish();

    const contributions: Contribution[] = [];
    for (const [index, worker] of workers.entries()) {
      const at = STATES + index;
      if (Atomics.compareExchange(control, at, WorkerState.offered, WorkerState.closed) === WorkerState.offered)
        continue;
      yield* awaitAnswer(worker, control, at);
      const { contribution, failure } = worker.takeReply(job.id) ?? {};
      if (failure?.isOutOfMemory) throw new OutOfMemory(memory.shortage);
      if (failure) throw new QueryError(failure.code, failure.message);
      if (!contribution) throw workerDied();
      const { blocks, warnings, declined } = contribution;
      if (blocks.length > 0) {
        lenders.add(worker);
        run.pagesOf(sink)?.filling.borrow({ blocks, giveBack: () => worker.giveBack(control, at) });
      }
      for (const warning of warnings) table?.warn(warning);
      if (declined !== undefined) yield* share.work([declined]);
      contributions.push(contribution);
    }
    sink.sequence = assignment.sequence + pieces * PIECE_SEQUENCE;
    if (share.output) putInOrder(sink, share.output.outputs, contributions, (batch) => run.giveBatch(batch));
    else for (const { sink: other } of contributions) yield* run.aside(takeIn(sink, other, run));
  } finally {
    Atomics.store(control, STOP, 1);
    for (const [index, worker] of workers.entries()) {
      const at = STATES + index;
      Atomics.compareExchange(control, at, WorkerState.offered, WorkerState.closed);
      for (const _ of awaitAnswer(worker, control, at));
      closeFiles(worker.takeReply(job.id)?.contribution?.blocks ?? []);
      Atomics.store(control, at, lenders.has(worker) ? WorkerState.closed : WorkerState.freed);
    }
    memory.divide(1);
    run.isInJob = run.isResultHeld = false;
  }
}

function* whileAlive(steps: Steps, workers: readonly PoolWorker[], control: Int32Array): Steps {
  for (const _ of steps) {
    for (let index = 0; index < workers.length; index++)
      if (!workers[index].isAlive && control[STATES + index] === WorkerState.working) throw workerDied();
    yield;
  }
}

/** A slice at a time, so that the run can be cancelled meanwhile and a table grows only as it needs to. */
function* takeIn(sink: RowStore, other: StoreState, run: QueryRun): Steps {
  // A sink that no morsel reached has not been set up.
  if (other.count === 0 && !other.isIndexed) return;
  const { intWidth, floatWidth, objectWidth } = sink;
  const merge = sink.sink?.merge;
  if (!merge) {
    appendRows(sink, other);
    return run.relieve(sink);
  }
  for (let start = 0; start === 0 || start < other.count; start += MERGED_ROWS) {
    const end = Math.min(other.count, start + MERGED_ROWS);
    merge({
      count: end - start,
      ints: other.ints.subarray(start * intWidth, end * intWidth),
      floats: other.floats.subarray(start * floatWidth, end * floatWidth),
      objects: other.objects.slice(start * objectWidth, end * objectWidth),
      text: other.text,
      textLength: other.textLength,
      index: other.index,
    });
    run.relieve(sink);
    yield;
  }
}

function* awaitAnswer(worker: PoolWorker, control: Int32Array, at: number): Steps {
  let pulse = -1;
  let lastHeard = 0;
  while (worker.isAlive && Atomics.wait(control, at, WorkerState.working, WAIT_MILLISECONDS) !== 'not-equal') {
    if (control[PULSE] !== pulse) [pulse, lastHeard] = [control[PULSE], Date.now()];
    else if (Date.now() - lastHeard > SILENCE_MILLISECONDS) worker.stop();
    yield;
  }
}
