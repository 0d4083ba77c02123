import type { Batch } from '../../runtime/column.js';
import { fail } from '../../runtime/errors.js';
import { ByteBuffer } from '../bytes.js';
import { COMPRESSIONS, packAlone, type StreamPacker } from '../codecs/stream-codecs.js';
import { checkCancelled, inFile } from '../damage.js';
import type { FileFormat, FileWriter } from '../file-format.js';
import type { PendingFile } from '../files/platform.js';
import { type EncodingQueue, InOrder, type SharedWriteContext } from './encoding-queue.js';
import type { ChosenCompression } from './targets.js';

const BUFFER_BYTES = 2 ** 16;
const BLOCKS_FOR_EACH_WORKER = 6;

/** For a compression whose blocks other threads can pack. */
interface SharedPacking {
  readonly queue: EncodingQueue;
  readonly blocks: InOrder;
  readonly codec: 'gzip' | 'zstd';
  readonly level: number | undefined;
}

/** One file being written: a format's writer, then compression, then the temporary file. */
export class FileSink {
  readonly #name: string;
  readonly #file: PendingFile;
  readonly #signal: AbortSignal | undefined;
  readonly #held = new ByteBuffer();
  #packer: StreamPacker | undefined;
  #shared: SharedPacking | undefined;
  #writer: FileWriter | undefined;
  /** Keeps the bytes in order even if a format does not wait for each write. */
  #written: Promise<void> = Promise.resolve();

  constructor(name: string, file: PendingFile, signal: AbortSignal | undefined) {
    this.#name = name;
    this.#file = file;
    this.#signal = signal;
  }

  start(format: FileFormat, context: SharedWriteContext, compression: ChosenCompression | undefined): Promise<void> {
    return this.#attempt(async () => {
      if (!format.createWriter)
        fail('NOT_IMPLEMENTED', `files of the format ${format.name} can be read, but not written`);
      this.#packer = compression && (await COMPRESSIONS[compression.name].createPacker(compression.level));
      const { queue } = context;
      if (queue && (compression?.name === 'gzip' || compression?.name === 'zstd'))
        this.#shared = { queue, blocks: new InOrder(queue), codec: compression.name, level: compression.level };
      const write = (bytes: Uint8Array): Promise<void> => {
        this.#written = this.#written.then(() => this.#put(bytes));
        // A failure that the format does not wait for is reported after its next step.
        this.#written.catch(() => {});
        return this.#written;
      };
      this.#writer = await format.createWriter({ name: this.#name, write }, context);
    });
  }

  write(batch: Batch): Promise<void> {
    return this.#attempt(async () => this.#writer?.write(batch));
  }

  /** Passes on what is held, unless it waits to be compressed. */
  async flush(): Promise<void> {
    if (!this.#packer) await this.#attempt(() => this.#flush(false));
  }

  async finish(): Promise<void> {
    await this.#attempt(async () => this.#writer?.finish());
    this.#writer = undefined;
    await this.#attempt(() => this.#flush(true));
    await this.#file.close();
  }

  discard(): void {
    this.#writer?.discard?.();
    this.#writer = undefined;
  }

  async #put(bytes: Uint8Array): Promise<void> {
    const size = this.#packer?.blockBytes ?? BUFFER_BYTES;
    if (!this.#packer && bytes.length >= size) {
      await this.#flush(false);
      return this.#file.write(bytes);
    }
    for (let start = 0; start < bytes.length; ) {
      if (this.#held.length === size) await this.#flush(false);
      const piece = bytes.subarray(start, start + size - this.#held.length);
      this.#held.append(piece);
      start += piece.length;
    }
  }

  async #flush(isLast: boolean): Promise<void> {
    checkCancelled(this.#signal);
    if (!isLast && this.#packer && this.#shared?.queue.workersAfter(0))
      return this.#packLater(this.#packer, this.#shared);
    await this.#shared?.blocks.settle(0);
    const bytes = this.#packer?.pack(this.#held.content(), isLast) ?? this.#held.content();
    if (bytes.length > 0) await this.#file.write(bytes);
    this.#held.length = 0;
  }

  async #packLater(packer: StreamPacker, { queue, blocks, codec, level }: SharedPacking): Promise<void> {
    const block = this.#held.content().slice();
    this.#held.length = 0;
    blocks.add({
      bytes: block.length,
      run: async () => ({ bytes: await packAlone(codec, level, block) }),
      describe: (place) => ({ kind: 'block', codec, level, block: place(block) }),
      use: ({ bytes }) => this.#file.write(packer.pack(block, false, bytes)),
    });
    await blocks.settle(queue.workersAfter(0) * BLOCKS_FOR_EACH_WORKER * packer.blockBytes);
  }

  async #attempt(step: () => Promise<unknown>): Promise<void> {
    try {
      await step();
      await this.#written;
    } catch (error) {
      throw inFile(error, this.#name, 'write');
    }
  }
}
