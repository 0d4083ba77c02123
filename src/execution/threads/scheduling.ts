// Decides which work is worth sharing between threads, and cuts it into jobs.

import type { FileTable } from '../../formats/requests.js';
import type { ScanRequest } from '../../plan/table-source.js';
import type { Pipeline, Steps, Task } from '../../runtime/engine/driver.js';
import { isDone, runMorsels } from '../../runtime/engine/driver.js';
import type { RowStore } from '../../runtime/engine/row-store.js';
import { clearRows } from '../../runtime/engine/row-store.js';
import type { SortOrder } from '../../runtime/engine/sort.js';
import { trimSpans } from '../pages/block.js';
import type { PagedSink } from '../pages/paged-sink.js';
import { CACHED_PART } from '../pages/paged-sink.js';
import type { Deal } from '../pages/pieces.js';
import { PiecePlanner, trimPieces } from '../pages/pieces.js';
import { dealSpan, runPiece } from '../pages/run-piece.js';
import { LoadedRanges } from '../pages/sorted-pages.js';
import type { QueryRun } from '../query-run.js';
import { tuning } from '../tuning.js';
import type { Sharing } from './job.js';
import { runJob } from './job.js';
import { Pace } from './pace.js';
import type { Work } from './protocol.js';

/** Rows for the result are put in order and handed on after a round of this many pieces for each thread. */
const ROUNDS = {
  collected: { morsels: 64, parts: 4, task: 32 },
  streamed: { morsels: 4, parts: 1, task: 2 },
};
/** Objects are copied to each worker, which pays only if there are this many rows for each. */
const ROWS_PER_COPIED_OBJECT = 16;
/** A window keeps so many times a piece's most bytes of a partition that does not fit. */
const KEPT_PIECES = 3;

/** A pipeline, and those that empty the stages after it. */
export function chainOf(first: Pipeline): Pipeline[] {
  const chain = [first];
  for (let last = first; last.next && !last.stage?.isHeld; chain.push(last)) last = last.next;
  return chain;
}

/** What a job over these pipelines and so many rows would share, if it is worth one. The last pipeline gives the rows. */
export function sharingOf(
  pipelines: readonly Pipeline[],
  rows: number,
  run: QueryRun,
  own: readonly RowStore[] = [],
): Sharing | undefined {
  if (rows < tuning.parallelRows || run.threads <= 1 || run.isInJob || !run.program.isShareable) return undefined;
  const all = pipelines.flatMap(chainOf);
  const last = all[all.length - 1];
  const sink = last.stage ?? last.sink;
  if (!sink || all.some(({ reads }) => !reads)) return undefined;
  // A piece cannot pause for the reader of a stream, so what it gives must be bounded.
  if (run.isStreamed && sink === run.result && all.some(({ multiplies }) => multiplies)) return undefined;
  const reads = [...new Set(all.flatMap(({ reads }) => reads ?? []))].filter(
    (store) => store !== sink && !own.includes(store),
  );
  if (reads.some(({ pages }) => pages)) return undefined;
  const copied = reads.reduce((total, { objects }) => total + objects.length, 0);
  return tuning.awaitsWorkers || copied * ROWS_PER_COPIED_OBJECT <= rows ? { reads, sink } : undefined;
}

/** The ranges of pieces that each make a job. A stream starts with one piece, so that its first rows wait for no others. */
export function* roundsOf(
  kind: keyof typeof ROUNDS.collected,
  count: number,
  { sink }: Sharing,
  run: QueryRun,
): Generator<readonly [from: number, to: number]> {
  const isResult = sink === run.result;
  const size = isResult ? ROUNDS[run.isStreamed ? 'streamed' : 'collected'][kind] * run.threads : count;
  for (let from = 0, to = isResult && run.isStreamed ? 1 : size; from < count; from = to, to += size)
    yield [from, Math.min(to, count)];
}

function* inRounds(
  kind: keyof typeof ROUNDS.collected,
  count: number,
  sharing: Sharing,
  run: QueryRun,
  workOf: (from: number, to: number) => Work,
  table?: FileTable,
): Steps {
  for (const [from, to] of roundsOf(kind, count, sharing, run)) {
    yield* runJob(workOf(from, to), sharing, run, { table });
    yield;
  }
}

/** The steps that run a pipeline over rows in memory on several threads, if that is worth it. */
export function shareMorsels(pipeline: Pipeline, start: number, end: number, run: QueryRun): Steps | undefined {
  const sharing = sharingOf([pipeline], end - start, run);
  // A stage is its thread's own, so a worker would not see the probes of a piece that the calling thread has loaded.
  if (!sharing || run.instance.pipelines.some(({ next }) => next === pipeline)) return undefined;
  return scanMorsels(pipeline, start, end, sharing, run);
}

