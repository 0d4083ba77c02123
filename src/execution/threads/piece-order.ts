import type { Steps } from '../../runtime/engine/driver.js';
import { appendRows, type RowStore, reserveRows, type StoredRows } from '../../runtime/engine/row-store.js';
import type { QueryRun } from '../query-run.js';
import { type Contribution, stateOf } from './protocol.js';

/** Pieces that give about this part of a morsel each make good batches as they are. */
const FULL_ENOUGH = 1 / 4;

export function sliceRows(
  { intWidth, floatWidth, objectWidth }: RowStore,
  rows: StoredRows,
  start: number,
  end: number,
): StoredRows {
  return {
    count: end - start,
    ints: rows.ints.subarray(start * intWidth, end * intWidth),
    floats: rows.floats.subarray(start * floatWidth, end * floatWidth),
    objects: rows.objects.slice(start * objectWidth, end * objectWidth),
  };
}

/**
 * Brings all the threads' rows into the order of their pieces, which is the order that one thread gives.
 * The sink had `before` rows when the job began.
 */
export function* putInOrder(
  sink: RowStore,
  before: number,
  ownPieces: readonly number[],
  others: readonly Contribution[],
  run: QueryRun,
): Steps {
  if (others.every((other) => other.sink.count === 0)) return;
  const own = stateOf(sink);
  const slices = [{ piece: -1, rows: sliceRows(sink, own, 0, before) }];
  for (const { sink: rows, pieces } of [{ sink: own, pieces: ownPieces }, ...others]) {
    for (let at = 0, start = rows === own ? before : 0; at < pieces.length; start = pieces[at + 1], at += 2) {
      slices.push({ piece: pieces[at], rows: sliceRows(sink, rows, start, pieces[at + 1]) });
    }
  }
  slices.sort((a, b) => a.piece - b.piece);
  const total = others.reduce((sum, other) => sum + other.sink.count, own.count);

  if (sink === run.result && total >= FULL_ENOUGH * run.morselRows * slices.length) {
    // The collector copies the rows out of each slice where it lies.
    run.resultState = 'lent';
    try {
      for (const { rows } of slices) {
        Object.assign(sink, rows);
        yield;
      }
    } finally {
      Object.assign(sink, own, { count: 0 });
    }
    return;
  }
  Object.assign(sink, { count: 0, capacity: 0, ints: new Int32Array(0), floats: new Float64Array(0), objects: [] });
  try {
    reserveRows(sink, total);
    for (const { rows } of slices) appendRows(sink, rows);
  } finally {
    sink.memory.release(own.ints.buffer);
    sink.memory.release(own.floats.buffer);
  }
}
