import type { WorkerLine } from '../../formats/index.js';

/** What the engine needs from the place where it runs. `#host` gives Node's or the browser's. */
export interface Host {
  readonly cores: number;
  /** The default for `memoryLimit`, in bytes. */
  memoryLimit(): number;
  /** How many bytes of JavaScript objects one query may hold: half of all. A full heap ends the process, so this always applies. */
  heapLimit(): number;
  /** The bytes that JavaScript objects take now, garbage included. */
  heapUsed?(): number;
  /** The bytes that objects take which have outlived a few collections. It costs more than `heapUsed`. */
  oldHeapUsed?(): number;
  /** Resolves once timers and I/O have had their turn. */
  nextTurn(): Promise<void>;
  /** A number from the environment, for tests. */
  setting(name: string): number | undefined;
  /** Absent, or gives undefined, where threads cannot serve. */
  startThread?(): Thread | undefined;
  /** The port to the thread that started this one, where Node's `worker_threads` did. */
  parentPort?(): object | null;
  /** Absent where there are no files to spill to. */
  readonly scratch?: ScratchFiles;
}

/** A worker thread whose messages can be taken without the event loop, since a run may be synchronous. */
export interface Thread {
  post(message: unknown): void;
  receive(): unknown;
  /** Posts a request with one end of a new channel as its `port`, and gives the other. */
  openLine(request: object, onMessage: (message: unknown) => void, onClose: () => void): WorkerLine;
  isAlive(): boolean;
  stop(): void;
}

/** Temporary files, which go by their descriptors, and a way to put values into them. */
export interface ScratchFiles {
  /** Whether any thread can read and close a file that one has opened. */
  readonly isShared: boolean;
  open(): Scratch;
  read(descriptor: number, into: Uint8Array, position: number): void;
  close(descriptor: number): void;
  encode(value: unknown): Uint8Array;
  decode(bytes: Uint8Array): unknown;
}

export interface Scratch {
  readonly descriptor: number;
  /** Gives the position of the bytes. */
  append(bytes: Uint8Array): number;
  read(into: Uint8Array, position: number): void;
  close(): void;
}
