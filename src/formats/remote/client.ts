// Sends requests: a few at a time, only where they are allowed, and again after a failure that may pass.

import { fail, QueryError } from '../../runtime/errors.js';
import { concatBytes } from '../bytes.js';
import { Cancellation } from '../cancellation.js';
import { isAllowed, normalizeUrl, type RemoteAccess, shownUrl } from './access.js';

export const remoteTuning = {
  concurrency: 16,
  attempts: 5,
  firstPauseMilliseconds: 100,
  /** Also caps what `Retry-After` asks for. */
  longestPauseMilliseconds: 10_000,
  /** A connection that is silent for this long counts as broken. */
  silenceMilliseconds: 30_000,
};

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];
/** An upload shows no progress, so it is given time for this many bytes in each millisecond. */
const SLOWEST_UPLOAD = 32;

/** A failure after which the same request may succeed. */
export class PassingFailure extends Error {
  readonly pauseMilliseconds: number;

  constructor(cause: string, pauseMilliseconds = 0) {
    super(cause);
    this.pauseMilliseconds = pauseMilliseconds;
  }
}

/** What requests go to. */
export interface Resource {
  /** What to call it in messages. */
  readonly name: string;
  readonly url: string;
  /** Gives the headers with credentials. Such a request is never redirected. */
  sign?(request: { url: string; method: string; headers: Record<string, string> }): Promise<HeadersInit>;
  /** Says what is wrong, from a reply that is no success. It may throw a `PassingFailure`. */
  explain?(reply: Reply): Promise<string>;
}

export interface Request {
  readonly method?: 'GET' | 'HEAD' | 'PUT' | 'POST' | 'DELETE';
  readonly headers?: Record<string, string>;
  readonly body?: Uint8Array | string;
  /** Statuses beside those of success that the caller deals with. */
  readonly accepts?: readonly number[];
  /** Ends this request, but not the client's others. It must descend from the client's own. */
  readonly cancellation?: Cancellation;
}

/** One request and its response, whose body is read piece by piece. It holds a connection until the end or `close`. */
export class Reply {
  response!: Response;
  readonly #controller = new AbortController();
  readonly #cancellation: Cancellation;
  readonly #detach: () => void;
  readonly #access: RemoteAccess;
  #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #isClosed = false;

  constructor(access: RemoteAccess, cancellation: Cancellation) {
    this.#access = access;
    this.#cancellation = cancellation;
    this.#detach = cancellation.on(() => this.close());
  }

  async send(url: string, init: RequestInit, extraMilliseconds: number): Promise<void> {
    const { fetch: send = fetch } = this.#access;
    this.#cancellation.check();
    this.response = await this.#watch(() => send(url, { ...init, signal: this.#controller.signal }), extraMilliseconds);
    if (typeof this.response?.headers?.get !== 'function') fail('TYPE', 'The fetch option must give a Response');
  }

  header(name: string): string | undefined {
    return this.response.headers.get(name) ?? undefined;
  }

