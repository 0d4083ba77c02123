// The encoding that a write can give to a worker thread, and the worker's side of it. A worker first posts `null`, to
// say that it is there. It then answers each task, in the order in which they came.

import { type ErrorCode, toQueryError } from '../../runtime/errors.js';
import { fromPlainBatch, type PlainBatch } from '../columns/keep.js';
import type { CsvSetup } from '../csv/row-style.js';
import type { JsonSetup } from '../json/row-style.js';
import type { ChunkInput } from '../parquet/writing/chunk.js';
import type { RowEncoder } from '../text/encode-rows.js';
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
  /** Present if that buffer is a spare one: those of the task's own buffers that are now spare too. */
  readonly spent?: readonly ArrayBuffer[];
}

/** With the buffers of earlier results, which have been written. */
export interface TaskMessage {
  readonly task: Task;
  readonly spares: readonly ArrayBuffer[];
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
  const answer = async ({ task, spares }: TaskMessage): Promise<void> => {
    try {
      for (const buffer of spares) giveBuffer(buffer);
      const result = await run(task);
      port.postMessage({ result } satisfies Answer, [result.bytes.buffer, ...(result.spent ?? [])]);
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
