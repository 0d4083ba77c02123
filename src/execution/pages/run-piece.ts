import type { Run, Sink, Steps, Task } from '../../runtime/engine/driver.js';
import type { RowStore } from '../../runtime/engine/row-store.js';
import { appendRows, clearRows, emptyRows, reserveRows, reserveText } from '../../runtime/engine/row-store.js';
import type { Span } from './block.js';
import { pagesOf, sizeOf } from './block.js';
import type { PagedSink } from './paged-sink.js';
import type { Partitioning } from './partitioning.js';
import { partitionRows } from './partitioning.js';
import type { Piece } from './pieces.js';

/** Pauses after about this many rows of pages. */
const ROWS_PER_STEP = 32768;
const HEADROOM = 1.1;

/** Fills the store, which is empty, with a span's rows. With `merge`, those with equal keys are combined. */
export function* loadSpan(store: RowStore, span: Span, merge?: Sink['merge']): Steps {
  const { rows, textBytes } = sizeOf(span);
  if (!merge && (rows > store.capacity || textBytes > store.text.array.length)) {
    // Growing would double the arrays, where the next pieces are likely to be of about this size.
    clearRows(store);
    store.expected = 0;
    reserveRows(store, Math.ceil(HEADROOM * rows));
    reserveText(store, Math.ceil(HEADROOM * textBytes));
  }
  let loaded = 0;
  for (const page of pagesOf(span, store)) {
    if (merge) merge(page);
    else appendRows(store, page);
    loaded += page.count;
    if (loaded < ROWS_PER_STEP && store.objectWidth === 0) continue;
    loaded = 0;
    yield;
  }
}

/** Loads one piece into the task's stores, and runs the task on it. */
export function* runPiece(task: Task, { rows, probes: probeSpan, rowsBefore }: Piece, run: Run): Steps {
  const { source, probes } = task;
  const paging = source.sink?.paging;
  if (paging?.kind === 'groups') source.expected = Math.min(sizeOf(rows).rows, ROWS_PER_STEP);
  yield* loadSpan(source, rows, source.sink?.merge);
  const pages = probes && probeSpan && pagesOf(probeSpan, probes);
  const nextProbes = (): boolean => {
    if (!pages) return false;
    emptyRows(probes);
    while (probes.count < run.morselRows) {
      const { done, value: page } = pages.next();
      if (done) break;
      appendRows(probes, page);
    }
    return probes.count > 0;
  };
  try {
    yield* task.run(run, { rowsBefore, nextProbes });
  } finally {
    pages?.return(undefined);
  }
  // No other piece has these keys, so their buckets in a table that is addressed directly are never looked at again.
  const keepsIndex = paging?.kind === 'groups' && paging.isDirect && source.isIndexed;
  emptyRows(source);
  source.isIndexed = keepsIndex;
}

/** Deals a span's rows into one new block of the sink. */
export function* dealSpan(sink: PagedSink, span: Span, how: Partitioning, piece: number): Steps {
  const { store } = sink;
  if (span.blocks.length === 1 && span.to === span.from + 1) {
    for (const page of pagesOf(span, store)) sink.filling.add(partitionRows(store, page, how, piece));
  } else {
    yield* loadSpan(store, span);
    sink.filling.add(partitionRows(store, store, how, piece));
    emptyRows(store);
  }
  yield;
}
