// The workers, which all contexts share.
//
// Once a thread has moved a buffer to another, V8 checks every access to a typed array on it for good, and its loops take
// up to 1.6 times as long. So the calling thread never moves one, and the jobs that must, for the sake of a large
// result, have workers of their own.

import { host } from '#host';
import type { WorkerLine } from '../../formats/index.js';
import type { Thread } from '../host/host.js';
import type { Program } from '../program.js';
import type { EncodingRequest, Forgotten, Job, ProgramMessage, Reply, Request, Touch } from './protocol.js';
import { WorkerState } from './protocol.js';
import { type SharedColumn, sharedColumn } from './shared-columns.js';

/** One worker, and what it has been sent. */
export class PoolWorker {
  movesBuffers = false;
  readonly #thread: Thread;
  readonly #programs = new Set<number>();
  readonly #columns = new Set<number>();
  readonly #replies = new Map<number, Reply>();

  constructor(thread: Thread) {
    this.#thread = thread;
  }

  get isAlive(): boolean {
    return this.#thread.isAlive();
  }

  offer(program: Program, job: Omit<Job, 'programId' | 'program'>): void {
    const programId = idOf(program);
    const message = this.#programs.has(programId) ? undefined : this.#describe(program);
    this.#programs.add(programId);
    this.#thread.post({ ...job, programId, program: message } satisfies Request);
  }

  #describe({ generated, shape }: Program): ProgramMessage {
    const shared = shape.inputs.map((column, index) => {
      const { table, position } = generated.parts.columns[index];
      const watch = ({ id, bytes }: SharedColumn): void => finalizers.register(column, { columnId: id, bytes });
      return sharedColumn(column, table.facts(position).plainBytes === true, watch);
    });
    const missing = shared.filter(({ id }) => !this.#columns.has(id));
    for (const { id } of missing) this.#columns.add(id);
    return {
      source: generated.source,
      result: { schema: shape.schema, columns: shape.columns },
      columnIds: shared.map(({ id }) => id),
      columns: missing,
    };
  }

  /** Runs may overlap, so replies to other jobs are kept for them. */
  takeReply(job: number): Reply | undefined {
    for (let reply = this.#thread.receive(); reply; reply = this.#thread.receive())
      this.#replies.set((reply as Reply).id, reply as Reply);
    const reply = this.#replies.get(job);
    this.#replies.delete(job);
    return reply;
  }

  openLine(onMessage: (message: unknown) => void, onClose: () => void): WorkerLine {
    return this.#thread.openLine({ kind: 'encode' } satisfies Omit<EncodingRequest, 'port'>, onMessage, onClose);
  }

  touch(touch: Touch): void {
    this.#thread.post({ kind: 'touch', ...touch } satisfies Request);
  }

  /** Tells it that the blocks which it made in a job have been read. */
  giveBack(control: Int32Array, stateAt: number): void {
    Atomics.store(control, stateAt, WorkerState.freed);
    if (this.isAlive) this.#thread.post({ kind: 'forget' } satisfies Request);
  }

  forget(forgotten: Forgotten): void {
    const { programId, columnId } = forgotten;
    if (this.#programs.delete(programId ?? -1) || this.#columns.delete(columnId ?? -1)) {
      this.#thread.post({ kind: 'forget', ...forgotten } satisfies Request);
    }
  }

  stop(): void {
    this.#thread.stop();
  }
}

let workers: PoolWorker[] = [];
let nextProgramId = 0;
const programIds = new WeakMap<object, number>();

const finalizers = new FinalizationRegistry<Forgotten>((forgotten) => {
  for (const worker of workers) worker.forget(forgotten);
});

function idOf({ instances }: Program): number {
  if (!programIds.has(instances)) {
    programIds.set(instances, nextProgramId);
    finalizers.register(instances, { programId: nextProgramId++ });
  }
  return programIds.get(instances) as number;
}

function addWorker(): PoolWorker | undefined {
  const thread = host.startThread?.();
  return thread && workers[workers.push(new PoolWorker(thread)) - 1];
}

/** Up to `count` workers of one kind, started now if need be. They never keep a process alive. */
export function takeWorkers(count: number, movesBuffers: boolean): readonly PoolWorker[] {
  workers = workers.filter(({ isAlive }) => isAlive);
  const taken = workers.filter((worker) => worker.movesBuffers === movesBuffers).slice(0, count);
  while (taken.length < count) {
    // One that is there has the query's code already, and a program that ends with this query needs no other.
    const worker = (movesBuffers && workers.find((other) => !other.movesBuffers)) || addWorker();
    if (!worker) break;
    worker.movesBuffers = movesBuffers;
    taken.push(worker);
  }
  return taken;
}

export function stopWorkers(): void {
  for (const worker of workers.splice(0)) worker.stop();
}
