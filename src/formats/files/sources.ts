// Files that are neither at a local path nor in memory: those on a server, and pipes.

import type { OpenFile } from './platform.js';

export interface SourceNeeds {
  /** The format reads from the start forwards, and needs no size. */
  readonly isSequential?: boolean;
  /** Whether a pipe keeps all of its bytes for another read. By default it does until it grows long. */
  readonly spool?: boolean;
  readonly signal?: AbortSignal;
}

/** The content of such a file. It is no plain data, so it stays on its thread. */
export interface ByteSource {
  readonly isRemote?: boolean;
  /** Where its file system has it. */
  readonly path?: string;
  open(name: string, needs: SourceNeeds): Promise<OpenFile>;
}

export interface ByteStream {
  readonly pieces: AsyncIterable<unknown>;
  /** Tells the source that no more will be read. */
  stop(): void;
}

export interface SystemPipe {
  /** The same for all the paths that lead to it. */
  readonly identity: string;
  /** It stands in a folder, where another writer may open it. */
  readonly isNamed: boolean;
  open(): ByteStream;
}

/** A temporary file. */
export interface Spool {
  append(bytes: Uint8Array): unknown;
  read(into: Uint8Array, position: number): void;
  close(): void;
}
