import { ByteBuffer } from '../bytes.js';
import { loadBlockPacker } from '../codecs/block-packers.js';
import { inStandardTypes } from '../columns/stored-types.js';
import { sliceBatch } from '../columns/take.js';
import type { FileWriter, OutputFile, WriteContext } from '../file-format.js';
import { writeChunk } from './writing/chunk.js';
import { fileEnd, type GroupSummary, MAGIC } from './writing/footer.js';
import { leavesOf } from './writing/layout.js';
import { LeafBuffer } from './writing/leaf-buffer.js';
import { planFile } from './writing/plan.js';
import { shredColumn } from './writing/shredder.js';

export async function createParquetWriter(file: OutputFile, context: WriteContext): Promise<FileWriter> {
  const { schema, convert } = inStandardTypes(context.schema, context.cast);
  const plan = planFile(schema, context.options);
  const packers = await Promise.all(plan.leaves.map(({ settings }) => loadBlockPacker(settings.codec, settings.level)));
  const buffersByColumn = plan.fields.map((field) => leavesOf(field).map((leaf) => new LeafBuffer(leaf)));
  const buffers = buffersByColumn.flat();
  const groups: GroupSummary[] = [];
  const output = new ByteBuffer();
  output.append(MAGIC);
  let rows = 0;

  const endGroup = (): void => {
    const chunks = plan.leaves.map(({ leaf, settings }, index) =>
      writeChunk(output, leaf, buffers[index].take(), settings, packers[index]),
    );
    groups.push({ rows, chunks });
    rows = 0;
  };

  return {
    async write(batch) {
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
        if (rows < plan.groupRows && bytes < plan.groupBytes) continue;
        endGroup();
        await file.write(output.content());
        output.length = 0;
      }
    },
    finish() {
      if (rows > 0) endGroup();
      output.append(fileEnd(plan, groups));
      return file.write(output.content());
    },
  };
}