  /** Undefined at the end. */
  async next(): Promise<Uint8Array | undefined> {
    this.#cancellation.check();
    const piece = await this.#watch(async () => {
      this.#reader ??= this.response.body?.getReader();
      return (await this.#reader?.read())?.value;
    });
    if (piece) this.#access.onBytes?.(piece.length);
    else {
      this.#isClosed = true;
      this.#detach();
    }
    return piece;
  }

  /** The body, or its start if it has more than `limit` bytes. */
  async bytes(limit: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    for (let length = 0; length <= limit; ) {
      const piece = await this.next();
      if (!piece) break;
      pieces.push(piece);
      length += piece.length;
    }
    return concatBytes(pieces);
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#detach();
    this.#controller.abort();
    (this.#reader ?? this.response?.body)?.cancel?.().catch(() => {});
  }

  async #watch<T>(start: () => Promise<T>, extraMilliseconds = 0): Promise<T> {
    const patience = remoteTuning.silenceMilliseconds + extraMilliseconds;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer for ${Math.round(patience / 1000)} s`)), patience);
    });
    try {
      return await this.#cancellation.race(Promise.race([(async () => start())(), silence]));
    } catch (error) {
      this.close();
      this.#cancellation.check();
      // The error itself is dropped, since it may quote a signed URL.
      const { message = String(error), cause } = Object(error) as Error;
      const detail = (cause as Error | undefined)?.message || (cause as { code?: string } | undefined)?.code || message;
      throw new PassingFailure(`the connection failed (${detail.replace(/https?:\/\/\S+/g, shownUrl)})`);
    } finally {
      clearTimeout(timer);
    }
  }
}

function requestedPause(reply: Reply): number {
  const text = reply.header('retry-after') ?? '';
  return (/^\d+$/.test(text) ? 1000 * Number(text) : Date.parse(text) - Date.now()) || 0;
}

/** The requests of one query, or of one write. */
export class Client {
  readonly access: RemoteAccess;
  readonly cancellation: Cancellation;
  readonly #waiting: (() => void)[] = [];
  #active = 0;

  constructor(access: RemoteAccess, signal?: AbortSignal) {
    this.access = access;
    this.cancellation = new Cancellation(signal);
  }

  /** Sends a request and has `take` read the reply, which is closed afterwards. Both are repeated after a `PassingFailure`. */
  exchange<T>(resource: Resource, request: Request, take: (reply: Reply) => Promise<T> | T): Promise<T> {
    return this.retrying(resource, request, async () => {
      const reply = await this.send(resource, request);
      try {
        return await take(reply);
      } finally {
        reply.close();
      }
    });
  }

  async retrying<T>(resource: Resource, request: Request, attempt: () => Promise<T>): Promise<T> {
    const { cancellation = this.cancellation } = request;
    if (this.#active < remoteTuning.concurrency) this.#active++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      for (let count = 1; ; count++) {
        try {
          return await attempt();
        } catch (error) {
          if (!(error instanceof PassingFailure)) throw error;
          if (count >= remoteTuning.attempts)
            throw failure(resource, request, `${error.message}, in ${count} attempts`);
          const backoff = remoteTuning.firstPauseMilliseconds * 2 ** (count - 1) * (0.75 + Math.random() / 2);
          const pause = Math.min(Math.max(backoff, error.pauseMilliseconds), remoteTuning.longestPauseMilliseconds);
          let timer: ReturnType<typeof setTimeout> | undefined;
          const paused = new Promise((resolve) => {
            timer = setTimeout(resolve, pause);
          });
          await cancellation.race(paused).finally(() => clearTimeout(timer));
        }
      }
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#active--;
    }
  }

  /** One attempt, for use within `retrying`. The caller closes the reply. */
  async send(resource: Resource, request: Request): Promise<Reply> {
    const { method = 'GET', headers = {}, body, cancellation = this.cancellation } = request;
    // Where every URL is allowed, fetch follows redirects itself, and so keeps a user's own headers from other origins.
    const redirect = this.access.allowUrls === true && !resource.sign ? 'follow' : 'manual';
    // A browser's cache would let only one request at a time go to a URL, and might hold an earlier version.
    const cache = 'location' in globalThis && 'XMLHttpRequest' in globalThis ? ({ cache: 'no-store' } as const) : {};
    let { url } = resource;
    for (let redirects = 0; ; redirects++) {
      const signed = (await resource.sign?.({ url, method, headers })) ?? headers;
      const reply = new Reply(this.access, cancellation);
      try {
        const init = { method, headers: signed, body: body as BodyInit | undefined, redirect, ...cache } as const;
        await reply.send(url, init, (body?.length ?? 0) / SLOWEST_UPLOAD);
        const target = this.#redirectOf(resource, request, reply, url);
        if (target === undefined) return await checked(resource, request, reply);
        if (redirects === MAX_REDIRECTS)
          throw failure(resource, request, `it redirects more than ${MAX_REDIRECTS} times`);
        url = target;
      } catch (error) {
        reply.close();
        throw error;
      }
      reply.close();
    }
  }

  #redirectOf(resource: Resource, request: Request, reply: Reply, from: string): string | undefined {
    const { type, status, redirected, url } = reply.response;
    const allowed = (location: string): string => {
      const target = URL.canParse(location, from) ? normalizeUrl(new URL(location, from).href) : undefined;
      if (target?.startsWith('http') && isAllowed(this.access, target)) return target;
      const cause = `it redirects to '${shownUrl(target ?? location)}', which is not allowed: see the option allowUrls`;
      throw failure(resource, request, cause);
    };
    if (type === 'opaqueredirect')
      throw failure(resource, request, 'it redirects, and a browser does not tell where. Use the final URL');
    // A user's own fetch may have followed it.
    if (redirected) allowed(url);
    const location = REDIRECTS.includes(status) && !resource.sign ? reply.header('location') : undefined;
    return location === undefined ? undefined : allowed(location);
  }
}

export function failure({ name }: Pick<Resource, 'name'>, { method = 'GET' }: Request, cause: string): QueryError {
  return new QueryError('IO', `Cannot ${method === 'GET' || method === 'HEAD' ? 'read' : 'write'} '${name}': ${cause}`);
}

async function checked(resource: Resource, request: Request, reply: Reply): Promise<Reply> {
  const { ok, status, statusText } = reply.response;
  if (ok || request.accepts?.includes(status)) return reply;
  const detail = (await resource.explain?.(reply)) || statusText.replace(/[^ -~]/g, '');
  const cause = `the server answered ${status} ${detail}`.trim();
  const mayPass = PASSING_STATUSES.includes(status) || status > 511;
  throw mayPass ? new PassingFailure(cause, requestedPause(reply)) : failure(resource, request, cause);
}
