import type { Batch } from '../../runtime/column.js';
import { keptBatch, keptBytes, toPlainBatch } from '../columns/keep.js';
import type { FileWriter, OutputFile } from '../file-format.js';
import { type EncodingQueue, InOrder } from '../writing/encoding-queue.js';
import { giveBuffer } from '../writing/spare-buffers.js';
import type { TextSetup } from '../writing/tasks.js';
import type { EncodedRows, RowEncoder } from './encode-rows.js';

/** Fewer rows are not worth a message. */
const SHARED_ROWS = 1024;
const BYTES_FOR_EACH_WORKER = 6 * 2 ** 20;

const encoder = new TextEncoder();
let nextId = 0;

export async function writeText(file: OutputFile, text: string): Promise<void> {
  if (text !== '') await file.write(encoder.encode(text));
}

/** Writes lines, which other threads make too if there are any. From `setup` they make their own `encode`. */
export function textWriter(
  file: Pick<OutputFile, 'write'>,
  encode: RowEncoder,
  setup: TextSetup,
  queue: EncodingQueue | undefined,
): FileWriter {
  const id = nextId++;
  const pending = new InOrder(queue);
  const writeFrom = async (batch: Batch, start: number): Promise<void> => {
    for (let row = start; row < batch.length; ) {
      const { bytes, end } = encode(batch, row);
      await file.write(bytes);
      giveBuffer(bytes.buffer as ArrayBuffer);
      row = end;
    }
  };
  return {
    async write(batch) {
      const workers = queue?.workersAfter(batch.length) ?? 0;
      // Copying objects to another thread takes as long as printing them.
      const isFlat = batch.columns.every((column) => column.wide || ArrayBuffer.isView(column.values));
      const isShared = isFlat && (batch.length >= SHARED_ROWS || queue?.sharesAll);
      if (workers === 0 || (!isShared && pending.isEmpty)) {
        await pending.settle(0);
        return writeFrom(batch, 0);
      }
      const kept = keptBatch(batch);
      pending.add<EncodedRows>({
        // A text takes some bytes for each cell, however few its value does.
        bytes: Math.max(keptBytes(kept), 8 * kept.length * kept.columns.length),
        run: () => encode(kept, 0),
        describe: isShared ? (place) => ({ kind: 'text', id, setup, batch: toPlainBatch(kept, place) }) : undefined,
        async use({ bytes, end }) {
          await file.write(bytes);
          await writeFrom(kept, end);
        },
      });
      await pending.settle(workers * BYTES_FOR_EACH_WORKER);
    },
    finish: () => pending.settle(0),
  };
}
