import { rejectArgument } from '../api/arguments.js';
import { QueryError } from '../runtime/errors.js';
import { type Channel, listen } from './endpoint.js';
import { type Reply, type Request, unpackError } from './protocol.js';

interface Pending {
  resolve(value: unknown): void;
  reject(error: QueryError): void;
  /** Until the server is ready. */
  send?: () => void;
}

export interface Sending {
  readonly signal?: AbortSignal;
  readonly transfer?: Iterable<unknown>;
}

const cancelled = (signal: AbortSignal): QueryError =>
  new QueryError('CANCELLED', 'The query was cancelled', { cause: signal.reason });

/** The client's half of the protocol. */
export class Caller {
  readonly #channel: Channel;
  readonly #prefix = `${Math.random().toString(36).slice(2)}:`;
  readonly #pending = new Map<string, Pending>();
  readonly #listeners: (() => void)[];
  #count = 0;
  #isReady = false;
  #end: QueryError | undefined;

  constructor(channel: Channel) {
    this.#channel = channel;
    const stopped = (why: string, cause?: unknown): void =>
      this.#stop(new QueryError('IO', `The worker has stopped: ${why}`, { cause }));
    this.#listeners = [
      listen(channel, 'message', (reply: Reply | undefined) => this.#receive(reply)),
      listen(channel, 'exit', (status: number) => stopped(`it exited with status ${status}`)),
      listen(channel, 'close', () => stopped('its port was closed')),
      listen(channel, 'error', (error: Partial<Error>) => {
        // A Web Worker outlives an uncaught error, once it has started.
        if (channel.on || !this.#isReady) stopped(error.message ?? 'its script could not be loaded', error);
      }),
    ];
    this.#post({ sinter: 'hello' });
  }

  async call<T>(method: string, args: readonly unknown[], { signal, transfer = [] }: Sending = {}): Promise<T> {
    if (this.#end) throw this.#end;
    if (signal !== undefined && typeof signal?.aborted !== 'boolean')
      rejectArgument('signal', 'an AbortSignal', signal);
    if (signal?.aborted) throw cancelled(signal);
    const id = this.#prefix + this.#count++;
    const cancel = (): void => {
      const pending = this.#pending.get(id);
      if (pending?.send) pending.reject(cancelled(signal as AbortSignal));
      else this.#post({ sinter: 'cancel', id });
    };
    signal?.addEventListener('abort', cancel);
    try {
      return (await new Promise((resolve, reject) => {
        const send = (): void => {
          pending.send = undefined;
          try {
            this.#post({ sinter: 'call', id, method, args }, [...transfer]);
          } catch (cause) {
            reject(new QueryError('TYPE', `Cannot send this to the worker: ${(cause as Error).message}`, { cause }));
          }
        };
        const pending: Pending = { resolve, reject, send };
        this.#pending.set(id, pending);
        if (this.#isReady) send();
      })) as T;
    } finally {
      this.#pending.delete(id);
      signal?.removeEventListener('abort', cancel);
    }
  }

  async close(): Promise<void> {
    if (!this.#end) for (const id of this.#pending.keys()) this.#post({ sinter: 'cancel', id });
    this.#stop(new QueryError('CANCELLED', 'The connection to the worker is closed'));
    if (this.#channel.terminate) await this.#channel.terminate();
    else this.#channel.close?.();
  }

  #post(request: Request, transfer: readonly unknown[] = []): void {
    this.#channel.postMessage(request, transfer);
  }

  #receive(reply: Reply | undefined): void {
    if (reply?.sinter === 'result') this.#pending.get(reply.id)?.resolve(reply.value);
    else if (reply?.sinter === 'failure') this.#pending.get(reply.id)?.reject(unpackError(reply.failure));
    else if (reply?.sinter === 'ready') {
      this.#isReady = true;
      for (const { send } of this.#pending.values()) send?.();
    }
  }

  #stop(error: QueryError): void {
    this.#end ??= error;
    for (const stopListening of this.#listeners.splice(0)) stopListening();
    for (const { reject } of this.#pending.values()) reject(error);
  }
}
