import type { Pipeline, Sharing, Steps } from '../../runtime/engine/driver.js';
import { appendRows, type RowStore, reserveRows } from '../../runtime/engine/row-store.js';
import { QueryError } from '../../runtime/errors.js';
import { OutOfMemory } from '../query-memory.js';
import type { QueryRun } from '../query-run.js';
import { tuning } from '../tuning.js';
import { type PoolWorker, takeWorkers } from './pool.js';
import { type Contribution, PULSE, SEATS, Seat, STOP, type StoreState, stateOf, type Work } from './protocol.js';

const MERGED_ROWS = 32768;
const WAIT_MILLISECONDS = 5;
/** A synchronous run hears no event from a worker that has died. It goes by the worker's silence. */
const SILENCE_MILLISECONDS = 60_000;

let nextJobId = 0;

/** The calling thread's part in a job. Both note the pieces that they do in `pieces`. */
export interface OwnShare {
  claim(control: Int32Array, pieces: number[]): Steps;
  /** Deals with what a worker left to this thread. */
  followUp?(contribution: Contribution, pieces: number[]): Steps;
}

/** Runs a pipeline on this thread and on those workers that come free in time, and puts their sinks together. */
export function* runJob(pipeline: Pipeline, work: Work, run: QueryRun, threads: number, own: OwnShare): Steps {
  const { reads, sink, merge } = pipeline.sharing as Sharing;
  const { instance, memory } = run.loaded;
  const workers = takeWorkers(threads - 1);
  const control = new Int32Array(new SharedArrayBuffer(4 * (SEATS + workers.length)));
  const { parameters, startTime, morselRows } = run;
  const job = {
    kind: 'job' as const,
    id: nextJobId++,
    pipeline: instance.pipelines.indexOf(pipeline),
    reads: reads.map(stateOf),
    run: { parameters, startTime, morselRows },
    memoryLimit: (memory.budget - memory.used) / (workers.length + 1),
    work,
    control,
  };
  run.holdsResult = sink === run.result;
  for (const worker of workers) worker.openJobs++;
  try {
    for (const [seat, worker] of workers.entries()) worker.offer(run.program, { ...job, seat });
    for (const seat of tuning.awaitsWorkers ? workers.keys() : []) Atomics.wait(control, SEATS + seat, Seat.offered, 5000);

    const before = sink.count;
    const pieces: number[] = [];
    yield* own.claim(control, pieces);
    const contributions: Contribution[] = [];
    for (const [seat, worker] of workers.entries()) {
      if (Atomics.compareExchange(control, SEATS + seat, Seat.offered, Seat.closed) === Seat.offered) continue;
      yield* awaitAnswer(worker, control, seat);
      const { contribution, failure } = worker.takeReply(job.id) ?? {};
      if (failure?.isOutOfMemory) throw new OutOfMemory(memory.shortage);
      if (failure) throw new QueryError(failure.code, failure.message);
      if (!contribution) throw new QueryError('EXECUTION', 'A worker thread stopped in the middle of the query');
      if (own.followUp) yield* own.followUp(contribution, pieces);
      // A sink that no morsel reached has not been set up.
      if (contribution.sink.count > 0 || contribution.sink.shift !== 0) contributions.push(contribution);
    }
    if (!merge) interleave(sink, before, pieces, contributions);
    else for (const { sink: other } of contributions) yield* mergeInSlices(merge, sink, other);
    run.holdsResult = false;
  } finally {
    // No worker may be left reading arrays that are about to be used for something else.
    Atomics.store(control, STOP, 1);
    for (const [seat, worker] of workers.entries()) {
      Atomics.compareExchange(control, SEATS + seat, Seat.offered, Seat.closed);
      for (const _ of awaitAnswer(worker, control, seat));
      Atomics.store(control, SEATS + seat, Seat.closed);
      worker.takeReply(job.id);
      worker.openJobs--;
    }
  }
}

/** A slice at a time, so that the run can be cancelled meanwhile and the table grows only as it needs to. */
function* mergeInSlices(merge: NonNullable<Sharing['merge']>, shape: RowStore, other: StoreState): Steps {
  const { intWidth, floatWidth, objectWidth } = shape;
  for (let start = 0; start === 0 || start < other.count; start += MERGED_ROWS) {
    const end = Math.min(other.count, start + MERGED_ROWS);
    merge({
      count: end - start,
      ints: other.ints.subarray(start * intWidth, end * intWidth),
      floats: other.floats.subarray(start * floatWidth, end * floatWidth),
      objects: other.objects.slice(start * objectWidth, end * objectWidth),
      index: other.index,
    });
    yield;
  }
}

function* awaitAnswer(worker: PoolWorker, control: Int32Array, seat: number): Steps {
  let pulse = -1;
  let lastHeard = 0;
  while (worker.isAlive && Atomics.wait(control, SEATS + seat, Seat.taken, WAIT_MILLISECONDS) !== 'not-equal') {
    if (control[PULSE] !== pulse) [pulse, lastHeard] = [control[PULSE], Date.now()];
    else if (Date.now() - lastHeard > SILENCE_MILLISECONDS) worker.stop();
    yield;
  }
}

/** Puts all the threads' rows into the sink in the order of their pieces, which is the order that one thread gives. */
function interleave(
  sink: RowStore,
  before: number,
  ownPieces: readonly number[],
  others: readonly Contribution[],
): void {
  if (others.every((other) => other.sink.count === 0)) return;
  const own = stateOf(sink);
  const runs: { piece: number; rows: Contribution['sink']; start: number; end: number }[] = [];
  for (const { sink: rows, pieces } of [{ sink: own, pieces: ownPieces }, ...others]) {
    for (let at = 0, start = rows === own ? before : 0; at < pieces.length; start = pieces[at + 1], at += 2) {
      runs.push({ piece: pieces[at], rows, start, end: pieces[at + 1] });
    }
  }
  Object.assign(sink, { count: 0, capacity: 0, ints: new Int32Array(0), floats: new Float64Array(0), objects: [] });
  try {
    reserveRows(
      sink,
      others.reduce((total, other) => total + other.sink.count, own.count),
    );
    appendRows(sink, own, 0, before);
    for (const { rows, start, end } of runs.sort((a, b) => a.piece - b.piece)) appendRows(sink, rows, start, end);
  } finally {
    sink.memory.release(own.ints.buffer);
    sink.memory.release(own.floats.buffer);
  }
}
