// The streams that users pass, and the pipes of the operating system.

import { fail } from '../../runtime/errors.js';
import type { ByteStream, SystemPipe } from '../files/sources.js';
import { shownUrl } from '../remote/access.js';
import type { FileEnvironment } from '../requests.js';
import type { ListedFile } from '../table/input-file.js';
import { Pipe } from './pipe.js';

async function* asBytes(pieces: AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
  const encoder = new TextEncoder();
  // The first half of a character that the next piece of text completes.
  let half = '';
  for await (const piece of pieces) {
    if (ArrayBuffer.isView(piece)) yield new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength);
    else if (piece instanceof ArrayBuffer) yield new Uint8Array(piece);
    else if (typeof piece === 'string') {
      const text = half + piece;
      half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield encoder.encode(half ? text.slice(0, -1) : text);
    } else fail('TYPE', 'A stream must give bytes or text. For rows, use registerTableProvider');
  }
  if (half) yield encoder.encode(half);
}

function fromWeb(stream: ReadableStream): ByteStream {
  const reader = stream.getReader();
  return {
    pieces: { [Symbol.asyncIterator]: () => ({ next: () => reader.read() as Promise<IteratorResult<unknown>> }) },
    stop: () => void reader.cancel().catch(() => {}),
  };
}

function fromIterable(stream: AsyncIterable<unknown> & { destroy?(): void }): ByteStream {
  const iterator = stream[Symbol.asyncIterator]();
  return {
    pieces: { [Symbol.asyncIterator]: () => iterator },
    stop() {
      stream.destroy?.();
      Promise.resolve(iterator.return?.()).catch(() => {});
    },
  };
}

function byteStreamOf(given: object, name: string): ByteStream {
  const used = (): never => fail('IO', `Cannot read '${name}': it has been read already`);
  if ('bodyUsed' in given) {
    const { ok, status, bodyUsed, body } = given as Response;
    if (ok === false) fail('IO', `Cannot read '${name}': the server answered ${status}`);
    return bodyUsed ? used() : byteStreamOf(body ?? new Blob([]).stream(), name);
  }
  if ('getReader' in given) return (given as ReadableStream).locked ? used() : fromWeb(given as ReadableStream);
  return (given as { readableEnded?: boolean }).readableEnded ? used() : fromIterable(given as AsyncIterable<unknown>);
}

function openPipe({ pieces, stop }: ByteStream, environment: FileEnvironment): Pipe {
  const pipe = new Pipe(asBytes(pieces), environment, stop);
  for (const earlier of environment.closables) if (!earlier.deref()) environment.closables.delete(earlier);
  environment.closables.add(new WeakRef(pipe));
  return pipe;
}

const fileOf = (name: string, pipe: Pipe): ListedFile => ({ name, content: pipe, folders: [] });

const pipesOfStreams = new WeakMap<object, Pipe>();

/** A stream that is passed again gives the same bytes again. */
export function streamFile(given: object, fallbackName: string, environment: FileEnvironment): ListedFile {
  const { url, path } = given as { url?: unknown; path?: unknown };
  const name = typeof path === 'string' ? path : 'bodyUsed' in given && url ? shownUrl(String(url)) : fallbackName;
  const earlier = pipesOfStreams.get(given);
  earlier?.keepAll();
  const pipe = earlier ?? openPipe(byteStreamOf(given, name), environment);
  pipesOfStreams.set(given, pipe);
  return fileOf(name, pipe);
}

const systemPipes = new WeakMap<FileEnvironment, Map<string, { readonly pipe: Pipe; statement: object }>>();

/** A session opens a pipe once. Only a named one that has ended is opened again, by a later statement, for its next writer. */
export function systemPipeFile(
  name: string,
  found: SystemPipe,
  statement: object,
  environment: FileEnvironment,
): ListedFile {
  const pipes = systemPipes.get(environment) ?? new Map();
  systemPipes.set(environment, pipes);
  const earlier = pipes.get(found.identity);
  if (earlier && (earlier.statement === statement || !(found.isNamed && earlier.pipe.hasEnded))) {
    if (earlier.statement === statement) earlier.pipe.keepAll();
    earlier.statement = statement;
    return fileOf(name, earlier.pipe);
  }
  const pipe = openPipe(found.open(), environment);
  pipes.set(found.identity, { pipe, statement });
  return fileOf(name, pipe);
}
