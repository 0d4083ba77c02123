import { platform } from '#files';
import { QueryError } from '../../runtime/errors.js';
import { concatBytes } from '../bytes.js';
import { COMPRESSIONS, type CompressionName, findCompression } from '../codecs/stream-codecs.js';
import { checkCancelled } from '../damage.js';
import type { InputFile } from '../file-format.js';
import type { OpenFile } from '../files/platform.js';
import type { ByteSource, SourceNeeds } from '../files/sources.js';

const CHUNK_BYTES = 2 ** 20;
const MAX_DECOMPRESSED_BYTES = 2 ** 38;

/** One file of a table. Unless it has a `ByteSource` it is plain data, which can be sent to another thread. */
export interface ListedFile {
  readonly name: string;
  /** An absolute path, the bytes themselves, or where they come from. */
  readonly content: string | Uint8Array | Blob | ByteSource;
  /** The names of the folders between the table's location and the file. */
  readonly folders: readonly string[];
}

export interface InputSettings extends SourceNeeds {
  readonly allowFiles: boolean | readonly string[];
  readonly compressible: boolean;
  readonly maxDecompressedBytes?: number;
}

export type OpenInput = InputFile & Pick<OpenFile, 'verify' | 'close'>;

export const isSource = (content: ListedFile['content']): content is ByteSource =>
  typeof content === 'object' && 'open' in content;

export const isRemoteFile = ({ content }: ListedFile): boolean => isSource(content) && content.isRemote === true;

/** Where its file system has it. */
export const pathOf = ({ content }: ListedFile): string => (isSource(content) ? content.path : content) as string;

function openInMemory(name: string, content: Uint8Array | Blob): OpenFile {
  const close = async (): Promise<void> => {};
  if (ArrayBuffer.isView(content)) {
    // A Buffer's `slice` does not copy.
    const bytes = new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
    return { name, size: bytes.length, read: async (offset, length) => bytes.subarray(offset, offset + length), close };
  }
  const read = async (offset: number, length: number): Promise<Uint8Array> => {
    try {
      return new Uint8Array(await content.slice(offset, offset + length).arrayBuffer());
    } catch (error) {
      throw new QueryError('IO', `Cannot read '${name}': ${(error as Error).message}`, { cause: error });
    }
  };
  return { name, size: content.size, read, close };
}

export async function openInput({ name, content }: ListedFile, settings: InputSettings): Promise<OpenInput> {
  const file =
    typeof content === 'string'
      ? await platform.fileSystem(settings.allowFiles).open(content, name)
      : isSource(content)
        ? await content.open(name, settings)
        : openInMemory(name, content);
  try {
    const head = settings.compressible ? await file.read(0, 10) : undefined;
    const compression = head && findCompression(({ begins }) => begins(head));
    const chunks = (start = 0): AsyncIterable<Uint8Array> =>
      compression ? unpacked(stored(file, 0, settings), compression, start, settings) : stored(file, start, settings);
    const { size, isSequential, read, prefetch, verify, close } = file;
    return { name: file.name, size, isSequential, compression, read, prefetch, chunks, verify, close };
  } catch (error) {
    await file.close();
    throw error;
  }
}

export async function withInput<T>(
  file: ListedFile,
  settings: InputSettings,
  use: (input: InputFile) => Promise<T>,
): Promise<T> {
  const input = await openInput(file, settings);
  try {
    return await use(input);
  } finally {
    await input.close();
  }
}

async function* stored(file: OpenFile, start: number, { signal }: InputSettings): AsyncGenerator<Uint8Array> {
  for (let offset = start; file.isSequential || offset < file.size; offset += CHUNK_BYTES) {
    checkCancelled(signal);
    const bytes = await file.read(offset, CHUNK_BYTES);
    if (bytes.length === 0) return;
    yield bytes;
  }
}

async function* unpacked(
  stored: AsyncIterable<Uint8Array>,
  compression: CompressionName,
  start: number,
  { maxDecompressedBytes: limit = MAX_DECOMPRESSED_BYTES, signal }: InputSettings,
): AsyncGenerator<Uint8Array> {
  const unpack = await COMPRESSIONS[compression].loadUnpacker();
  const held: Uint8Array[] = [];
  let [given, total] = [start, 0];
  for await (const piece of unpack(stored)) {
    checkCancelled(signal);
    total += piece.length;
    if (total > limit)
      throw new QueryError('LIMIT', `it unpacks to more than ${limit} bytes: see the option maxDecompressedBytes`);
    if (total > start) held.push(piece.subarray(Math.max(0, piece.length - (total - start))));
    if (total - given < CHUNK_BYTES / 2) continue;
    const bytes = concatBytes(held.splice(0));
    const step = Math.ceil(bytes.length / Math.ceil(bytes.length / (2 * CHUNK_BYTES)));
    for (let offset = 0; offset < bytes.length; offset += step) yield bytes.subarray(offset, offset + step);
    given = total;
  }
  if (total > given) yield concatBytes(held);
}
