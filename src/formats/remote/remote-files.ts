// Opens remote files. A query finds out once which version of a file it reads, and all of its scans then hold to that.

import { crc32 } from '../codecs/checksums.js';
import type { OpenFile } from '../files/platform.js';
import type { ByteSource, SourceNeeds } from '../files/sources.js';
import { Pipe } from '../pipes/pipe.js';
import type { FileEnvironment } from '../requests.js';
import { Client, PassingFailure, type Reply, type Resource } from './client.js';
import { openRanged, type RangedVersion } from './ranged-file.js';
import { areSame, changed, contentRange, differ, isEncoded, type Version, versionOf } from './version.js';

const PROBE_BYTES = 2 ** 15;
/** What one table keeps of its files' heads and tails between queries. */
const KEPT_BYTES = 2 ** 25;

/** A file whose server sends no ranges is read as a pipe is. */
interface WholeVersion {
  readonly version: Version;
  readonly pipe: Pipe;
}

export type FoundVersion = RangedVersion | WholeVersion;

/** The requests of one query, and the versions that it has found, by URL. */
export interface Visit {
  readonly client: Client;
  readonly versions: Map<string, Promise<FoundVersion | undefined>>;
}

const visits = new WeakMap<AbortSignal, Visit>();

/** The body of a whole file. After a broken connection it is fetched again, and must begin with the same bytes. */
async function* download(client: Client, resource: Resource, first: Reply): AsyncGenerator<Uint8Array> {
  const version = versionOf(first);
  let reply: Reply | undefined = first;
  let [given, checksum] = [0, 0];
  const resume = async (): Promise<Uint8Array | undefined> => {
    reply = await client.send(resource, {});
    if (differ({ tag: version.tag }, versionOf(reply))) throw changed(resource);
    for (let [seen, again] = [0, 0]; ; ) {
      const piece = await reply.next();
      const known = piece?.subarray(0, given - seen) ?? new Uint8Array(0);
      [seen, again] = [seen + known.length, crc32(known, again)];
      if (piece && known.length === piece.length) continue;
      if (seen < given || again !== checksum) throw changed(resource);
      return piece?.subarray(known.length);
    }
  };
  const next = async (): Promise<Uint8Array | undefined> => {
    try {
      return await (reply ? reply.next() : resume());
    } catch (error) {
      reply?.close();
      reply = undefined;
      throw error;
    }
  };
  try {
    for (;;) {
      const piece = await client.retrying(resource, {}, next);
      if (!piece) return;
      [given, checksum] = [given + piece.length, crc32(piece, checksum)];
      yield piece;
    }
  } finally {
    reply?.close();
  }
}

/** The remote files of one table. */
export class RemoteFiles {
  readonly #environment: FileEnvironment;
  readonly #earlier = new Map<string, FoundVersion>();
  #keptBytes = 0;

  constructor(environment: FileEnvironment) {
    this.#environment = environment;
  }

