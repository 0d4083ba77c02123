// Shares the encoding of one write between threads.
//
// Work waits in one list, and the oldest goes to whichever worker has little to do. The calling thread goes on with the
// query. Only when a writer has more outstanding than it may hold, or is to finish, does that thread wait for a result,
// and while anything is left in the list it does such work itself instead. So no thread idles, a worker that is slow
// to start holds nothing up, and the bytes are the same whoever makes them.

import { QueryError } from '../../runtime/errors.js';
import type { WriteContext } from '../file-format.js';
import { Parcel, type Place, type SharedBuffers } from './parcel.js';
import { giveBuffer, takeBuffer } from './spare-buffers.js';
import type { Answer, Encoded, Task, TaskMessage } from './tasks.js';

/** A line to a worker that runs `serveTasks`. */
export interface WorkerLine {
  post(message: unknown): void;
  /** Passes on the messages that have come, without waiting for the event loop. */
  poll(): void;
  /** Whether it keeps the process alive. A stream that nobody reads on must not. */
  keepAlive(isKept: boolean): void;
  close(): void;
}

/** What the engine lends to a write. */
export interface WriteThreads {
  /** A write of fewer rows stays on the calling thread. */
  readonly parallelRows: number;
  /** For tests: the workers get all that they can do, however little that is. */
  readonly sharesAll: boolean;
  readonly buffers: SharedBuffers;
  connect(listener: (worker: number, message: unknown) => void, onClose: (worker: number) => void): WorkerLine[];
}

/** What the built-in formats get. */
export interface SharedWriteContext extends WriteContext {
  readonly queue?: EncodingQueue;
}

export interface Work<Result extends Encoded> {
  /** About the memory that it holds. */
  readonly bytes: number;
  run(): Result | Promise<Result>;
  /** The same for a worker. Absent if it is to stay on this thread. */
  describe?: ((place: Place) => Task) | undefined;
  /** Spare buffers that it holds, and that are free once it has been done. */
  readonly held?: readonly ArrayBuffer[];
  /** Called in the order in which one writer added its work. */
  use(result: Result): Promise<void>;
}

interface Ticket {
  readonly work: Work<Encoded>;
  outcome?: { readonly result: Encoded } | { readonly error: unknown };
  onOutcome?(): void;
  parcel?: ArrayBufferLike;
}

interface Helper {
  readonly line: WorkerLine;
  isReady: boolean;
  readonly sent: Ticket[];
}

/** A worker has this many tasks at once, so that it has the next while the calling thread is busy. */
const TASKS_AHEAD = 4;
const SLACK = 2 ** 16;
const MOST_GROWTH = 8;

function conclude(ticket: Ticket, outcome: Ticket['outcome']): void {
  ticket.outcome = outcome;
  for (const buffer of ticket.work.held ?? []) giveBuffer(buffer);
  ticket.onOutcome?.();
}

export class EncodingQueue {
  readonly #threads: WriteThreads | undefined;
  readonly #waiting: Ticket[] = [];
  #helpers: Helper[] | undefined;
  #rows = 0;
  #waiters = 0;
  /** How many times a task's `bytes` its result has taken at most. */
  #growth = 1;

  constructor(threads: WriteThreads | undefined) {
    this.#threads = threads;
  }

  get sharesAll(): boolean {
    return this.#threads?.sharesAll ?? false;
  }

