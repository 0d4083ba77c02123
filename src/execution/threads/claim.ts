import type { PartScanner, ScanDescription } from '../../formats/index.js';
import type { Batch } from '../../runtime/column.js';
import { type Pipeline, type Run, runMorsels, type Sharing, type Steps } from '../../runtime/engine/driver.js';
import type { RowStore } from '../../runtime/engine/row-store.js';
import { NEXT_PIECE, type RowRange, STOP } from './protocol.js';

/** Receiving a worker's JavaScript objects costs more than making them, so a worker that has many leaves the rest. */
const MOST_SENT_OBJECTS = 262_144;

function mayClaim(control: Int32Array, sink: RowStore, isWorker: boolean): boolean {
  return Atomics.load(control, STOP) === 0 && !(isWorker && sink.objects.length > MOST_SENT_OBJECTS);
}

/** What every thread of a job does: takes the next morsel until none is left. Notes its pieces in `pieces`. */
export function* claimMorsels(
  pipeline: Pipeline,
  work: RowRange,
  control: Int32Array,
  run: Run,
  pieces: number[],
  isWorker = false,
): Steps {
  const { sink } = pipeline.sharing as Sharing;
  while (mayClaim(control, sink, isWorker)) {
    const piece = Atomics.add(control, NEXT_PIECE, 1);
    const start = work.start + piece * run.morselRows;
    if (start >= work.end) return;
    yield* runMorsels(pipeline, Math.min(work.end, start + run.morselRows), run, start);
    pieces.push(piece, sink.count);
  }
}

export function* claimParts(
  { parts }: ScanDescription,
  control: Int32Array,
  sink: RowStore,
  isWorker = false,
): Generator<number> {
  while (mayClaim(control, sink, isWorker)) {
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
