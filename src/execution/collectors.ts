import type { Batch } from '../runtime/column.js';
import type { RunOptions } from './compiled-query.js';
import type { QueryRun } from './query-run.js';
import { resultBatches, resultBytes } from './result-batches.js';

const DEFAULT_BATCH_ROWS = 65536;
/** A row object's header, and a property with a small string or a boxed number. */
const ROW_BYTES = 32;
const PROPERTY_BYTES = 16;
const UNCOUNTED_ROWS = 1000;

export type PlainRow = Record<string, unknown>;

/** Moves the result store's rows to a list, as row objects or as batches. */
export interface Collector<Item> {
  /** It waits for this many rows, until the end. */
  readonly leastRows: number;
  take(run: QueryRun, items: Item[]): void;
}

export const rowCollector: Collector<PlainRow> = {
  leastRows: 1,
  take({ loaded, result, options, program }, rows) {
    if (rows.length + result.count > UNCOUNTED_ROWS || program.generated.parts.hasCostlyCalls) {
      const rowBytes = ROW_BYTES + PROPERTY_BYTES * program.shape.schema.length;
      loaded.memory.addResult(0, result.count * rowBytes + resultBytes(result)[1]);
    }
    loaded.instance.toRows(rows, options);
  },
};

export function batchCollector({ batchSize = DEFAULT_BATCH_ROWS }: RunOptions, isStreamed: boolean): Collector<Batch> {
  return {
    leastRows: isStreamed ? 1 : Math.min(batchSize, DEFAULT_BATCH_ROWS),
    take({ loaded, result, program }, batches) {
      if (!isStreamed) loaded.memory.addResult(...resultBytes(result));
      for (const batch of resultBatches(result, program.shape, batchSize)) batches.push(batch);
    },
  };
}

export function collect<Item>(run: QueryRun, collector: Collector<Item>, items: Item[], isEnd: boolean): void {
  if (run.resultState === 'held') return;
  if (run.result.count < (isEnd || run.resultState === 'lent' ? 1 : collector.leastRows)) return;
  collector.take(run, items);
  run.result.count = 0;
}
