import { type Pipeline, type Run, runMorsels, type Sharing, type Steps } from '../../runtime/engine/driver.js';
import { NEXT_PIECE, STOP, type Work } from './protocol.js';

/** What every thread of a job does: takes the next morsel until none is left. Notes its pieces in `pieces`. */
export function* claimMorsels(pipeline: Pipeline, work: Work, control: Int32Array, run: Run, pieces: number[]): Steps {
  const { sink } = pipeline.sharing as Sharing;
  while (Atomics.load(control, STOP) === 0) {
    const piece = Atomics.add(control, NEXT_PIECE, 1);
    const start = work.start + piece * run.morselRows;
    if (start >= work.end) return;
    yield* runMorsels(pipeline, Math.min(work.end, start + run.morselRows), run, start);
    pieces.push(piece, sink.count);
  }
}
