import { host } from '#host';
import { rejectArgument } from '../api/arguments.js';
import type { SessionContext } from '../api/session-context.js';
import { fail } from '../runtime/errors.js';
import { type Endpoint, isChannel, listen } from './endpoint.js';
import { methodsOf } from './methods.js';
import { packError, type Reply, type Request } from './protocol.js';

export interface CallContext {
  /** Aborted when the caller's signal is. */
  readonly signal: AbortSignal;
}

export interface ServeOptions {
  /** Where calls come from. By default it is the thread that started this worker. */
  readonly port?: Endpoint;
  /** Your own functions, for `remote.call`. A Uint8Array that one gives is copied, like any other value. */
  readonly calls?: Readonly<Record<string, (argument: never, context: CallContext) => unknown>>;
}

const GIVES_OWN_BYTES = ['toBytes', 'queryArrow', 'runArrow'];

/**
 * Answers the calls of `connect`, in a worker. Gives a function that stops doing so.
 * @example serve(new SessionContext())
 */
export function serve(context: SessionContext, options: ServeOptions = {}): () => void {
  if (typeof context?.query !== 'function') rejectArgument('What is served', 'a SessionContext', context);
  const {
    port = host.parentPort?.() ?? ('document' in globalThis ? undefined : globalThis),
    calls = {},
    ...rest
  } = options;
  for (const name in rest) fail('PLAN', `There is no option '${name}' for serve. It takes port, calls.`);
  if (!isChannel(port)) return fail('PLAN', 'serve must be called in a worker, or be given a port');
  const methods = methodsOf(context, calls);
  const running = new Map<string, AbortController>();
  const post = (reply: Reply, transfer: readonly unknown[] = []): void => port.postMessage(reply, transfer);

  async function answer({ id, method, args }: Extract<Request, { sinter: 'call' }>): Promise<void> {
    const controller = new AbortController();
    running.set(id, controller);
    try {
      if (!Object.hasOwn(methods, method)) fail('NOT_IMPLEMENTED', `The worker's release of Sinter has no ${method}`);
      const value = await methods[method](controller.signal, ...(args as never[]));
      post({ sinter: 'result', id, value }, GIVES_OWN_BYTES.includes(method) ? [(value as Uint8Array).buffer] : []);
    } catch (error) {
      post({ sinter: 'failure', id, failure: packError(error) });
    } finally {
      running.delete(id);
    }
  }

  const stopListening = listen(port, 'message', (request: Request | undefined) => {
    if (request?.sinter === 'hello') post({ sinter: 'ready' });
    else if (request?.sinter === 'cancel') running.get(request.id)?.abort();
    else if (request?.sinter === 'call') answer(request);
  });
  post({ sinter: 'ready' });
  return () => {
    stopListening();
    for (const controller of running.values()) controller.abort();
  };
}
