// The entry point of a worker thread.

import { type MessagePort, workerData } from 'node:worker_threads';
import { openScan } from '../../formats/index.js';
import type { Batch, Column } from '../../runtime/column.js';
import { type Instance, type Run, runMorsels, type Sharing, type Steps } from '../../runtime/engine/driver.js';
import type { RowStore } from '../../runtime/engine/row-store.js';
import { fail, toQueryError } from '../../runtime/errors.js';
import { promptCollection } from '../garbage.js';
import { instantiate } from '../load.js';
import { OutOfMemory, QueryMemory } from '../query-memory.js';
import { claimMorsels, claimParts, readParts } from './claim.js';
import {
  type Contribution,
  type FileParts,
  type Job,
  PULSE,
  type Reply,
  type Request,
  SEATS,
  Seat,
  STOP,
  stateOf,
} from './protocol.js';

interface Loaded {
  readonly instance: Instance;
  readonly memory: QueryMemory;
}

interface WorkerProgram {
  readonly source: string;
  readonly columns: readonly Column[];
  loaded?: Loaded;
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

function load(program: WorkerProgram): Loaded {
  const memory = new QueryMemory(true);
  return { instance: instantiate<Instance>(program.source, { memory, columns: program.columns }), memory };
}

/** Runs some morsels, and tells whether to go on. */
function runSteps(steps: Steps, { control }: Job, memory: QueryMemory): boolean {
  for (const _ of steps) {
    Atomics.add(control, PULSE, 1);
    memory.measure();
    if (Atomics.load(control, STOP) !== 0) return false;
  }
  return true;
}

async function scanParts(
  job: Job,
  { stream, description }: FileParts,
  { instance, memory }: Loaded,
  run: Run,
  pieces: number[],
): Promise<Pick<Contribution, 'warnings' | 'declined'>> {
  const pipeline = instance.pipelines[job.pipeline];
  const batches = instance.batches as (Batch | undefined)[];
  const { sink } = pipeline.sharing as Sharing;
  const warnings = new Set<string>();
  let [current, begun, needsCast] = [0, -1, false];
  const cast = (): never => {
    // A part can be handed back only while none of its rows has been used.
    needsCast = begun !== current;
    return fail('NOT_IMPLEMENTED', 'A worker thread cannot cast');
  };
  function* claimed(): Generator<number> {
    for (current of claimParts(description, job.control, sink, true)) yield current;
  }
  const open = () => openScan(description, { cast, warn: (message) => warnings.add(message) });
  try {
    for await (const batch of readParts(open, description, claimed(), sink, pieces)) {
      begun = current;
      batches[stream] = batch;
      if (!runSteps(runMorsels(pipeline, batch.length, run), job, memory)) break;
    }
  } catch (error) {
    if (!needsCast) throw error;
  } finally {
    batches[stream] = undefined;
  }
  return { warnings: [...warnings], declined: needsCast ? current : undefined };
}

async function contribute(job: Job): Promise<Contribution> {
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
    const notes = 'stream' in job.work ? await scanParts(job, job.work, program.loaded, run, pieces) : undefined;
    if ('start' in job.work) runSteps(claimMorsels(pipeline, job.work, job.control, run, pieces, true), job, memory);
    const state = stateOf(sink);
    const buffers = [state.ints.buffer, state.floats.buffer, state.index.buffer];
    lent.push({
      job: { control: job.control, seat: job.seat },
      giveBack: () => buffers.map((buffer) => memory.release(buffer)),
    });
    sink.usual = sink.count;
    detach(sink);
    return { sink: state, pieces, ...notes };
  } finally {
    for (const store of reads) detach(store);
    memory.clear();
  }
}

async function serve(job: Job): Promise<void> {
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
    port.postMessage({ id, contribution: await contribute(job) } satisfies Reply);
  } catch (error) {
    Atomics.store(control, STOP, 1);
    const { code, message } = toQueryError(error);
    port.postMessage({ id, failure: { code, message, isOutOfMemory: error instanceof OutOfMemory } } satisfies Reply);
  }
  Atomics.compareExchange(control, seat, Seat.taken, Seat.answered);
  Atomics.notify(control, seat);
}

const COLLECTED_BYTES = 32 * 2 ** 20;
let forgottenBytes = 0;

/** V8 does not count shared memory, and a worker allocates so little else that it might never collect any. */
function countForgotten(bytes: number): void {
  forgottenBytes += bytes;
  if (forgottenBytes < COLLECTED_BYTES) return;
  forgottenBytes = 0;
  // The program and the other columns that went with these are forgotten first.
  setTimeout(promptCollection, 1);
}

async function handle(request: Request): Promise<void> {
  lent = lent.filter(({ job, giveBack }) => {
    const isClosed = Atomics.load(job.control, SEATS + job.seat) === Seat.closed;
    if (isClosed) giveBack();
    return !isClosed;
  });
  if (request.kind === 'job') return serve(request);
  programs.delete(request.programId ?? -1);
  columns.delete(request.columnId ?? -1);
  countForgotten(request.bytes ?? 0);
}

// A job over files waits for them, and the next job must not start meanwhile.
let queue = Promise.resolve();
port.on('message', (request: Request) => {
  queue = queue.then(() => handle(request));
});
