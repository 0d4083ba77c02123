// The encoding that a write can give to a worker thread, and the worker's side of it. A worker first posts `null`, to
// say that it is there. It then answers each task, in the order in which they came.

import { type ErrorCode, toQueryError } from '../../runtime/errors.js';
import { fromPlainBatch, type PlainBatch } from '../columns/keep.js';
import type { CsvSetup } from '../csv/row-style.js';
import type { JsonSetup } from '../json/row-style.js';
import type { ChunkInput } from '../parquet/writing/chunk.js';
import type { RowEncoder } from '../text/encode-rows.js';
import { Parcel } from './parcel.js';
import { giveBuffer } from './spare-buffers.js';

export type TextSetup = CsvSetup | JsonSetup;

export type Task =
  /** Tasks with the same `id` have the same setup. */
  | { readonly kind: 'text'; readonly id: number; readonly setup: TextSetup; readonly batch: PlainBatch }
  | { readonly kind: 'chunks'; readonly chunks: readonly ChunkInput[] }
  | { readonly kind: 'block'; readonly codec: 'gzip' | 'zstd'; readonly level?: number; readonly block: Uint8Array };

/** What any task gives. Nothing else uses the buffer of `bytes`. */
export interface Encoded {
  readonly bytes: Uint8Array;
  /** Whether that buffer is a spare one. */
  readonly isSpare?: boolean;
}

export interface TaskMessage {
  readonly task: Task;
  readonly parcel: ArrayBufferLike;
}

export type Answer = { readonly result: Encoded } | { readonly code: ErrorCode; readonly message: string };

export function serveTasks(port: MessagePort): void {
  let text: { readonly id: number; readonly encode: RowEncoder } | undefined;
  const run = async (task: Task): Promise<Encoded> => {
    if (task.kind === 'chunks') return (await import('../parquet/writing/chunk.js')).encodeChunks(task.chunks);
    if (task.kind === 'block')
      return {
        bytes: await (await import('../codecs/stream-codecs.js')).packAlone(task.codec, task.level, task.block),
      };
    const { id, setup } = task;
    if (text?.id !== id) {
      const encode =
        setup.format === 'csv'
          ? (await import('../csv/row-style.js')).csvEncoder(setup)
          : (await import('../json/row-style.js')).jsonEncoder(setup);
      text = { id, encode };
    }
    return text.encode(fromPlainBatch(task.batch), 0);
  };
  const answer = async ({ task, parcel }: TaskMessage): Promise<void> => {
    try {
      const result = await run(task);
      port.postMessage({ result: { ...result, bytes: new Parcel(parcel).place(result.bytes) } } satisfies Answer);
      if (result.isSpare) giveBuffer(result.bytes.buffer as ArrayBuffer);
    } catch (error) {
      const { code, message } = toQueryError(error);
      port.postMessage({ code, message } satisfies Answer);
    }
  };
  let queue = Promise.resolve();
  port.onmessage = ({ data }) => {
    queue = queue.then(() => answer(data));
  };
  port.postMessage(null);
}
