import {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from 'node:fs';
import { stat } from 'node:fs/promises';
import paths from 'node:path';
import { setImmediate } from 'node:timers';
import { fileURLToPath } from 'node:url';
import { fail } from '../../runtime/errors.js';
import { shownUrl } from '../remote/access.js';
import { attempt, isMissing } from './node-errors.js';
import { fifoAt, fifoForWriting, STANDARD_INPUT, STANDARD_OUTPUT } from './node-pipes.js';
import { NodeTransaction } from './node-transaction.js';
import type { FileSystem, FileTransaction, FolderEntry, OpenFile, PendingFile } from './platform.js';
import type { SystemPipe } from './sources.js';

/**
 * Handing a call to the thread pool costs more than opening a file or reading a column chunk from the cache does. So
 * calls are synchronous, and the event loop is given a turn once in this much time.
 */
const MAX_BUSY_MILLISECONDS = 20;
const MAX_READ_BYTES = 2 ** 23;

let lastTurn = 0;

function turnIfDue(): Promise<void> | undefined {
  if (performance.now() - lastTurn < MAX_BUSY_MILLISECONDS) return undefined;
  return new Promise<void>((resolve) => setImmediate(resolve)).then(() => {
    lastTurn = performance.now();
  });
}

/** A stream may be dropped without being closed. */
const dropped = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));

function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    if (!isMissing(error)) throw error;
  }
}

/** Short ones share a buffer, since making one takes longer than reading a footer. */
function uninitialized(length: number): Uint8Array {
  const { buffer, byteOffset } = Buffer.allocUnsafe(length);
  return new Uint8Array(buffer, byteOffset, length);
}

function openFile(descriptor: number, name: string): OpenFile {
  const { size } = fstatSync(descriptor);
  const state = { isOpen: true };
  dropped.register(state, descriptor, state);
  const read = async (offset: number, wanted: number, into?: Uint8Array): Promise<Uint8Array> => {
    const length = Math.max(0, Math.min(wanted, size - offset));
    const bytes = into ?? uninitialized(length);
    for (let done = 0; done < length; ) {
      const turn = turnIfDue();
      if (turn) await turn;
      // The descriptor may be another file's by now.
      if (!state.isOpen) fail('IO', `Cannot read '${name}': it has been closed`);
      const bytesRead = readSync(descriptor, bytes, done, Math.min(length - done, MAX_READ_BYTES), offset + done);
      if (bytesRead === 0) fail('IO', `Cannot read '${name}': it was cut short while it was being read`);
      done += bytesRead;
    }
    return bytes.length === length ? bytes : bytes.subarray(0, length);
  };
  const close = async (): Promise<void> => {
    if (!state.isOpen) return;
    state.isOpen = false;
    dropped.unregister(state);
    closeSync(descriptor);
  };
  return {
    name,
    size,
    read: (offset, length, into) => attempt('read', name, () => read(offset, length, into)),
    close: () => attempt('read', name, close),
  };
}

/** Follows links as far as the path exists. */
async function resolveLinks(path: string): Promise<string> {
  const missing: string[] = [];
  for (let existing = paths.resolve(path); ; existing = paths.dirname(existing)) {
    try {
      return paths.join(realpathSync.native(existing), ...missing);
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
      const found = statIfThere(real);
      if (found && !found.isFile() && !found.isDirectory())
        fail('IO', `'${path}' is neither a regular file nor a folder`);
      return found && { kind: found.isFile() ? 'file' : 'folder', size: found.size };
    });
  }

  async pipeAt(path: string): Promise<SystemPipe | undefined> {
    if (path === '/dev/stdin' && this.#allowed === true) return STANDARD_INPUT;
    const real = await this.#checked(path);
    const found = await attempt('read', path, async () => statIfThere(real)).catch(() => undefined);
    return found?.isFIFO() ? fifoAt(real, found) : undefined;
  }

  async outputPipeAt(path: string, signal: AbortSignal | undefined): Promise<PendingFile | undefined> {
    if (path === '/dev/stdout' && this.#allowed === true) return STANDARD_OUTPUT;
    const real = await this.#checked(path);
    return (await stat(real).catch(() => undefined))?.isFIFO() ? fifoForWriting(real, signal) : undefined;
  }

  list(folder: string): Promise<FolderEntry[]> {
    return attempt('read', folder, async () => {
      await turnIfDue();
      const entries = readdirSync(await this.#checked(folder), { withFileTypes: true });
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
      const descriptor = openSync(await this.#checked(path), flags);
      try {
        return openFile(descriptor, name);
      } catch (error) {
        closeSync(descriptor);
        throw error;
      }
    });
  }

  readEnd(path: string, into: Uint8Array): number {
    let descriptor: number | undefined;
    try {
      if (this.#allowed !== true) return 0;
      descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
      const { size } = fstatSync(descriptor);
      const length = Math.min(size, into.length);
      return readSync(descriptor, into, 0, length, size - length) === length ? length : 0;
    } catch {
      return 0;
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  begin(): FileTransaction {
    return new NodeTransaction(this);
  }
}
