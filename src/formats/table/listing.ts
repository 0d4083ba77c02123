import { platform } from '#files';
import { isArrayBuffer } from '../../runtime/data/brands.js';
import { fail } from '../../runtime/errors.js';
import { checkCancelled } from '../damage.js';
import type { FileSystem, FolderEntry } from '../files/platform.js';
import type { FileEnvironment, FileSource } from '../requests.js';
import { hasWildcard, nameMatcher } from './glob.js';
import type { ListedFile } from './input-file.js';

export interface PathLocation {
  /** As the user wrote it. */
  readonly written: string;
  /** Made absolute once, so that a later change of the working folder does not move the table. */
  readonly path: string;
}

export type Location = PathLocation | ListedFile;

/** What stands at one location. A folder's files are of any kind, and still to be chosen from. */
export interface Listing {
  readonly kind: 'file' | 'folder' | 'glob' | 'missing';
  readonly files: readonly ListedFile[];
}

export function toLocations(source: FileSource, { allowFiles }: FileEnvironment): Location[] {
  const items: readonly unknown[] = Array.isArray(source) ? source : [source];
  if (items.length === 0) fail('PLAN', 'The list of files is empty');
  return items.map((item, index): Location => {
    if (typeof item === 'string' || item instanceof URL)
      return { written: String(item), path: platform.fileSystem(allowFiles).absolute(item) };
    const name = items.length > 1 ? `<bytes ${index + 1}>` : '<bytes>';
    if (isArrayBuffer(item)) return { name, content: new Uint8Array(item), folders: [] };
    if (ArrayBuffer.isView(item)) return { name, content: item as Uint8Array, folders: [] };
    if (item instanceof Blob) return { name: (item as File).name || name, content: item, folders: [] };
    return fail('PLAN', 'A file must be given as a path, a Uint8Array or a Blob, or as a list of these');
  });
}

export const nameOf = (location: Location): string => ('path' in location ? location.written : location.name);

export const joinPath = (folder: string, ...names: readonly string[]): string =>
  [folder.replace(/\/$/, ''), ...names].join('/') || '/';

const isHidden = (name: string): boolean => name[0] === '.' || (name[0] === '_' && !name.includes('='));

/** Compares digits as numbers, so that part-2 comes before part-10. */
function sortByName(entries: readonly FolderEntry[]): FolderEntry[] {
  const keyed = entries.map((entry) => ({
    entry,
    key: `${entry.name.replace(/\d+/g, (digits) => digits.padStart(20, '0'))}\0${entry.name}`,
  }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ entry }) => entry);
}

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
  async run(steps: readonly string[], descends: (name: string) => boolean): Promise<ListedFile[]> {
    const matchers = steps.map((step) => (step === '**' ? descends : nameMatcher(step)));
    const found = new Map<string, ListedFile>();
    const visited = new Set<string>();
    const visit = async (
      folders: readonly string[],
      real: string,
      at: number,
      listed?: FolderEntry[],
    ): Promise<void> => {
      checkCancelled(this.#signal);
      // Links can make a cycle, or many ways to one folder.
      if (visited.has(`${at}:${real}`)) return;
      visited.add(`${at}:${real}`);
      const folder = joinPath(this.#root.path, ...folders);
      const entries = listed ?? sortByName(await this.#files.list(folder));
      const [step, isLast] = [steps[at], at === steps.length - 1];
      if (step === '**') await visit(folders, real, at + 1, entries);
      for (const { name, kind: own } of entries) {
        if ((isHidden(name) && name[0] !== step[0]) || !matchers[at](name)) continue;
        const path = joinPath(folder, name);
        const kind = own === 'link' ? (await this.#files.stat(path))?.kind : own;
        if (kind === 'file' && isLast)
          found.set(path, { name: joinPath(this.#root.written, ...folders, name), content: path, folders });
        if (kind !== 'folder' || isLast) continue;
        const inner = own === 'link' ? await this.#files.realPath(path) : joinPath(real, name);
        await visit([...folders, name], inner, step === '**' ? at : at + 1);
      }
    };
    await visit([], await this.#files.realPath(this.#root.path), 0);
    return [...found.values()];
  }
}

export async function listLocation(
  location: Location,
  environment: FileEnvironment,
  signal?: AbortSignal,
): Promise<Listing> {
  if (!('path' in location)) return { kind: 'file', files: [location] };
  const { written, path } = location;
  const files = platform.fileSystem(environment.allowFiles);
  const recurses = environment.setting('datafusion.execution.listing_table_ignore_subdirectory') === 'false';
  const kind = (await files.stat(path))?.kind;
  if (kind === 'file') return { kind, files: [{ name: written, content: path, folders: [] }] };
  if (kind === 'folder') {
    const walk = new Walk(files, location, signal);
    return { kind, files: await walk.run(['**', '*'], (name) => recurses || name.includes('=')) };
  }
  const [names, writtenNames] = [path.split('/'), written.replace(/[\\/]$/, '').split(/[\\/]/)];
  // The working folder's own name is no glob.
  const first = names.findIndex((name, index) => hasWildcard(name) && writtenNames.length >= names.length - index);
  if (first < 0) return { kind: 'missing', files: [] };
  const steps = names.slice(first);
  const root = {
    path: names.slice(0, first).join('/') || '/',
    written: writtenNames.slice(0, -steps.length).join('/') || '.',
  };
  const namesFolders = steps.at(-1) === '**' || /[\\/]$/.test(written);
  if (namesFolders) steps.push('*');
  if (recurses && !steps.includes('**')) steps.splice(-1, 0, '**');
  const exists = (await files.stat(root.path))?.kind === 'folder';
  return { kind: 'glob', files: exists ? await new Walk(files, root, signal).run(steps, () => true) : [] };
}

export async function listLocations(
  locations: readonly Location[],
  environment: FileEnvironment,
  mayBeMissing: boolean,
  signal?: AbortSignal,
): Promise<Listing[]> {
  const listings: Listing[] = [];
  for (const location of locations) {
    const listing = await listLocation(location, environment, signal);
    if (listing.kind === 'missing' && !mayBeMissing)
      fail('IO', `Cannot read '${nameOf(location)}': no such file or folder`);
    listings.push(listing);
  }
  return listings;
}
