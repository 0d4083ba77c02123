// One execution of a plan, which outlives the calls that read it.
//
//     ExecutePlan ──> responses ──> `complete` ──> ReleaseExecute
//          ^              │ the call ends or breaks
//          │              v
//          └─ unknown ─ ReattachExecute, after the last response that was taken in
//
// - Only `complete` ends a result. Spark itself ends each call after two minutes or a gigabyte.
// - The plan is sent again only while no response has come, and under the same id, which Spark runs once.
// - Each batch says at which row it starts, so a response that was lost or repeated fails the query.

import type { ClientReadableStream, ServiceError } from '@grpc/grpc-js';
import { fail } from '../../runtime/errors.js';
import { type Channel, isBroken } from './channel.js';
import { type Chunk, INTERRUPT_BY_OPERATION, type Plan, type Result } from './protocol.js';

/** Spark keeps the last 10 MB that it sent. The 16 chunks that gRPC holds for a slow reader must be within them. */
const CHUNK_BYTES = 256 * 1024;
/** The pauses between attempts that bring no response, about 12 seconds in all. */
const RETRY_MILLISECONDS = [0, 50, 200, 500, 1000, 2000, 4000, 4000];
const END_MILLISECONDS = 5000;

const OPTIONS = [{ reattach: { isAllowed: true } }, { chunking: { isAllowed: true, bytes: CHUNK_BYTES } }];

/** The fields that say whose request it is. */
export interface Caller {
  readonly session: string;
  readonly serverSession: string | undefined;
  readonly user: { readonly id: string };
  readonly client: string;
}

const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

export class Operation {
  /** The count that the plan asked the cluster to observe. */
  observed: number | undefined;
  readonly #channel: Channel;
  readonly #request: Caller & { readonly operation: string };
  readonly #plan: Plan;
  #call: ClientReadableStream<Result> | undefined;
  #lastResponse: string | undefined;
  #state: 'unsent' | 'running' | 'finished' = 'unsent';
  #ending: Promise<void> | undefined;

  constructor(channel: Channel, caller: Caller, plan: Plan) {
    this.#channel = channel;
    this.#request = { ...caller, operation: crypto.randomUUID() };
    this.#plan = plan;
  }

  get hasAnswered(): boolean {
    return this.#lastResponse !== undefined;
  }

  #checkEnded(): void {
    if (this.#ending) fail('CANCELLED', 'The query was cancelled');
  }

  async *#chunks(): AsyncGenerator<Chunk> {
    for (let [failures, isKnown] = [0, false]; ; ) {
      this.#checkEnded();
      this.#state = 'running';
      this.#call = isKnown
        ? this.#channel.stream<Result>('ReattachExecute', { ...this.#request, after: this.#lastResponse })
        : this.#channel.stream<Result>('ExecutePlan', { ...this.#request, plan: this.#plan, options: OPTIONS });
      isKnown = true;
      try {
        for await (const { id, chunk, observed, complete } of this.#call.iterator({
          destroyOnReturn: false,
        }) as AsyncIterable<Result>) {
          this.#checkEnded();
          [this.#lastResponse, failures] = [id, 0];
          this.observed = observed?.[0]?.values?.[0]?.long ?? this.observed;
          if (chunk) yield chunk;
          if (!complete) continue;
          this.#state = 'finished';
          return;
        }
        await pause(0);
      } catch (error) {
        const isUnknown = !this.hasAnswered && /OPERATION_NOT_FOUND/.test((error as ServiceError).details);
        const mayRetry = isUnknown || isBroken(error as ServiceError) || /OPERATION_ALREADY_EXISTS/.test(`${error}`);
        if (!mayRetry && !this.#ending) this.#state = 'finished';
        this.#checkEnded();
        if (!mayRetry || failures === RETRY_MILLISECONDS.length) throw error;
        isKnown = !isUnknown;
        await pause(RETRY_MILLISECONDS[failures++]);
      }
    }
  }

  async *batches(): AsyncGenerator<{ rows: number; arrow: Uint8Array }> {
    let pieces: Uint8Array[] = [];
    let given = 0;
    const reject = (): never => fail('IO', `The cluster lost its place in the result, after ${given} rows`);
    for await (const { rows = 0, arrow, firstRow = given, index = 0, count = 1 } of this.#chunks()) {
      if (firstRow !== given || index !== pieces.length) reject();
      if (pieces.push(arrow) < count) continue;
      // Arrow reads its buffers in place, so they must be aligned, and be no part of gRPC's.
      const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
      let end = 0;
      for (const piece of pieces) {
        whole.set(piece, end);
        end += piece.length;
      }
      pieces = [];
      given += rows;
      yield { rows, arrow: whole };
    }
    if (pieces.length > 0) reject();
  }

  /** Stops the job if it still runs, and frees what the server holds for it. Never fails. */
  end(): Promise<void> {
    this.#ending ??= this.#state === 'unsent' ? Promise.resolve() : this.#release().catch(() => {});
    return this.#ending;
  }

  async #release(): Promise<void> {
    const call = this.#call as ClientReadableStream<Result>;
    try {
      if (this.#state === 'running') await this.#interrupt();
    } finally {
      call.cancel();
    }
    await this.#channel.call('ReleaseExecute', { ...this.#request, all: {} }, END_MILLISECONDS);
  }

  /** An interrupt can overtake the plan that it is meant for, which would then run with nobody to read it. */
  async #interrupt(): Promise<void> {
    const request = { ...this.#request, by: INTERRUPT_BY_OPERATION };
    for (const deadline = Date.now() + END_MILLISECONDS; Date.now() < deadline; await pause(50)) {
      const isKnown = this.hasAnswered;
      const { operations } = await this.#channel.call<{ operations?: string[] }>(
        'Interrupt',
        request,
        END_MILLISECONDS,
      );
      if (isKnown || operations?.length) return;
    }
  }
}
