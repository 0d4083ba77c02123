import type { Batch } from '../../runtime/column.js';
import { loadBlockPacker } from '../codecs/block-packers.js';
import { inStandardTypes } from '../columns/stored-types.js';
import { sliceBatch } from '../columns/take.js';
import type { FileWriter, OutputFile, WriteContext } from '../file-format.js';
import { InOrder, type SharedWriteContext } from '../writing/encoding-queue.js';
import { type ChunkInput, type ChunkSummary, type EncodedChunks, encodeChunks } from './writing/chunk.js';
import { fileEnd, type GroupSummary, MAGIC } from './writing/footer.js';
import { leavesOf } from './writing/layout.js';
import { buffersOf, LeafBuffer, placed } from './writing/leaf-buffer.js';
import { type FilePlan, planFile } from './writing/plan.js';
import { shredColumn } from './writing/shredder.js';

/** Smaller chunks are encoded together with their neighbours. */
const TASK_BYTES = 2 ** 19;
const BYTES_FOR_EACH_WORKER = 12 * 2 ** 20;

type Prepared = Promise<{ readonly plan: FilePlan; convert(batch: Batch): Batch }>;

/** The files of one write have one context. */
const prepared = new WeakMap<WriteContext, Prepared>();

async function prepare({ schema, cast, options }: WriteContext): Prepared {
  const standard = inStandardTypes(schema, cast);
  const plan = planFile(standard.schema, options);
  // A codec that cannot be had is refused before the query runs.
  for (const { codec, level } of plan.columns) await loadBlockPacker(codec, level);
  return { plan, convert: standard.convert };
}

export async function createParquetWriter(file: OutputFile, context: SharedWriteContext): Promise<FileWriter> {
  if (!prepared.has(context)) prepared.set(context, prepare(context));
  const { plan, convert } = await (prepared.get(context) as Prepared);
  const buffersByColumn = plan.fields.map((field) => leavesOf(field).map((leaf) => new LeafBuffer(leaf)));
  const buffers = buffersByColumn.flat();
  const groups: GroupSummary[] = [];
  const pending = new InOrder(context.queue);
  let rows = 0;

  const endGroup = (): void => {
    const summaries: ChunkSummary[] = [];
    groups.push({ rows, chunks: summaries });
    rows = 0;
    for (let next = 0; next < buffers.length; ) {
      const chunks: ChunkInput[] = [];
      let bytes = 0;
      for (; next < buffers.length && bytes < TASK_BYTES; next++) {
        bytes += Math.max(buffers[next].plainBytes, buffers[next].heldBytes);
        chunks.push({ ...plan.leaves[next], values: buffers[next].take() });
      }
      pending.add<EncodedChunks>({
        bytes: bytes + 1024 * chunks.length,
        run: () => encodeChunks(chunks),
        describe: (place) => ({
          kind: 'chunks',
          chunks: chunks.map((chunk) => ({ ...chunk, values: placed(chunk.leaf, chunk.values, place) })),
        }),
        held: chunks.flatMap(({ values }) => buffersOf(values)),
        use(encoded) {
          for (const summary of encoded.summaries) summaries.push(summary);
          return file.write(encoded.bytes);
        },
      });
    }
  };

  await file.write(MAGIC);
  return {
    async write(batch) {
      const workers = context.queue?.workersAfter(batch.length) ?? 0;
      for (let start = 0; start < batch.length; ) {
        const end = Math.min(batch.length, start + plan.groupRows - rows);
        const { columns, length } = convert(sliceBatch(batch, start, end));
        for (const [position, field] of plan.fields.entries()) {
          if (field.children) shredColumn(field, columns[position], length, buffersByColumn[position]);
          else buffersByColumn[position][0].addRows(columns[position], length);
        }
        rows += length;
        start = end;
        const bytes = buffers.reduce((total, buffer) => total + buffer.plainBytes, 0);
        if (rows === plan.groupRows || bytes >= plan.groupBytes) endGroup();
        await pending.settle(workers * BYTES_FOR_EACH_WORKER);
      }
    },
    async finish() {
      if (rows > 0) endGroup();
      await pending.settle(0);
      await file.write(fileEnd(plan, groups));
    },
  };
}
