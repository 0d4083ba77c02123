// The entry point of a worker thread: its side of `protocol.ts`.

import { type MessagePort, workerData } from 'node:worker_threads';
import { openScan, serveEncoding } from '../../formats/index.js';
import type { Column } from '../../runtime/column.js';
import type { Instance } from '../../runtime/engine/driver.js';
import { detachRows } from '../../runtime/engine/row-store.js';
import { fail, toQueryError } from '../../runtime/errors.js';
import { promptCollection } from '../garbage.js';
import { instantiate } from '../load.js';
import { OpenStreams } from '../open-streams.js';
import { OutOfMemory, QueryMemory } from '../query-memory.js';
import type { ResultShape } from '../result-batches.js';
import { buffersOf } from '../result-batches.js';
import type { ThreadInstance } from '../thread-run.js';
import { ThreadRun } from '../thread-run.js';
import { tuning } from '../tuning.js';
import type { Contribution, Job, Reply, Request, Touch } from './protocol.js';
import { PULSE, STATES, STOP, stateOf, WorkerState } from './protocol.js';
import { takeSlices } from './relay.js';
import { Share } from './share.js';
import { receivedColumn } from './shared-columns.js';

interface WorkerProgram {
  readonly source: string;
  readonly shape: ResultShape;
  loaded?: ThreadInstance;
}

/** Buffers that the calling thread may be reading, until the worker's state in a job is at least `until`. */
interface Lent extends Pick<Job, 'control' | 'stateAt'> {
  readonly until: number;
  giveBack(): void;
}

const port = workerData as MessagePort;
const columns = new Map<number, Column>();
const programs = new Map<number, WorkerProgram>();
let lent: Lent[] = [];

function load({ source, shape }: WorkerProgram): ThreadInstance {
  const memory = new QueryMemory(true);
  return { instance: instantiate<Instance>(source, { memory, columns: shape.inputs }), memory };
}

/** Works on the pieces that it can claim. Gives the part of a file that it has to leave to the calling thread, if any. */
async function work(job: Job, run: ThreadRun, share: Share, needsCast: () => boolean): Promise<number | undefined> {
  try {
    for (const _ of share.work()) {
      Atomics.add(job.control, PULSE, 1);
      const awaited = run.pause(true);
      if (awaited) await awaited;
      if (Atomics.load(job.control, STOP) !== 0) break;
    }
    return undefined;
  } catch (error) {
    // A part can be handed back only while none of its rows has been used.
    if (!needsCast() || share.current.hasBegun) throw error;
    return share.current.piece;
  }
}

async function contribute(job: Job): Promise<Contribution> {
  const program = programs.get(job.programId) as WorkerProgram;
  program.loaded ??= load(program);
  const { instance, memory } = program.loaded;
  const run = new ThreadRun(program.loaded, job.run.parameters, job.run.startTime, job.run.morselRows);
  const streams = new OpenStreams([], {}, true);
  const warnings = new Set<string>();
  let needsCast = false;
  const cast = (): never => {
    needsCast = true;
    return fail('NOT_IMPLEMENTED', 'A worker thread cannot cast');
  };
  const lend = (buffers: readonly ArrayBufferLike[], until: number): void => {
    lent.push({ control: job.control, stateAt: job.stateAt, until, giveBack: memory.lend(buffers) });
  };
  try {
    Object.assign(tuning, job.tuning);
    memory.allow(job.allowance);
    for (const [store, state] of job.reads) Object.assign(memory.stores[store], state);
    memory.stores[job.sink].isHeld = job.isHeld;
    instance.begin(run);
    const share = new Share(job, run, {
      isWorker: true,
      shape: program.shape,
      streams,
      openScan: (description) => openScan(description, { cast, warn: (message) => warnings.add(message) }),
      slices: (relay) => takeSlices(relay, job.stateAt - STATES),
    });
    const declined = await work(job, run, share, () => needsCast);
    share.finish();

    const sink = stateOf(share.sink);
    const pages = run.pagesOf(share.sink)?.filling;
    lend([sink.ints.buffer, sink.floats.buffer, sink.index.buffer, sink.text.array.buffer], WorkerState.closed);
    if (pages) lend(pages.handOver(), WorkerState.freed);
    share.sink.expected = sink.count;
    detachRows(share.sink);
    return {
      sink,
      outputs: share.output?.outputs ?? [],
      blocks: [...(pages?.blocks ?? [])],
      warnings: [...warnings],
      declined,
    };
  } finally {
    await streams.closeAll();
    for (const [store] of job.reads) detachRows(memory.stores[store]);
    instance.batches?.fill(undefined);
    run.dropAllPages();
    memory.clear();
  }
}

async function serve(job: Job): Promise<void> {
  const { control, id, program, stateAt } = job;
  if (program) {
    for (const shared of program.columns) columns.set(shared.id, receivedColumn(shared));
    const inputs = program.columnIds.map((columnId) => columns.get(columnId) as Column);
    programs.set(job.programId, { source: program.source, shape: { ...program.result, inputs } });
  }
  if (Atomics.compareExchange(control, stateAt, WorkerState.offered, WorkerState.working) !== WorkerState.offered)
    return;
  Atomics.notify(control, stateAt);
  try {
    const contribution = await contribute(job);
    const moved = contribution.outputs.flatMap((output) => ('batch' in output ? buffersOf(output.batch) : []));
    port.postMessage({ id, contribution } satisfies Reply, moved);
  } catch (error) {
    Atomics.store(control, STOP, 1);
    const { code, message } = toQueryError(error);
    port.postMessage({ id, failure: { code, message, isOutOfMemory: error instanceof OutOfMemory } } satisfies Reply);
  }
  Atomics.compareExchange(control, stateAt, WorkerState.working, WorkerState.answered);
  Atomics.notify(control, stateAt);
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

const [PAGE_WORDS, STRIPE_WORDS] = [2 ** 10, 2 ** 16];

function touchPages({ buffer, part, parts }: Touch): void {
  const words = new Int32Array(buffer, 0, Math.floor(buffer.byteLength / 4));
  // From the end, so that it never waits for the same page as the thread that fills them.
  for (let end = words.length - part * STRIPE_WORDS; end > 0; end -= parts * STRIPE_WORDS) {
    for (let at = Math.max(end - STRIPE_WORDS, 0); at < end; at += PAGE_WORDS) Atomics.compareExchange(words, at, 0, 0);
  }
  countForgotten(buffer.byteLength);
}

async function handle(request: Request): Promise<void> {
  lent = lent.filter(({ control, stateAt, until, giveBack }) => {
    const isFree = Atomics.load(control, stateAt) >= until;
    if (isFree) giveBack();
    return !isFree;
  });
  if (request.kind === 'job') return serve(request);
  if (request.kind === 'encode') return serveEncoding(request.port);
  if (request.kind === 'touch') return touchPages(request);
  programs.delete(request.programId ?? -1);
  columns.delete(request.columnId ?? -1);
  countForgotten(request.bytes ?? 0);
}

// A job over files waits for them, and the next job must not start meanwhile.
let queue = Promise.resolve();
port.on('message', (request: Request) => {
  queue = queue.then(() => handle(request));
});
