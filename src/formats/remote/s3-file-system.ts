import { fail } from '../../runtime/errors.js';
import type { FileSystem, FileTransaction, FolderEntry } from '../files/platform.js';
import type { ByteSource } from '../files/sources.js';
import { hasWildcard } from '../table/glob.js';
import { isAllowed } from './access.js';
import { failure, PassingFailure } from './client.js';
import type { RangedVersion } from './ranged-file.js';
import type { RemoteFiles, Visit } from './remote-files.js';
import { answerOf, elementsOf, s3Resource, splitUrl, textOf } from './s3-api.js';
import { S3Transaction } from './s3-transaction.js';
import { bareTag } from './version.js';

/** Buckets as folders, for one listing or one write. Paths are `s3:` URLs without a closing slash. */
export class S3FileSystem implements FileSystem {
  readonly #files: RemoteFiles;
  readonly #visit: Visit;
  /** The location was written with a closing slash. */
  readonly #namesFolder: boolean;
  /** The entries of the folders that are known in full. A name may be both an object's and a folder's. */
  readonly #folders = new Map<string, Map<string, FolderEntry>>();
  readonly #objects = new Map<string, RangedVersion['version']>();

  constructor(files: RemoteFiles, run: AbortSignal | undefined, namesFolder: boolean) {
    this.#files = files;
    this.#visit = files.visit(run);
    this.#namesFolder = namesFolder;
  }

  absolute(path: string | URL): string {
    return String(path);
  }

  async realPath(path: string): Promise<string> {
    return path;
  }

  async stat(path: string): ReturnType<FileSystem['stat']> {
    const { access } = this.#visit.client;
    const { key } = splitUrl(path);
    if (key.includes('*')) return undefined;
    if (key !== '' && !this.#namesFolder && isAllowed(access, path)) {
      // Keys that may list only below a folder are refused its own name.
      const absent = hasWildcard(key) || !/\.[^/]*$/.test(key) ? [403, 404] : [404];
      const found = await this.#files.find(this.#visit, s3Resource(access, path), { absent });
      // Some servers answer for a folder's name with an empty body.
      if (found && (found.version.size !== 0 || (await this.#isEmpty(path).catch(() => true))))
        return { kind: 'file', size: found.version.size ?? 0 };
    }
    return key !== '' && (await this.#isEmpty(path)) ? undefined : { kind: 'folder', size: 0 };
  }

  async #isEmpty(folder: string): Promise<boolean> {
    return (await this.list(folder)).length === 0;
  }

  /** Partition folders are many and all are wanted, so they are listed together, with all that is below them. */
  async list(folder: string): Promise<FolderEntry[]> {
    if (!this.#folders.has(folder)) {
      const [, parent, key] = /^(s3:\/\/.+)\/([^/=]+=)[^/]*$/s.exec(folder) ?? [];
      if (parent && this.#folders.has(parent)) await this.#listBelow(parent, key, true);
      else await this.#listBelow(folder, '', parent !== undefined);
      if (!this.#folders.has(folder)) this.#folders.set(folder, new Map());
    }
    return [...(this.#folders.get(folder)?.values() ?? [])];
  }

  async #listBelow(folder: string, start: string, isDeep: boolean): Promise<void> {
    const { client } = this.#visit;
    const name = `${folder}/${start}`;
    const prefix = splitUrl(name).key;
    const add = (key: string, version?: RangedVersion['version']): void => {
      if (!key.startsWith(prefix)) return;
      const names = key.slice(prefix.length - start.length).split('/');
      // A key with an empty name or with dots in it has no path.
      if (names.slice(0, -1).some((each) => /^\.{0,2}$/.test(each))) return;
      let path = folder;
      for (const [index, each] of names.entries()) {
        if (each === '') return;
        const kind = index === names.length - 1 ? 'file' : 'folder';
        const entries = this.#folders.get(path) ?? new Map();
        this.#folders.set(path, entries.set(`${kind} ${each}`, { name: each, kind }));
        path += `/${each}`;
      }
      if (version) this.#objects.set(path, version);
    };
    const query = { 'list-type': '2', prefix, 'encoding-type': 'url', ...(isDeep ? {} : { delimiter: '/' }) };
    const tokens = new Set<string>();
    for (let token: string | undefined; ; ) {
      const resource = s3Resource(client.access, name, token ? { ...query, 'continuation-token': token } : query);
      const page = await client.exchange(resource, {}, async (reply) => {
        const xml = await answerOf(reply);
        if (xml.includes('</ListBucketResult>')) return xml;
        if (xml.includes('<ListBucketResult')) throw new PassingFailure('the listing was cut short');
        throw failure(resource, {}, "the server's answer is not a listing of S3");
      });
      const isEncoded = textOf(page, 'EncodingType') === 'url';
      const decode = (text = ''): string => (isEncoded ? (new URLSearchParams(`k=${text}`).get('k') as string) : text);
      for (const entry of elementsOf(page, 'CommonPrefixes')) add(decode(textOf(entry, 'Prefix')));
      for (const entry of elementsOf(page, 'Contents')) {
        const size = Number(textOf(entry, 'Size'));
        add(decode(textOf(entry, 'Key')), size >= 0 ? { size, tag: bareTag(textOf(entry, 'ETag')) } : undefined);
      }
      if (textOf(page, 'IsTruncated') !== 'true') return;
      token = textOf(page, 'NextContinuationToken');
      if (!token || tokens.has(token)) throw failure(resource, {}, 'the server does not give the rest of the listing');
      tokens.add(token);
    }
  }

  contentAt(path: string): ByteSource {
    // An object that is stored with an encoding shows it only when it is fetched, and text often is.
    const listed = /\.(parquet|arrow|avro)$/.test(path) ? this.#objects.get(path) : undefined;
    return { ...this.#files.source(this.#visit, s3Resource(this.#visit.client.access, path), listed), path };
  }

  open(path: string): never {
    return fail('IO', `Cannot add rows to '${path}': an object in S3 can only be replaced. Make the location a folder`);
  }

  begin(): FileTransaction {
    return new S3Transaction(this.#visit.client);
  }
}