  /** Counts rows that are to be written, and gives the number of workers. They are called in once the write is large. */
  workersAfter(rows: number): number {
    this.#rows += rows;
    if (!this.#helpers && this.#threads && this.#rows >= this.#threads.parallelRows) {
      const lines = this.#threads.connect(
        (worker, message) => this.#hear(helpers[worker], message as Answer | null),
        (worker) => this.#lose(helpers[worker]),
      );
      const helpers = lines.map((line): Helper => ({ line, isReady: this.sharesAll, sent: [] }));
      this.#helpers = helpers;
    }
    return this.#helpers?.length ?? 0;
  }

  add(work: Work<Encoded>): Ticket {
    const ticket = { work };
    this.#waiting.push(ticket);
    return ticket;
  }

  /** Takes in the workers' answers, and gives them more to do. */
  poll(): void {
    for (const { line } of this.#helpers ?? []) line.poll();
    this.#handOut();
  }

  async resultOf(ticket: Ticket): Promise<Encoded> {
    for (this.poll(); !ticket.outcome; this.poll()) {
      const [next] = this.#waiting.splice(Math.max(this.#waiting.indexOf(ticket), 0), 1);
      if (next) await this.#runHere(next);
      else await this.#awaitWorker(ticket);
    }
    if ('error' in ticket.outcome) throw ticket.outcome.error;
    return ticket.outcome.result;
  }

  close(): void {
    this.#waiting.length = 0;
    for (const { line } of this.#helpers ?? []) line.close();
  }

  async #awaitWorker(ticket: Ticket): Promise<void> {
    if (this.#waiters++ === 0) for (const { line } of this.#helpers ?? []) line.keepAlive(true);
    await new Promise<void>((resolve) => (ticket.onOutcome = resolve));
    if (--this.#waiters === 0) for (const { line } of this.#helpers ?? []) line.keepAlive(false);
  }

  async #runHere(ticket: Ticket): Promise<void> {
    try {
      conclude(ticket, { result: await ticket.work.run() });
    } catch (error) {
      conclude(ticket, { error });
    }
  }

  #handOut(): void {
    for (let depth = 0; depth < TASKS_AHEAD; depth++) {
      for (const helper of this.#helpers ?? []) {
        const { isReady, sent, line } = helper;
        if (!isReady || sent.length > depth) continue;
        const index = this.#waiting.findIndex(({ work }) => work.describe);
        const { bytes, describe } = this.#waiting[index]?.work ?? {};
        if (!describe) return;
        const { buffer, place } = new Parcel(
          (this.#threads as WriteThreads).buffers.take(this.#growth * bytes + SLACK),
        );
        line.post({ task: describe(place), parcel: buffer } satisfies TaskMessage);
        this.#waiting[index].parcel = buffer;
        sent.push(...this.#waiting.splice(index, 1));
      }
    }
  }

  #hear(helper: Helper, answer: Answer | null): void {
    if (answer === null) helper.isReady = true;
    const ticket = answer && helper.sent.shift();
    if (ticket) {
      if ('result' in answer) conclude(ticket, { result: this.#unpack(answer.result, ticket.work) });
      else conclude(ticket, { error: new QueryError(answer.code, answer.message) });
      this.#threads?.buffers.give(ticket.parcel as ArrayBufferLike);
    }
    this.#handOut();
  }

  #unpack(result: Encoded, work: Work<Encoded>): Encoded {
    const { length } = result.bytes;
    this.#growth = Math.min(MOST_GROWTH, Math.max(this.#growth, length / (work.bytes + SLACK)));
    const bytes = new Uint8Array(takeBuffer(length), 0, length);
    bytes.set(result.bytes);
    return { ...result, bytes, isSpare: true };
  }

  #lose(helper: Helper): void {
    helper.isReady = false;
    for (const ticket of helper.sent.splice(0))
      conclude(ticket, { error: new QueryError('EXECUTION', 'A worker thread stopped in the middle of the write') });
  }
}

/** The outstanding work of one writer. */
export class InOrder {
  readonly #queue: EncodingQueue;
  readonly #tickets: Ticket[] = [];
  #bytes = 0;

  constructor(queue: EncodingQueue | undefined) {
    this.#queue = queue ?? new EncodingQueue(undefined);
  }

  get isEmpty(): boolean {
    return this.#tickets.length === 0;
  }

  add<Result extends Encoded>(work: Work<Result>): void {
    this.#tickets.push(this.#queue.add(work));
    this.#bytes += work.bytes;
  }

  /** Uses the results that are there, and more until what is outstanding holds less than `limit` bytes. */
  async settle(limit: number): Promise<void> {
    this.#queue.poll();
    while (!this.isEmpty && (this.#tickets[0].outcome || this.#bytes >= limit)) {
      const ticket = this.#tickets.shift() as Ticket;
      this.#bytes -= ticket.work.bytes;
      const result = await this.#queue.resultOf(ticket);
      await ticket.work.use(result);
      if (result.isSpare) giveBuffer(result.bytes.buffer as ArrayBuffer);
    }
  }
}
