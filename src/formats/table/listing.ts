import { platform } from '#files';
import { isArrayBuffer } from '../../runtime/data/brands.js';
import { fail } from '../../runtime/errors.js';
import { checkCancelled } from '../damage.js';
import type { FileSystem, FolderEntry } from '../files/platform.js';
import type { SystemPipe } from '../files/sources.js';
import { isRemote } from '../remote/access.js';
import type { FileEnvironment, OpenRequest } from '../requests.js';
import { hasWildcard, nameMatcher } from './glob.js';
import type { ListedFile } from './input-file.js';

export interface PathLocation {
  /** As the user wrote it. */
  readonly written: string;
  /** Made absolute once, so that a later change of the working folder does not move the table. */
  readonly path: string;
  /** For a URL. Its requests end when the signal is aborted, and those under one signal see one version of a file. */
  remote?(signal: AbortSignal | undefined): FileSystem;
  /** Wildcards in it mean nothing. */
  readonly isLiteral?: boolean;
}

export type Location = PathLocation | ListedFile;

/** What stands at one location. A folder's files are of any kind, and still to be chosen from. */
export interface Listing {
  readonly kind: 'file' | 'folder' | 'glob' | 'missing';
  readonly files: readonly ListedFile[];
}

/** The locations of one `table` share what is kept of their remote files. */
export async function toPathLocation(
  given: string | URL,
  environment: FileEnvironment,
  table: object = {},
): Promise<PathLocation> {
  const written = String(given);
  if (isRemote(written)) return (await import('../remote/locations.js')).remoteLocation(written, environment, table);
  return { written, path: platform.fileSystem(environment.allowFiles).absolute(given) };
}

export const fileSystemOf = (
  { remote }: PathLocation,
  { allowFiles }: Pick<FileEnvironment, 'allowFiles'>,
  signal?: AbortSignal,
): FileSystem => remote?.(signal) ?? platform.fileSystem(allowFiles);

const isStream = (item: unknown): item is object =>
  typeof item === 'object' &&
  item !== null &&
  ('getReader' in item || 'bodyUsed' in item || Symbol.asyncIterator in item);

export async function toLocations(request: OpenRequest, environment: FileEnvironment): Promise<Location[]> {
  const { source, statement = request } = request;
  const items: readonly unknown[] = Array.isArray(source) ? source : [source];
  if (items.length === 0) fail('PLAN', 'The list of files is empty');
  const pipeFile = async (name: string, pipe: SystemPipe): Promise<ListedFile> =>
    (await import('../pipes/streams.js')).systemPipeFile(name, pipe, statement, environment);
  const toLocation = async (item: unknown, number: string): Promise<Location> => {
    const { standardStreams } = environment;
    if (standardStreams && (item === '-' || item === '/dev/stdin')) {
      if (!standardStreams.hasInput)
        fail('IO', 'Standard input holds the SQL. To pipe data in, give the SQL with -c or -f');
      return pipeFile('/dev/stdin', platform.standardInput as SystemPipe);
    }
    if (typeof item === 'string' || item instanceof URL) {
      const location = await toPathLocation(item, environment, request);
      const pipe = !location.remote && (await fileSystemOf(location, environment).pipeAt?.(location.path));
      return pipe ? pipeFile(location.written, pipe) : location;
    }
    const name = `<bytes${number}>`;
    if (isArrayBuffer(item)) return { name, content: new Uint8Array(item), folders: [] };
    if (ArrayBuffer.isView(item)) return { name, content: item as Uint8Array, folders: [] };
    if (item instanceof Blob) return { name: (item as File).name || name, content: item, folders: [] };
    if (isStream(item)) return (await import('../pipes/streams.js')).streamFile(item, `<stream${number}>`, environment);
    return fail(
      'PLAN',
      'A file must be given as a path, a URL, a Uint8Array, a Blob or a stream, or as a list of these',
    );
  };
  const locations: Location[] = [];
  for (const [index, item] of items.entries())
    locations.push(await toLocation(item, items.length > 1 ? ` ${index + 1}` : ''));
  return locations;
}

export const nameOf = (location: Location): string => ('path' in location ? location.written : location.name);

export const joinPath = (folder: string, ...names: readonly string[]): string =>
  [folder.replace(/\/$/, ''), ...names].join('/') || '/';

const isHidden = (name: string): boolean => name[0] === '.' || (name[0] === '_' && !name.includes('='));

/** Compares digits as numbers, so that part-2 comes before part-10. */
function sortByName(entries: readonly FolderEntry[]): FolderEntry[] {
  if (entries.length < 2) return [...entries];
  const keyed = entries.map((entry) => ({
    entry,
    key: `${entry.name.replace(/\d+/g, (digits) => digits.padStart(20, '0'))}\0${entry.name}`,
  }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ entry }) => entry);
}