  /** `run` is the same for all scans of a query, and is aborted when that ends. */
  visit(run: AbortSignal | undefined): Visit {
    const visit = (run && visits.get(run)) ?? {
      client: new Client(this.#environment.remote(), run),
      versions: new Map(),
    };
    if (run) visits.set(run, visit);
    return visit;
  }

  /** Undefined if the server answers with one of the statuses `absent`. A listing may have told the version already. */
  find(
    { client, versions }: Visit,
    resource: Resource,
    { listed, absent = [] }: { listed?: RangedVersion['version']; absent?: readonly number[] } = {},
  ): Promise<FoundVersion | undefined> {
    const found =
      versions.get(resource.url) ??
      (async () => {
        const now = listed ? { version: listed, kept: [] } : await this.#probe(client, resource, absent);
        if (!now) versions.delete(resource.url);
        return now && this.#remember(resource.url, now);
      })();
    versions.set(resource.url, found);
    return found;
  }

  source(visit: Visit, resource: Resource, listed?: RangedVersion['version']): ByteSource {
    const open = async (name: string, needs: SourceNeeds): Promise<OpenFile> => {
      const found = (await this.find(visit, resource, { listed })) as FoundVersion;
      if ('pipe' in found) return found.pipe.open(name, needs);
      const file = openRanged(visit.client, resource, found, (bytes) => this.#mayKeep(bytes));
      return { ...file, name };
    };
    return { isRemote: true, open };
  }

  #mayKeep(bytes: number): boolean {
    if (this.#keptBytes + bytes > KEPT_BYTES) return false;
    this.#keptBytes += bytes;
    return true;
  }

  #remember(url: string, now: FoundVersion): FoundVersion {
    const earlier = this.#earlier.get(url);
    if (earlier && areSame(earlier.version, now.version) && !('pipe' in earlier && !earlier.pipe.isWhole)) {
      if ('pipe' in now) now.pipe.close();
      return earlier;
    }
    if (earlier && 'kept' in earlier)
      this.#keptBytes = Math.max(0, this.#keptBytes - earlier.kept.reduce((bytes, { length }) => bytes + length, 0));
    this.#earlier.set(url, now);
    return now;
  }

  /** Asks for the first bytes. The answer tells the size, the version and whether ranges work, without a HEAD request. */
  async #probe(client: Client, resource: Resource, absent: readonly number[]): Promise<FoundVersion | undefined> {
    const whole = (reply: Reply): WholeVersion => {
      const version = versionOf(reply);
      const pipe = new Pipe(download(client, resource, reply), this.#environment, () => reply.close());
      // Its temporary file outlasts the query only if the next one may use it.
      client.cancellation.on(() => (pipe.isWhole && version.tag !== undefined) || pipe.close());
      return { version, pipe };
    };
    const request = { headers: { range: `bytes=0-${PROBE_BYTES - 1}` }, accepts: [416, ...absent] };
    const probed = await client.retrying(resource, request, async () => {
      const reply = await client.send(resource, request);
      const { status, type } = reply.response;
      if (status !== 206 && reply.response.ok) return whole(reply);
      try {
        if (absent.includes(status)) return 'absent';
        // An empty file has no first byte. The ranges of an encoded one count bytes that fetch does not hand over.
        if (status === 416 || isEncoded(reply) || contentRange(reply).start) return 'unranged';
        const [version, head] = [versionOf(reply), await reply.bytes(PROBE_BYTES)];
        // A page of another origin is not told of an encoding, but is told the length before decoding.
        return head.length === Number(reply.header('content-length') ?? head.length) ? { version, head } : 'unranged';
      } catch (error) {
        if (error instanceof PassingFailure && type === 'cors') return 'unranged';
        throw error;
      } finally {
        reply.close();
      }
    });
    if (probed === 'absent') return undefined;
    if (probed !== 'unranged') {
      if ('pipe' in probed) return probed;
      const { version, head } = probed;
      const size = version.size ?? (await sizeByHead(client, resource, version));
      const kept = [{ offset: 0, length: head.length, bytes: Promise.resolve(head), hasArrived: true }];
      if (size !== undefined && size >= head.length) return { version: { ...version, size }, kept };
    }
    return whole(await client.retrying(resource, {}, () => client.send(resource, {})));
  }
}

/** For a server that hides Content-Range from other origins. */
function sizeByHead(client: Client, resource: Resource, probed: Version): Promise<number | undefined> {
  // With a range, fetch asks for no encoding. A server may answer for that range or for the whole.
  const request = { method: 'HEAD', headers: { range: 'bytes=0-' }, accepts: [400, 403, 404, 405, 501] } as const;
  return client.exchange(resource, request, (reply) => {
    const length = reply.response.ok && !isEncoded(reply) ? reply.header('content-length') : undefined;
    if (length !== undefined && differ(probed, versionOf(reply))) throw changed(resource);
    return length === undefined ? undefined : Number(length);
  });
}
