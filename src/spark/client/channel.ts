import type { Client, ClientReadableStream, Metadata, ServiceError } from '@grpc/grpc-js';
import type { Root } from 'protobufjs';
import { type ErrorCode, fail, QueryError } from '../../runtime/errors.js';
import type { Address } from './address.js';
import { MESSAGES, type Method, RESPONSES, SERVICE } from './protocol.js';

const CALL_MILLISECONDS = 60_000;
// Numbers of gRPC's statuses.
const [CANCELLED, DEADLINE_EXCEEDED, PERMISSION_DENIED, INTERNAL, UNAVAILABLE, UNAUTHENTICATED] = [1, 4, 7, 13, 14, 16];

const CHANNEL_OPTIONS = {
  'grpc.max_receive_message_length': -1,
  'grpc.initial_reconnect_backoff_ms': 100,
  'grpc.max_reconnect_backoff_ms': 1000,
  // Finds a connection that died without a word. Spark's server hangs up on a client that asks more often.
  'grpc.keepalive_time_ms': 301_000,
  // Otherwise two clusters with one address share a connection, which outlives either's `close`.
  'grpc.use_local_subchannel_pool': 1,
};

/** Whether the connection failed, and not Spark. */
export function isBroken({ code, details }: ServiceError): boolean {
  return code === UNAVAILABLE || code === CANCELLED || (code === INTERNAL && /RST_STREAM|DISCONNECTED/.test(details));
}

function codeOf(error: ServiceError): ErrorCode {
  const { code, details } = error;
  if (isBroken(error) || [DEADLINE_EXCEEDED, PERMISSION_DENIED, UNAUTHENTICATED].includes(code)) return 'IO';
  if (/\[(PATH_NOT_FOUND|FAILED_READ_FILE|TASK_WRITE_FAILED|INVALID_HANDLE|INVALID_CURSOR)/.test(details)) return 'IO';
  if (/\[(OPERATION_CANCELED|SPARK_JOB_CANCELLED)/.test(details)) return 'CANCELLED';
  return /SQLSTATE: (42|0A)/.test(details) ? 'PLAN' : 'EXECUTION';
}

async function loadLibraries(): Promise<[typeof import('@grpc/grpc-js'), Root]> {
  try {
    const [grpc, protobuf] = await Promise.all([import('@grpc/grpc-js'), import('protobufjs')]);
    return [grpc, (protobuf.default ?? protobuf).parse(MESSAGES).root];
  } catch (cause) {
    throw new QueryError('PLAN', 'A cluster needs two more packages: npm install @grpc/grpc-js protobufjs', { cause });
  }
}

/** The calls of Spark Connect, over one gRPC channel. */
export class Channel {
  readonly #address: Address;
  readonly #client: Client;
  readonly #metadata: Metadata;
  readonly #messages: Root;

  /** `authorities` are the certificates to trust, as PEM, in place of the system's. */
  static async open(address: Address, authorities: string | Uint8Array | undefined): Promise<Channel> {
    const [grpc, messages] = await loadLibraries();
    if (authorities !== undefined && !address.usesTls) fail('PLAN', 'The option ca needs use_ssl=true in the URL');
    const metadata = new grpc.Metadata();
    for (const [name, value] of address.headers) metadata.set(name, name.endsWith('-bin') ? Buffer.from(value) : value);
    if (address.token) metadata.set('authorization', `Bearer ${address.token}`);
    const credentials = address.usesTls
      ? grpc.credentials.createSsl(authorities === undefined ? null : Buffer.from(authorities))
      : grpc.credentials.createInsecure();
    const options = { ...CHANNEL_OPTIONS, 'grpc.enable_http_proxy': Number(!address.isLoopback) };
    return new Channel(address, new grpc.Client(`dns:${address.target}`, credentials, options), metadata, messages);
  }

  private constructor(address: Address, client: Client, metadata: Metadata, messages: Root) {
    this.#address = address;
    this.#client = client;
    this.#metadata = metadata;
    this.#messages = messages;
  }

  /** Who the requests say that they come from. */
  get sender(): { readonly user: { readonly id: string }; readonly client: string } {
    const { userId = 'sinter', userAgent = 'sinter-sql' } = this.#address;
    return { user: { id: userId }, client: userAgent };
  }

  #codec<Response>(method: Method): [string, (request: object) => Buffer, (bytes: Buffer) => Response] {
    const [request, response] = [method, RESPONSES[method]].map((name) => this.#messages.lookupType(name));
    return [
      SERVICE + method,
      (message) => request.encode(message).finish() as Buffer,
      (bytes) => response.toObject(response.decode(bytes), { longs: Number }) as Response,
    ];
  }

  call<Response>(method: Method, request: object, milliseconds = CALL_MILLISECONDS): Promise<Response> {
    return new Promise((resolve, reject) => {
      const options = { deadline: Date.now() + milliseconds };
      this.#client.makeUnaryRequest(
        ...this.#codec<Response>(method),
        request,
        this.#metadata,
        options,
        (error, response) => (error ? reject(error) : resolve(response as Response)),
      );
    });
  }

  /** Reads no further than its reader has asked for, but for a few messages. */
  stream<Response>(method: Method, request: object): ClientReadableStream<Response> {
    const stream = this.#client.makeServerStreamRequest(...this.#codec<Response>(method), request, this.#metadata);
    // Its reader hears of an error too, unless it has left.
    return stream.on('error', () => {});
  }

  /** A server may quote the token, so the cause is a copy that has lost it, and gRPC's metadata with it. */
  explain(error: unknown): QueryError {
    if (error instanceof QueryError) return error;
    const { token, target } = this.#address;
    const { code, message, details = message } = error as ServiceError;
    const text = token ? details.replaceAll(token, '***').replaceAll(encodeURIComponent(token), '***') : details;
    const cause = Object.assign(new Error(text), { code });
    const failure = { ...(error as ServiceError), details };
    if (isBroken(failure) || code === DEADLINE_EXCEEDED)
      return new QueryError('IO', `The connection to the cluster at ${target} failed: ${text}`, { cause });
    // Spark goes on with advice about its settings, the SQL that we wrote, and a stack trace.
    const [gist] = text.split(/\n| SQLSTATE: | (?:If necessary set|Use `?try_)/);
    return new QueryError(codeOf(failure), `The cluster at ${target} says: ${gist}`, { cause });
  }

  close(): void {
    this.#client.close();
  }
}
