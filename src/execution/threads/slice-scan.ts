// The scan of a table that is read in place. It starts on the calling thread, and brings in the workers once it has
// shown itself to be long, and slower than copying its rows to them.

import type { Pipeline, Steps } from '../../runtime/engine/driver.js';
import { isDone } from '../../runtime/engine/driver.js';
import { totalLength } from '../../storage/chunk.js';
import type { InPlaceScan } from '../../storage/in-place/in-place-table.js';
import { type Slice, SliceReader } from '../../storage/in-place/slices.js';
import type { QueryRun } from '../query-run.js';
import { tuning } from '../tuning.js';
import { runJob, type Sharing } from './job.js';
import { Pace } from './pace.js';
import { createRelay, dealSlices, LANE_SLOTS, relayedPools, slotBytes } from './relay.js';
import { roundsOf, sharingOf } from './scheduling.js';

/** Slower than this, a slice takes a few times as long as its copy. */
const MOST_BYTES_PER_MILLISECOND = 2e6;
/** One thread cannot copy for more workers than this. */
const MOST_WORKERS = 7;
const SLOTS_SHARE = 1 / 8;

export function* scanSlices(pipeline: Pipeline, stream: number, scan: InPlaceScan, run: QueryRun): Steps {
  const { slices } = scan;
  const reader = new SliceReader(scan.asWords);
  let sharing = sharingOf([pipeline], totalLength(slices), run);
  const pace = new Pace(run.program.options.isFirstScan === true);
  const isWorthSharing = (next: number): boolean =>
    next > 0 &&
    pace.isWorthSharing(slices.length - next) &&
    slotBytes(slices[next]) < pace.milliseconds * MOST_BYTES_PER_MILLISECOND;
  for (let next = 0; next < slices.length && !isDone(pipeline); next++) {
    if (sharing && (tuning.awaitsWorkers || isWorthSharing(next))) {
      if (yield* shareSlices(pipeline, stream, { ...scan, slices: slices.slice(next) }, sharing, run)) return;
      sharing = undefined;
    }
    yield* run.scanBatch(pipeline, stream, reader.batchOf(slices[next]));
  }
}

/** Tells whether it has done the scan. */
function* shareSlices(
  pipeline: Pipeline,
  stream: number,
  { slices, asWords }: InPlaceScan,
  sharing: Sharing,
  run: QueryRun,
): Steps<boolean> {
  const { memory } = run;
  const pools = relayedPools(slices);
  // A worker would spend longer sending its objects than making them.
  if (!pools || (sharing.sink.objectWidth > 0 && sharing.sink === run.result && !tuning.awaitsWorkers)) return false;
  const bytes = slices.reduce((most: number, slice: Slice) => Math.max(most, slotBytes(slice)), 0);
  const affordable = Math.floor((SLOTS_SHARE * (memory.budget - memory.used)) / (LANE_SLOTS * bytes));
  const workers = Math.min(run.threads - 1, MOST_WORKERS, affordable);
  if (workers < 1 || bytes > 2 ** 28) return false;
  const slots: ArrayBufferLike[] = [];
  try {
    while (slots.length < workers * LANE_SLOTS) slots.push(memory.allocate(bytes));
    for (const [from, to] of roundsOf('morsels', slices.length, sharing, run)) {
      const relay = createRelay(slots, pools);
      const position = run.instance.pipelines.indexOf(pipeline);
      const work = { kind: 'slices', pipeline: position, stream, count: to - from, asWords, relay } as const;
      const relayed = (control: Int32Array) => dealSlices(relay, control, slices.slice(from, to), pools);
      yield* runJob(work, sharing, run, { mostWorkers: workers, relayed });
      yield;
    }
  } finally {
    for (const slot of slots) memory.release(slot);
  }
  return true;
}
