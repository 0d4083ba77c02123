import type { InputFile } from '../file-format.js';
import type { ByteSource, SystemPipe } from './sources.js';

export interface OpenFile extends Omit<InputFile, 'chunks'> {
  /** To be called after a scan. Throws if the file is found to have changed meanwhile. */
  verify?(): Promise<void>;
  close(): Promise<void>;
}

export interface FolderEntry {
  readonly name: string;
  readonly kind: 'file' | 'folder' | 'link';
}

/** A file that has a hidden name until it is committed. */
export interface PendingFile {
  write(bytes: Uint8Array): Promise<void>;
  close(): Promise<void>;
}

/** Files that appear together or not at all. */
export interface FileTransaction {
  /** Makes the folders above it too. With `keepContent`, it starts as a copy of the file that it will replace. */
  create(path: string, keepContent: boolean): Promise<PendingFile>;
  /** Waits until no other process claims this file or folder, and holds it until the commit or the abort. */
  claim(path: string, kind: 'file' | 'folder', signal: AbortSignal | undefined): Promise<void>;
  /** Says that files will be made in this folder's partition folders, so that they are found if the process is killed. */
  markPartitioned(folder: string): Promise<void>;
  /** A hidden path in a folder, which is removed with all that is below it at the commit or the abort. */
  stage?(folder: string): Promise<string>;
  /** Like `create`, for a finished file below a staged path. */
  adopt?(file: string, path: string): Promise<void>;
  /** `obsolete` are removed once the new files stand. */
  commit(obsolete: readonly string[]): Promise<void>;
  /** Removes all that was made. Never throws. */
  abort(): Promise<void>;
}

/** Paths are absolute, with forward slashes. Each call checks that the session may touch its path, links followed. */
export interface FileSystem {
  absolute(path: string | URL): string;
  realPath(path: string): Promise<string>;
  /** Undefined if nothing is there. */
  stat(path: string): Promise<{ readonly kind: 'file' | 'folder'; readonly size: number } | undefined>;
  list(folder: string): Promise<FolderEntry[]>;
  open(path: string, name: string): Promise<OpenFile>;
  /** Reads a file's last bytes without waiting, and gives how many. Where `open` would fail or must check, it gives 0. */
  readEnd?(path: string, into: Uint8Array): number;
  /** Present where the path alone is not enough to open a file that was listed. */
  contentAt?(path: string): ByteSource;
  /** Undefined unless a pipe is there. */
  pipeAt?(path: string): Promise<SystemPipe | undefined>;
  /** Undefined unless a pipe is there. It is opened at the first write. */
  outputPipeAt?(path: string, signal: AbortSignal | undefined): Promise<PendingFile | undefined>;
  begin(): FileTransaction;
}

/** Fills `output` exactly, or throws. */
export type BlockCodec = (input: Uint8Array, output: Uint8Array) => void;
export type StreamCodec = (input: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>;

export interface NativeZstd {
  /** One frame, with a checksum. */
  pack(input: Uint8Array, level: number | undefined): Uint8Array;
  /** Undefined if the data is damaged, or unpacks to more than `size` bytes. */
  unpack(input: Uint8Array, size: number): Uint8Array | undefined;
}

/** What the platform does better than portable code, or alone. */
export interface NativeCodecs {
  readonly crc32?: (bytes: Uint8Array, before: number) => number;
  readonly unpackGzip?: BlockCodec;
  readonly unpackBrotli?: BlockCodec;
  readonly streamGzip?: StreamCodec;
  /** For exactly one whole frame: Node's stream ends after the first, and takes a cut one without a word. */
  readonly streamZstdFrame?: StreamCodec;
  /** Gives undefined for a result longer than `limit`. */
  readonly inflateRaw?: (input: Uint8Array, limit: number) => Uint8Array | undefined;
  /** Unless it is the last, the result ends on a byte boundary, and more can follow it. */
  readonly deflateRaw?: (input: Uint8Array, level: number | undefined, isLast: boolean) => Uint8Array;
  readonly packBrotli?: (input: Uint8Array, level: number) => Uint8Array;
  /** For unpacking. A browser downloads that library only to pack, as the portable decoder is a twentieth of its size. */
  loadZstd?(): Promise<NativeZstd>;
}

export interface Platform {
  readonly standardInput?: SystemPipe;
  fileSystem(allowFiles: boolean | readonly string[]): FileSystem;
  readonly codecs: NativeCodecs;
}
