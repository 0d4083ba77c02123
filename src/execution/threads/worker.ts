// The entry point of a worker thread.

import { type MessagePort, workerData } from 'node:worker_threads';
import type { Column } from '../../runtime/column.js';
import { type Instance, runMorsels, type Sharing } from '../../runtime/engine/driver.js';
import type { RowStore } from '../../runtime/engine/row-store.js';
import { toQueryError } from '../../runtime/errors.js';
import { instantiate } from '../load.js';
import { OutOfMemory, QueryMemory } from '../query-memory.js';
import { claimMorsels } from './claim.js';
import {
  type Contribution,
  type Job,
  PULSE,
  type Reply,
  type Request,
  SEATS,
  Seat,
  STOP,
  stateOf,
} from './protocol.js';

interface WorkerProgram {
  readonly source: string;
  readonly columns: readonly Column[];
  loaded?: { readonly instance: Instance; readonly memory: QueryMemory };
}

const port = workerData as MessagePort;
const columns = new Map<number, Column>();
const programs = new Map<number, WorkerProgram>();
/** Arrays that the calling thread may still be reading. */
let lent: { readonly job: Pick<Job, 'control' | 'seat'>; giveBack(): void }[] = [];

const NO_ARRAYS = {
  count: 0,
  capacity: 0,
  shift: 0,
  ints: new Int32Array(0),
  floats: new Float64Array(0),
  index: new Int32Array(0),
};

/** Empties a store without giving its arrays back: they are another thread's, or another thread is reading them. */
function detach(store: RowStore): void {
  Object.assign(store, NO_ARRAYS, { objects: [] });
}

function load(program: WorkerProgram): NonNullable<WorkerProgram['loaded']> {
  const memory = new QueryMemory(true);
  return { instance: instantiate<Instance>(program.source, { memory, columns: program.columns }), memory };
}

function contribute(job: Job): Contribution {
  const program = programs.get(job.programId) as WorkerProgram;
  program.loaded ??= load(program);
  const { instance, memory } = program.loaded;
  const pipeline = instance.pipelines[job.pipeline];
  const { reads, sink } = pipeline.sharing as Sharing;
  const run = { ...job.run, scan: runMorsels };
  const pieces: number[] = [];
  try {
    memory.limit = job.memoryLimit;
    for (const [index, store] of reads.entries()) Object.assign(store, job.reads[index]);
    instance.begin(run);
    for (const _ of claimMorsels(pipeline, job.work, job.control, run, pieces)) {
      if (Atomics.add(job.control, PULSE, 1) % 4 === 0) memory.measure();
      if (Atomics.load(job.control, STOP) !== 0) break;
    }
    const state = stateOf(sink);
    const buffers = [state.ints.buffer, state.floats.buffer, state.index.buffer];
    lent.push({
      job: { control: job.control, seat: job.seat },
      giveBack: () => buffers.map((buffer) => memory.release(buffer)),
    });
    sink.usual = sink.count;
    detach(sink);
    return { sink: state, pieces };
  } finally {
    for (const store of reads) detach(store);
    memory.clear();
  }
}

function serve(job: Job): void {
  const { control, id, program } = job;
  if (program) {
    for (const [columnId, column] of program.columns) columns.set(columnId, column);
    programs.set(job.programId, {
      source: program.source,
      columns: program.columnIds.map((columnId) => columns.get(columnId) as Column),
    });
  }
  const seat = SEATS + job.seat;
  if (Atomics.compareExchange(control, seat, Seat.offered, Seat.taken) !== Seat.offered) return;
  Atomics.notify(control, seat);
  try {
    port.postMessage({ id, contribution: contribute(job) } satisfies Reply);
  } catch (error) {
    Atomics.store(control, STOP, 1);
    const { code, message } = toQueryError(error);
    port.postMessage({ id, failure: { code, message, isOutOfMemory: error instanceof OutOfMemory } } satisfies Reply);
  }
  Atomics.compareExchange(control, seat, Seat.taken, Seat.answered);
  Atomics.notify(control, seat);
}

port.on('message', (request: Request) => {
  lent = lent.filter(({ job, giveBack }) => {
    const isClosed = Atomics.load(job.control, SEATS + job.seat) === Seat.closed;
    if (isClosed) giveBack();
    return !isClosed;
  });
  if (request.kind === 'job') return serve(request);
  programs.delete(request.programId ?? -1);
  columns.delete(request.columnId ?? -1);
});