function* scanMorsels(pipeline: Pipeline, first: number, end: number, sharing: Sharing, run: QueryRun): Steps {
  const { morselRows } = run;
  let start = first;
  // Workers that warm up code for a single short run only take cores from V8's compiler.
  const pace = run.program.options.isFirstScan && !tuning.awaitsWorkers ? new Pace(true) : undefined;
  while (pace && start < end && !pace.isWorthSharing((end - start) / morselRows)) {
    yield* runMorsels(pipeline, Math.min(end, start + morselRows), run, start);
    start += morselRows;
  }
  yield* inRounds('morsels', Math.ceil((end - start) / morselRows), sharing, run, (from, to) => ({
    kind: 'morsels',
    pipeline: run.instance.pipelines.indexOf(pipeline),
    start: start + from * morselRows,
    end: Math.min(end, start + to * morselRows),
  }));
}

/** The same for files: each thread decodes the parts that it claims. Tells whether it has done the scan. */
export function* shareParts(pipeline: Pipeline, stream: number, request: ScanRequest, run: QueryRun): Steps<boolean> {
  const { source, filters } = run.program.generated.parts.streams[stream].scan;
  if (!('describeScan' in source) || !run.streams?.mayWait) return false;
  const table = source as FileTable;
  const sharing = sharingOf([pipeline], table.estimatedRows ?? 0, run);
  if (!sharing) return false;
  // A worker would spend longer sending every row's objects than decoding them.
  if (sharing.sink === run.result && run.result.objectWidth > 0 && !filters?.length && !tuning.awaitsWorkers)
    return false;
  const whole = yield* run.wait(table.describeScan(request));
  // Bytes in memory would have to be copied to each worker.
  if (!whole || whole.parts.length < 2 || whole.files.some(({ content }) => typeof content !== 'string')) return false;
  const workOf = (from: number, to: number): Work => ({
    kind: 'parts',
    pipeline: run.instance.pipelines.indexOf(pipeline),
    stream,
    description: { ...whole, parts: whole.parts.slice(from, to) },
  });
  yield* inRounds('parts', whole.parts.length, sharing, run, workOf, table);
  return true;
}

/** Runs a task on each piece of its source's pages. */
export function* runPieces(task: Task, run: QueryRun): Steps {
  const stores = task.probes ? [task.source, task.probes] : [task.source];
  const [sink, probes] = stores.map((store) => run.pagesOf(store) as PagedSink);
  for (const pages of probes ? [sink, probes] : [sink]) {
    pages.flush();
    pages.store.isHeld = false;
    clearRows(pages.store);
  }
  // Pages with objects would have to be copied to each worker.
  const mayShare = run.threads > 1 && run.program.isShareable && stores.every(({ objectWidth }) => objectWidth === 0);
  const deal: Deal = function* (into, parts, how) {
    if (mayShare) yield* runJob({ kind: 'deal', parts: trimSpans(parts), how }, { reads: [], sink: into.store }, run);
    else for (const [piece, part] of parts.entries()) yield* dealSpan(into, part, how, piece);
  };
  const most = tuning.pagesEarly ? 8 * tuning.blockBytes : run.memory.pieceBytes(mayShare ? run.threads : 1);
  const planner = new PiecePlanner(
    sink,
    probes,
    { wanted: Math.min(CACHED_PART * tuning.blockBytes, most), most },
    deal,
  );
  const pieces = yield* planner.plan();

  const output = task.pipelines[task.pipelines.length - 1];
  const sharing =
    mayShare && pieces.length > 1 && sharingOf(task.pipelines, Infinity, run, [...stores, ...task.locals]);
  if (sharing) {
    const position = run.instance.tasks?.indexOf(task) as number;
    yield* inRounds('task', pieces.length, sharing, run, (from, to) => ({
      kind: 'task',
      task: position,
      pieces: trimPieces(pieces.slice(from, to)),
    }));
  } else {
    for (const piece of pieces) if (!isDone(output)) yield* runPiece(task, piece, run);
  }
  for (const ranges of planner.oversized) {
    const { order } = sink.paging as { readonly order: SortOrder };
    clearRows(task.source);
    task.source.pages = new LoadedRanges(task.source, order, ranges, KEPT_PIECES * most);
    if (!isDone(output)) yield* task.run(run, { rowsBefore: 0 });
    task.source.pages = undefined;
  }
  for (const store of stores) {
    if (sink.paging.kind !== 'list') run.dropPages(store);
    clearRows(store);
  }
}