/** Tells by the names of the folders down to it whether a folder need be listed. */
export type FolderTest = (folders: readonly string[]) => boolean;

/** A folder: by the names down to it, by its path, as the user would write that, and with its links resolved. */
interface Place {
  readonly folders: readonly string[];
  readonly path: string;
  readonly written: string;
  readonly real: string;
}

const childOf = (folder: string, name: string): string => (folder.endsWith('/') ? folder + name : `${folder}/${name}`);

class Walk {
  readonly #files: FileSystem;
  readonly #root: PathLocation;
  readonly #signal: AbortSignal | undefined;

  constructor(files: FileSystem, root: PathLocation, signal: AbortSignal | undefined) {
    this.#files = files;
    this.#root = root;
    this.#signal = signal;
  }

  /** Each step is a glob for one name, or `**` for any number of the folders that `descends` allows. */
  async run(steps: readonly string[], descends: (name: string) => boolean, enters?: FolderTest): Promise<ListedFile[]> {
    const matchers = steps.map((step) => (step === '**' ? descends : nameMatcher(step)));
    const found = new Map<string, ListedFile>();
    const visited = new Set<string>();
    const visit = async (place: Place, at: number, listed?: FolderEntry[]): Promise<void> => {
      checkCancelled(this.#signal);
      const { folders, real } = place;
      // Links can make a cycle, or many ways to one folder.
      const key = `${at}:${real}`;
      if (visited.has(key)) return;
      visited.add(key);
      const entries = listed ?? sortByName(await this.#files.list(place.path));
      const step = steps[at];
      const isLast = at === steps.length - 1;
      if (step === '**') await visit(place, at + 1, entries);
      for (const { name, kind: own } of entries) {
        if (own === (isLast ? 'folder' : 'file')) continue;
        if ((isHidden(name) && name[0] !== step[0]) || !matchers[at](name)) continue;
        const path = childOf(place.path, name);
        const written = childOf(place.written, name);
        const kind = own === 'link' ? (await this.#files.stat(path))?.kind : own;
        if (kind === 'file' && isLast)
          found.set(path, { name: written, content: this.#files.contentAt?.(path) ?? path, folders });
        if (kind !== 'folder' || isLast) continue;
        const inner = folders.concat(name);
        if (enters?.(inner) === false) continue;
        const target = own === 'link' ? await this.#files.realPath(path) : childOf(real, name);
        await visit({ folders: inner, path, written, real: target }, step === '**' ? at : at + 1);
      }
    };
    const { path, written } = this.#root;
    await visit({ folders: [], path: joinPath(path), written, real: await this.#files.realPath(path) }, 0);
    return [...found.values()];
  }
}

export async function listLocation(
  location: Location,
  environment: FileEnvironment,
  signal?: AbortSignal,
  enters?: FolderTest,
): Promise<Listing> {
  if (!('path' in location)) return { kind: 'file', files: [location] };
  const { written, path } = location;
  const files = fileSystemOf(location, environment, signal);
  const recurses = environment.setting('datafusion.execution.listing_table_ignore_subdirectory') === 'false';
  const kind = (await files.stat(path))?.kind;
  if (kind === 'file')
    return { kind, files: [{ name: written, content: files.contentAt?.(path) ?? path, folders: [] }] };
  if (kind === 'folder') {
    const walk = new Walk(files, location, signal);
    return { kind, files: await walk.run(['**', '*'], (name) => recurses || name.includes('='), enters) };
  }
  const [names, writtenNames] = [path.split('/'), written.replace(/[\\/]$/, '').split(/[\\/]/)];
  // The working folder's own name is no glob.
  const first = names.findIndex((name, index) => hasWildcard(name) && writtenNames.length >= names.length - index);
  if (first < 0 || location.isLiteral) return { kind: 'missing', files: [] };
  const steps = names.slice(first);
  const root = {
    path: names.slice(0, first).join('/') || '/',
    written: writtenNames.slice(0, -steps.length).join('/') || '.',
  };
  const namesFolders = steps.at(-1) === '**' || /[\\/]$/.test(written);
  if (namesFolders) steps.push('*');
  if (recurses && !steps.includes('**')) steps.splice(-1, 0, '**');
  const exists = (await files.stat(root.path))?.kind === 'folder';
  return { kind: 'glob', files: exists ? await new Walk(files, root, signal).run(steps, () => true, enters) : [] };
}

export async function listLocations(
  locations: readonly Location[],
  environment: FileEnvironment,
  mayBeMissing: boolean,
  signal?: AbortSignal,
  enters?: FolderTest,
): Promise<Listing[]> {
  const listings: Listing[] = [];
  for (const location of locations) {
    const listing = await listLocation(location, environment, signal, enters);
    if (listing.kind === 'missing' && !mayBeMissing)
      fail('IO', `Cannot read '${nameOf(location)}': no such file or folder`);
    listings.push(listing);
  }
  return listings;
}
