import type { Pipeline, Sharing, Steps } from '../../runtime/engine/driver.js';
import type { RowStore } from '../../runtime/engine/row-store.js';
import { QueryError } from '../../runtime/errors.js';
import { OutOfMemory } from '../query-memory.js';
import type { QueryRun } from '../query-run.js';
import { tuning } from '../tuning.js';
import { putInOrder, sliceRows } from './piece-order.js';
import { type PoolWorker, takeWorkers } from './pool.js';
import { type Contribution, PULSE, SEATS, Seat, STOP, type StoreState, stateOf, type Work } from './protocol.js';

const MERGED_ROWS = 32768;
const WAIT_MILLISECONDS = 5;
/** A synchronous run hears no event from a worker that has died. It goes by the worker's silence. */
const SILENCE_MILLISECONDS = 60_000;

let nextJobId = 0;

const workerDied = (): QueryError => new QueryError('EXECUTION', 'A worker thread stopped in the middle of the query');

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
  if (sink === run.result) run.resultState = 'held';
  try {
    for (const [seat, worker] of workers.entries()) worker.offer(run.program, { ...job, seat });
    for (const seat of tuning.awaitsWorkers ? workers.keys() : [])
      Atomics.wait(control, SEATS + seat, Seat.offered, 5000);

    const before = sink.count;
    const pieces: number[] = [];
    const claiming = own.claim(control, pieces);
    for (let step = claiming.next(); !step.done; step = claiming.next(yield step.value)) {
      if (workers.some((worker, seat) => !worker.isAlive && control[SEATS + seat] === Seat.taken)) throw workerDied();
    }
    const contributions: Contribution[] = [];
    for (const [seat, worker] of workers.entries()) {
      if (Atomics.compareExchange(control, SEATS + seat, Seat.offered, Seat.closed) === Seat.offered) continue;
      yield* awaitAnswer(worker, control, seat);
      const { contribution, failure } = worker.takeReply(job.id) ?? {};
      if (failure?.isOutOfMemory) throw new OutOfMemory(memory.shortage);
      if (failure) throw new QueryError(failure.code, failure.message);
      if (!contribution) throw workerDied();
      if (own.followUp) yield* own.followUp(contribution, pieces);
      // A sink that no morsel reached has not been set up.
      if (contribution.sink.count > 0 || contribution.sink.shift !== 0) contributions.push(contribution);
    }
    if (!merge) yield* putInOrder(sink, before, pieces, contributions, run);
    else for (const { sink: other } of contributions) yield* mergeInSlices(merge, sink, other);
    run.resultState = 'own';
  } finally {
    // No worker may be left reading arrays that are about to be used for something else.
    Atomics.store(control, STOP, 1);
    for (const [seat, worker] of workers.entries()) {
      Atomics.compareExchange(control, SEATS + seat, Seat.offered, Seat.closed);
      for (const _ of awaitAnswer(worker, control, seat));
      Atomics.store(control, SEATS + seat, Seat.closed);
      worker.takeReply(job.id);
    }
  }
}

/** A slice at a time, so that the run can be cancelled meanwhile and the table grows only as it needs to. */
function* mergeInSlices(merge: NonNullable<Sharing['merge']>, shape: RowStore, other: StoreState): Steps {
  for (let start = 0; start === 0 || start < other.count; start += MERGED_ROWS) {
    merge({ ...sliceRows(shape, other, start, Math.min(other.count, start + MERGED_ROWS)), index: other.index });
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
