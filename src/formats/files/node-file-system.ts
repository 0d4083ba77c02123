import { readSync } from 'node:fs';
import { constants, open, readdir, realpath, stat } from 'node:fs/promises';
import paths from 'node:path';
import { fileURLToPath } from 'node:url';
import { fail } from '../../runtime/errors.js';
import { shownUrl } from '../remote/access.js';
import { attempt, isMissing } from './node-errors.js';
import { fifoAt, fifoForWriting, STANDARD_INPUT, STANDARD_OUTPUT } from './node-pipes.js';
import { NodeTransaction } from './node-transaction.js';
import type { FileSystem, FileTransaction, FolderEntry, OpenFile, PendingFile } from './platform.js';
import type { SystemPipe } from './sources.js';

/**
 * Handing a read to the thread pool costs more than reading a column chunk from the cache does. So reads are
 * synchronous, except for one in this much time, which gives the event loop its turn.
 */
const MAX_BUSY_MILLISECONDS = 20;
const MAX_READ_BYTES = 2 ** 23;

/** Follows links as far as the path exists. */
async function resolveLinks(path: string): Promise<string> {
  const missing: string[] = [];
  for (let existing = paths.resolve(path); ; existing = paths.dirname(existing)) {
    try {
      return paths.join(await realpath(existing), ...missing);
    } catch (error) {
      if (!isMissing(error) || paths.dirname(existing) === existing) throw error;
      missing.unshift(paths.basename(existing));
    }
  }
}

const isWithin = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(paths.sep) ? folder : folder + paths.sep);

export class NodeFileSystem implements FileSystem {
  readonly #allowed: boolean | readonly string[];
  #roots: Promise<string[]> | undefined;

  constructor(allowFiles: boolean | readonly string[]) {
    this.#allowed = allowFiles;
  }

  absolute(location: string | URL): string {
    let path = String(location);
    if (path.length > 32768) fail('LIMIT', 'A path is longer than 32,768 characters');
    try {
      if (/^file:\/\//i.test(path)) path = fileURLToPath(path);
    } catch {
      fail('IO', `'${path}' is not the URL of a local file`);
    }
    if (path === '' || path.includes('\0')) fail('IO', `${JSON.stringify(path)} is not a path`);
    if (/^[a-z][a-z\d+]+:\/\//i.test(path))
      fail('IO', `Cannot open '${shownUrl(path)}': of URLs, only file, http, https and s3 are known`);
    return paths.resolve(path).replaceAll(paths.sep, '/');
  }

  /** The refusal is the same whether or not the path exists. All later calls use the path that was checked. */
  async realPath(path: string): Promise<string> {
    const allowed = this.#allowed;
    if (allowed === true) return attempt('read', path, () => resolveLinks(path));
    if (allowed) {
      this.#roots ??= attempt('read', allowed.join(', '), () => Promise.all(allowed.map(resolveLinks)));
      const [roots, real] = [await this.#roots, await resolveLinks(path).catch(() => undefined)];
      if (real !== undefined && roots.some((root) => isWithin(root, real))) return real;
    }
    return fail('IO', `Access to '${path}' is not allowed: see the option allowFiles`);
  }

  #checked(path: string): string | Promise<string> {
    return this.#allowed === true ? path : this.realPath(path);
  }

  stat(path: string): ReturnType<FileSystem['stat']> {
    return attempt('read', path, async () => {
      const real = await this.#checked(path);
      const found = await stat(real).catch((error) => (isMissing(error) ? undefined : Promise.reject(error)));
      if (found && !found.isFile() && !found.isDirectory())
        fail('IO', `'${path}' is neither a regular file nor a folder`);
      return found && { kind: found.isFile() ? 'file' : 'folder', size: found.size };
    });
  }

  async pipeAt(path: string): Promise<SystemPipe | undefined> {
    if (path === '/dev/stdin' && this.#allowed === true) return STANDARD_INPUT;
    const real = await this.#checked(path);
    const found = await stat(real).catch(() => undefined);
    return found?.isFIFO() ? fifoAt(real, found) : undefined;
  }

  async outputPipeAt(path: string, signal: AbortSignal | undefined): Promise<PendingFile | undefined> {
    if (path === '/dev/stdout' && this.#allowed === true) return STANDARD_OUTPUT;
    const real = await this.#checked(path);
    return (await stat(real).catch(() => undefined))?.isFIFO() ? fifoForWriting(real, signal) : undefined;
  }

  list(folder: string): Promise<FolderEntry[]> {
    return attempt('read', folder, async () => {
      const entries = await readdir(await this.#checked(folder), { withFileTypes: true });
      return entries.flatMap((entry): FolderEntry[] => {
        const kind = entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : entry.isSymbolicLink() && 'link';
        return kind ? [{ name: entry.name, kind }] : [];
      });
    });
  }

  open(path: string, name: string): Promise<OpenFile> {
    return attempt('read', name, async () => {
      // A link or a pipe that takes the file's place after the check is neither followed nor waited for.
      const flags = constants.O_RDONLY | constants.O_NONBLOCK | (this.#allowed === true ? 0 : constants.O_NOFOLLOW);
      const handle = await open(await this.#checked(path), flags);
      const { size } = await handle.stat().catch((error) => handle.close().then(() => Promise.reject(error)));
      let lastWait = performance.now();
      const read = async (offset: number, wanted: number, into?: Uint8Array): Promise<Uint8Array> => {
        const length = Math.max(0, Math.min(wanted, size - offset));
        const bytes = into ?? new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
        for (let done = 0; done < length; ) {
          const range = { offset: done, length: Math.min(length - done, MAX_READ_BYTES), position: offset + done };
          const waits = performance.now() - lastWait > MAX_BUSY_MILLISECONDS;
          const bytesRead = waits ? (await handle.read(bytes, range)).bytesRead : readSync(handle.fd, bytes, range);
          if (waits) lastWait = performance.now();
          if (bytesRead === 0) fail('IO', `Cannot read '${name}': it was cut short while it was being read`);
          done += bytesRead;
        }
        return bytes.subarray(0, length);
      };
      return {
        name,
        size,
        read: (offset, length, into) => attempt('read', name, () => read(offset, length, into)),
        close: () => attempt('read', name, () => handle.close()),
      };
    });
  }

  begin(): FileTransaction {
    return new NodeTransaction(this);
  }
}
