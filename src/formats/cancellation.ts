import { QueryError } from '../runtime/errors.js';

/** Like an AbortSignal, but any number of requests may wait on it, and it holds its signal only while one does. */
export class Cancellation {
  readonly #parent: Cancellation | AbortSignal | undefined;
  readonly #hooks = new Set<() => void>();
  #isCancelled = false;
  #detach: (() => void) | undefined;

  constructor(parent?: Cancellation | AbortSignal) {
    this.#parent = parent;
  }

  get aborted(): boolean {
    return this.#isCancelled || this.#parent?.aborted === true;
  }

  readonly cancel = (): void => {
    this.#isCancelled = true;
    for (const hook of [...this.#hooks]) hook();
  };

  check(): void {
    if (this.aborted) throw new QueryError('CANCELLED', 'The query was cancelled');
  }

  /** Gives the function that takes the hook off again. */
  on(hook: () => void): () => void {
    const parent = this.#parent;
    if (this.#hooks.size === 0 && parent instanceof Cancellation) this.#detach = parent.on(this.cancel);
    else if (this.#hooks.size === 0 && parent && !(parent instanceof Cancellation)) {
      parent.addEventListener('abort', this.cancel);
      this.#detach = () => parent.removeEventListener('abort', this.cancel);
    }
    this.#hooks.add(hook);
    return () => {
      if (this.#hooks.delete(hook) && this.#hooks.size === 0) this.#detach?.();
    };
  }

  /** Settles as `waited` does, or fails as soon as this is cancelled. */
  async race<T>(waited: Promise<T>): Promise<T> {
    let off = (): void => {};
    const cancelled = new Promise<void>((resolve) => {
      if (this.aborted) resolve();
      off = this.on(resolve);
    });
    try {
      const result = await Promise.race([waited, cancelled]);
      this.check();
      return result as T;
    } finally {
      off();
    }
  }
}

/** Gives `work` a signal of its own, which is aborted when it ends, and with it any request that it has left open. */
export async function withRequests<T>(
  signal: AbortSignal | undefined,
  work: (run: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const abort = (): void => controller.abort(signal?.reason ?? 'the work has ended');
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  try {
    return await work(controller.signal);
  } finally {
    signal?.removeEventListener('abort', abort);
    abort();
  }
}
