import { type Pipeline, type Run, runMorsels, type Sharing, type Steps } from '../../runtime/engine/driver.js';
import type { PartScanner, ScanDescription } from '../../formats/index.js';
import type { Batch } from '../../runtime/column.js';
import type { RowStore } from '../../runtime/engine/row-store.js';
import { NEXT_PIECE, STOP, type RowRange } from './protocol.js';

/** What every thread of a job does: takes the next morsel until none is left. Notes its pieces in `pieces`. */
export function* claimMorsels(pipeline: Pipeline, work: RowRange, control: Int32Array, run: Run, pieces: number[]): Steps {
  const { sink } = pipeline.sharing as Sharing;
  while (Atomics.load(control, STOP) === 0) {
    const piece = Atomics.add(control, NEXT_PIECE, 1);
    const start = work.start + piece * run.morselRows;
    if (start >= work.end) return;
    yield* runMorsels(pipeline, Math.min(work.end, start + run.morselRows), run, start);
    pieces.push(piece, sink.count);
  }
}

export function* claimParts({ parts }: ScanDescription, control: Int32Array): Generator<number> {
  while (Atomics.load(control, STOP) === 0) {
    const piece = Atomics.add(control, NEXT_PIECE, 1);
    if (piece >= parts.length) return;
    yield piece;
  }
}

/** The batches of the parts that a thread claims. The pipeline has dealt with one before the next is asked for. */
export async function* readParts(
  open: () => Promise<PartScanner>,
  { parts }: ScanDescription,
  claimed: Iterable<number>,
  sink: RowStore,
  pieces: number[],
): AsyncGenerator<Batch> {
  const scanner = await open();
  try {
    for (const piece of claimed) {
      yield* scanner.scan(parts[piece]);
      pieces.push(piece, sink.count);
    }
  } finally {
    await scanner.close();
  }
}
