import type { Stats } from 'node:fs';
import {
  constants,
  copyFile,
  type FileHandle,
  mkdir,
  open,
  rename,
  rm,
  rmdir,
  stat,
  writeFile,
} from 'node:fs/promises';
import paths from 'node:path';
import { fail } from '../../runtime/errors.js';
import { attempt, isMissing } from './node-errors.js';
import { claim, clearAbandoned, forgetHidden, hiddenPath, removeHidden } from './node-hidden-files.js';
import type { FileSystem, FileTransaction, PendingFile } from './platform.js';

interface Entry {
  readonly temporary: string;
  readonly target: string;
  readonly replaces: boolean;
  handle?: FileHandle;
  renamed?: boolean;
}

export class NodeTransaction implements FileTransaction {
  readonly #files: FileSystem;
  readonly #entries: Entry[] = [];
  /** Those that it made, each after its parent. */
  readonly #folders: string[] = [];
  readonly #cleared = new Set<string>();
  /** Each removes a claim or a mark. */
  readonly #releases: (() => Promise<void>)[] = [];

  constructor(files: FileSystem) {
    this.#files = files;
  }

  /** Gives a new entry, and the file that it will replace. */
  async #add(path: string): Promise<[Entry, Stats | undefined]> {
    const target = await this.#files.realPath(path);
    const earlier = await stat(target).catch((error) => (isMissing(error) ? undefined : Promise.reject(error)));
    if (earlier && !earlier.isFile())
      fail('IO', `Cannot write '${path}': it is ${earlier.isDirectory() ? 'a folder' : 'not a regular file'}`);
    await this.#enter(paths.dirname(target));
    const temporary = hiddenPath(paths.dirname(target));
    const entry: Entry = { temporary, target, replaces: earlier !== undefined };
    this.#entries.push(entry);
    return [entry, earlier];
  }

  create(path: string, keepContent: boolean): Promise<PendingFile> {
    return attempt('write', path, async () => {
      const [entry, earlier] = await this.#add(path);
      const { temporary, target } = entry;
      const copies = earlier && keepContent;
      if (copies) await copyFile(target, temporary, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
      const handle = await open(temporary, copies ? 'a' : 'ax');
      entry.handle = handle;
      // Some file systems have no modes.
      if (earlier) await handle.chmod(earlier.mode & 0o777).catch(() => {});
      const close = async (): Promise<void> => {
        // Otherwise a crash could leave the name on a file whose bytes never reached the disk.
        if (earlier) await handle.datasync();
        await handle.close();
      };
      // `appendFile` would go to the thread pool and back for every 512 KB.
      const write = async (bytes: Uint8Array): Promise<void> => {
        for (let done = 0; done < bytes.length; ) done += (await handle.write(bytes, done)).bytesWritten;
      };
      return {
        write: (bytes) => attempt('write', path, () => write(bytes)),
        close: () => attempt('write', path, close),
      };
    });
  }

  stage(path: string): Promise<string> {
    return attempt('write', path, async () => {
      const folder = await this.#files.realPath(path);
      await this.#enter(folder);
      const staged = hiddenPath(folder);
      this.#releases.push(() => removeHidden(staged));
      return staged;
    });
  }

  adopt(file: string, path: string): Promise<void> {
    return attempt('write', path, async () => {
      const [entry] = await this.#add(path);
      await rename(file, entry.temporary);
    });
  }

  claim(path: string, kind: 'file' | 'folder', signal: AbortSignal | undefined): Promise<void> {
    return attempt('write', path, async () => {
      const real = await this.#files.realPath(path);
      const [folder, key] = kind === 'file' ? [paths.dirname(real), paths.basename(real)] : [real, ''];
      await this.#makeFolder(folder);
      this.#releases.push(await claim(folder, key, signal));
      this.#cleared.add(folder);
    });
  }

  markPartitioned(path: string): Promise<void> {
    return attempt('write', path, async () => {
      const folder = await this.#files.realPath(path);
      await this.#enter(folder);
      const mark = hiddenPath(folder);
      this.#releases.push(() => removeHidden(mark));
      await writeFile(mark, '', { flag: 'wx' });
    });
  }

  /** Makes the folder, or clears it of what killed writes have left. */
  async #enter(folder: string): Promise<void> {
    await this.#makeFolder(folder);
    if (!this.#cleared.has(folder) && !this.#folders.includes(folder)) await clearAbandoned(folder);
    this.#cleared.add(folder);
  }

  async #release(): Promise<void> {
    for (const release of this.#releases.splice(0)) await release();
  }

  /** One level at a time, so that it knows what it made even if a deeper level fails. */
  async #makeFolder(folder: string): Promise<void> {
    if (await stat(folder).catch(() => undefined)) return;
    if (paths.dirname(folder) !== folder) await this.#makeFolder(paths.dirname(folder));
    try {
      await mkdir(folder);
      this.#folders.push(folder);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }

  async commit(obsolete: readonly string[]): Promise<void> {
    for (const entry of this.#entries) {
      await attempt('write', entry.target, () => rename(entry.temporary, entry.target));
      entry.renamed = true;
    }
    for (const { temporary } of this.#entries.splice(0)) forgetHidden(temporary);
    for (const path of obsolete) {
      // Of a link, the link goes.
      const folder = await this.#files.realPath(paths.dirname(path));
      await attempt('write', path, () => rm(paths.join(folder, paths.basename(path)), { force: true }));
      // A partition folder goes with its last file.
      for (let empty = folder; paths.basename(empty).includes('='); empty = paths.dirname(empty))
        if (await rmdir(empty).catch(() => true)) break;
    }
    await this.#release();
  }

  async abort(): Promise<void> {
    const ignore = (): void => {};
    for (const { handle, temporary, target, renamed, replaces } of this.#entries.splice(0)) {
      await handle?.close().catch(ignore);
      await rm(renamed && !replaces ? target : temporary, { force: true }).catch(ignore);
      forgetHidden(temporary);
    }
    await this.#release();
    for (const folder of this.#folders.splice(0).reverse()) await rmdir(folder).catch(ignore);
  }
}
