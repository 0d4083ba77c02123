import { constants, openSync, type Stats } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { fail } from '../../runtime/errors.js';
import { Cancellation } from '../cancellation.js';
import { attempt } from './node-errors.js';
import type { PendingFile } from './platform.js';
import type { ByteStream, SystemPipe } from './sources.js';

/** A pipe keeps the process alive only while a query waits for it. */
function streamOf(open: () => Readable | Promise<Readable>): ByteStream {
  let stream: (Readable & { ref?(): unknown; unref?(): unknown }) | undefined;
  async function* pieces(): AsyncGenerator<Uint8Array> {
    stream = await open();
    for await (const piece of stream) {
      stream.unref?.();
      yield piece;
      stream.ref?.();
    }
  }
  return { pieces: pieces(), stop: () => stream?.destroy() };
}

let isInputTaken = false;

/** It may be a socket, which cannot be opened by its path. */
export const STANDARD_INPUT: SystemPipe = {
  identity: 'standard input',
  isNamed: false,
  open() {
    if (isInputTaken || process.stdin.readableEnded) fail('IO', 'Cannot read standard input: it has been read already');
    isInputTaken = true;
    return streamOf(() => process.stdin);
  },
};

/** As a socket: a call in the thread pool could not be cancelled, and would keep the process from ending. */
async function openFifo(path: string, writable: boolean): Promise<Readable & Writable> {
  const { Socket } = await import('node:net');
  const fd = openSync(path, (writable ? constants.O_WRONLY : constants.O_RDONLY) | constants.O_NONBLOCK);
  return new Socket({ fd, writable, readable: !writable });
}

const writeTo = (stream: Writable, bytes: Uint8Array): Promise<void> =>
  new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve())));

export const STANDARD_OUTPUT: PendingFile = {
  write: (bytes) => attempt('write', '/dev/stdout', () => writeTo(process.stdout, bytes)),
  close: async () => {},
};

export function fifoForWriting(path: string, signal: AbortSignal | undefined): PendingFile {
  const cancellation = new Cancellation(signal);
  let stream: Writable | undefined;
  const write = async (bytes: Uint8Array): Promise<void> => {
    while (!stream) {
      cancellation.check();
      try {
        stream = (await openFifo(path, true)).on('error', () => {});
      } catch (error) {
        // It has no reader yet.
        if ((error as NodeJS.ErrnoException).code !== 'ENXIO') throw error;
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
    }
    await cancellation.race(writeTo(stream, bytes));
  };
  return { write: (bytes) => attempt('write', path, () => write(bytes)), close: async () => void stream?.destroy() };
}

export function fifoAt(path: string, { dev, ino }: Stats): SystemPipe {
  const open = (): Promise<Readable> => openFifo(path, false);
  return { identity: `${dev}:${ino}`, isNamed: !/^\/(dev|proc)\/(.*\/)?fd\//.test(path), open: () => streamOf(open) };
}
