import { isInt32, rangeOfType } from '../../../codegen/values/range.js';
import { representationOf } from '../../../codegen/values/representation.js';
import type { Batch } from '../../runtime/column.js';
import type { SqlType } from '../../types/sql-type.js';
import { checkCancelled } from '../damage.js';
import type { FileScan } from '../file-format.js';
import { NumberSink, ObjectSink, type Sink } from './sink.js';
import { StringSink } from './string-sink.js';
import type { TextFile } from './text-file.js';
import type { TextWindow } from './window.js';

const BATCH_ROWS = 16384;
const BATCH_CELLS = 1 << 21;
/** Long rows end a batch early. */
const BATCH_BYTES = 1 << 23;

export function sinkOf(type: SqlType, capacity: number): Sink {
  const representation = representationOf(type);
  if (representation === 'string') return new StringSink(capacity);
  if (representation === 'object') return new ObjectSink(capacity);
  return new NumberSink(capacity, representation === 'boolean' || isInt32(rangeOfType(type)));
}

/** How many rows a batch has room for. */
export function batchCapacity(text: TextFile, { columns }: FileScan): number {
  const forWidth = Math.max(Math.floor(BATCH_CELLS / columns.length), 16);
  return Math.min(BATCH_ROWS, forWidth, text.end === undefined ? Infinity : text.end + 1);
}

export interface RowParser {
  /** One for each column that was asked for. The same one may stand twice. */
  readonly sinks: readonly Sink[];
  readonly capacity: number;
  /** Fills the rows from `row` on, until `stop` or until the window has no whole record left. Gives the row reached. */
  parse(window: TextWindow, row: number, stop: number): number;
}

/** Drives a parser over a window, which it closes. */
export async function* readBatches(
  text: TextFile,
  window: TextWindow,
  parser: RowParser,
  { limit, filters, signal }: FileScan,
): AsyncGenerator<Batch> {
  const sinks = [...new Set(parser.sinks)];
  let remaining = filters.length === 0 ? (limit ?? Infinity) : Infinity;
  try {
    await window.advance();
    for (let isDone = false; !isDone && remaining > 0; ) {
      const stop = Math.min(parser.capacity, remaining);
      const start = window.offset + window.position;
      let length = parser.parse(window, 0, stop);
      while (length < stop && !window.isLast && (length === 0 || window.offset - start < BATCH_BYTES)) {
        checkCancelled(signal);
        await window.advance();
        length = parser.parse(window, length, stop);
      }
      isDone = length < stop && window.isLast;
      if (length === 0) break;
      remaining -= length;
      const columns = new Map(sinks.map((sink) => [sink, sink.finish(length)]));
      yield { length, columns: parser.sinks.map((sink) => columns.get(sink) as Batch['columns'][number]) };
      for (const sink of sinks) sink.restart();
    }
  } catch (error) {
    throw await text.explain(error);
  } finally {
    await window.close();
  }
}
