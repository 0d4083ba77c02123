import type { Batch } from '../runtime/column.js';
import { emptyRows } from '../runtime/engine/row-store.js';
import type { SqlType } from '../types/sql-type.js';
import type { RunOptions } from './compiled-query.js';
import { arrayBytes } from './query-memory.js';
import type { QueryRun } from './query-run.js';
import type { Batching } from './result-batches.js';

const DEFAULT_BATCH_ROWS = 65536;
const UNCOUNTED_ROWS = 1000;
const ROW_BYTES = 40;
/** What a row object's property takes on the heap, without a string's characters. A Date or a view is a large object. */
const PROPERTY_BYTES: Partial<Record<SqlType['kind'], number>> = { date: 128, timestamp: 128, binary: 128, string: 32 };
const PLAIN_PROPERTY_BYTES = 24;

export type PlainRow = Record<string, unknown>;

/** Moves the result's rows to a list, as row objects or as batches. */
export interface Collector<Item> {
  readonly batching?: Batching;
  /** It waits for this many rows, until the end. */
  readonly leastRows: number;
  take(run: QueryRun, items: Item[]): void;
}

/** About what the result's rows will take as objects. A character may take two bytes. */
function objectBytes({ result, program }: QueryRun): number {
  const { schema, columns, inputs } = program.shape;
  let rowBytes = ROW_BYTES;
  for (const [index, { type }] of schema.entries()) {
    const pool = inputs[columns[index].input ?? -1]?.pool;
    rowBytes +=
      (PROPERTY_BYTES[type.kind] ?? PLAIN_PROPERTY_BYTES) + (pool?.bytes ? (2 * pool.bytes.length) / pool.size : 0);
  }
  return result.count * rowBytes + 2 * result.textLength + arrayBytes(result.objects);
}

export const rowCollector: Collector<PlainRow> = {
  leastRows: 1,
  take(run, rows) {
    const { result, program } = run;
    if (rows.length + result.count > UNCOUNTED_ROWS || program.generated.parts.hasCostlyCalls)
      run.memory.addResult(0, objectBytes(run));
    run.instance.toRows(rows, run.options);
    emptyRows(result);
  },
};

export function batchCollector(
  { batchSize = DEFAULT_BATCH_ROWS, forArrow = false }: RunOptions,
  isStreamed: boolean,
): Collector<Batch> {
  return {
    batching: { batchSize, forArrow },
    leastRows: isStreamed ? 1 : Math.min(batchSize, DEFAULT_BATCH_ROWS),
    take(run, batches) {
      run.packResult();
      for (const batch of run.finished.splice(0)) batches.push(batch);
    },
  };
}

export function collect<Item>(run: QueryRun, collector: Collector<Item>, items: Item[], isEnd: boolean): void {
  if (run.isResultHeld) return;
  const { count, textLength } = run.result;
  const isDue = count >= (isEnd ? 1 : collector.leastRows) || textLength > 2 ** 24;
  if (isDue || run.finished.length > 0) collector.take(run, items);
}
