import type { RecordBatch } from 'apache-arrow';
import { toQueryError } from '../runtime/errors.js';
import { recordBatchWriter } from '../storage/to-arrow.js';
import type { Execution } from './execution.js';
import type { RowOptions } from './options.js';

/** Nothing runs until the first batch is asked for. An empty result is one empty batch, so that it has a schema. */
export async function* streamRecordBatches(
  start: () => Execution | Promise<Execution>,
  options: RowOptions,
): AsyncGenerator<RecordBatch, void> {
  try {
    const execution = await start();
    const writer = recordBatchWriter(execution.schema);
    let isEmpty = true;
    for await (const batch of execution.stream(options, { forArrow: true })) {
      isEmpty = false;
      yield writer.write(batch);
    }
    if (isEmpty) yield writer.empty();
  } catch (error) {
    throw toQueryError(error);
  }
}
