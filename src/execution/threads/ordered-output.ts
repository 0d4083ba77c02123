import type { RowStore } from '../../runtime/engine/row-store.js';
import { appendRows, detachRows, reserveRows } from '../../runtime/engine/row-store.js';
import type { PackedBatch } from '../result-batches.js';
import type { Contribution } from './protocol.js';
import { stateOf } from './protocol.js';

/** What one piece of a job gave: rows of its thread's sink, or a finished batch of the result. */
export type PieceOutput =
  | { readonly piece: number; readonly start: number; readonly end: number }
  | { readonly piece: number; readonly batch: PackedBatch };

/** A piece that gives this part of a morsel makes a good batch by itself. */
const FULL_ENOUGH = 1 / 4;

/** Notes which rows of one thread's sink each piece gave. Of a result, it makes batches while the rows are in the cache. */
export class OrderedOutput {
  readonly sink: RowStore;
  readonly outputs: PieceOutput[] = [];
  piece = -1;
  readonly #pack: ((start: number) => PackedBatch[]) | undefined;
  readonly #morselRows: number;
  /** Where the rows of the current piece start, and their text. */
  #start = 0;
  #textStart = 0;

  constructor(sink: RowStore, morselRows: number, pack?: (start: number) => PackedBatch[]) {
    this.sink = sink;
    this.#morselRows = morselRows;
    this.#pack = sink.objectWidth === 0 ? pack : undefined;
    this.endPiece();
  }

  afterMorsel(): void {
    this.#packIfAtLeast(2 * this.#morselRows);
  }

  endPiece(): void {
    this.#packIfAtLeast(FULL_ENOUGH * this.#morselRows);
    const { count, textLength } = this.sink;
    if (count > this.#start) this.outputs.push({ piece: this.piece, start: this.#start, end: count });
    [this.#start, this.#textStart] = [count, textLength];
  }

  /** The sink's rows have gone to pages, where their order between threads is lost. */
  forget(): void {
    this.outputs.length = this.#start = this.#textStart = 0;
  }

  #packIfAtLeast(rows: number): void {
    const { sink, piece } = this;
    if (!this.#pack || sink.count - this.#start < rows) return;
    for (const batch of this.#pack(this.#start)) this.outputs.push({ piece, batch });
    [sink.count, sink.textLength] = [this.#start, this.#textStart];
  }
}

/** Brings all the threads' rows into the order that one thread gives. `give` takes a batch that follows the sink's rows. */
export function putInOrder(
  sink: RowStore,
  own: readonly PieceOutput[],
  others: readonly Contribution[],
  give: (batch: PackedBatch) => void,
): void {
  if (others.every(({ outputs }) => outputs.length === 0) && own.every((output) => 'end' in output)) return;
  const state = stateOf(sink);
  const threads = [{ sink: state, outputs: own }, ...others];
  const all = threads.flatMap(({ sink: rows, outputs }) => outputs.map((output) => ({ rows, output })));
  all.sort((a, b) => a.output.piece - b.output.piece);
  detachRows(sink);
  try {
    reserveRows(
      sink,
      threads.reduce((total, { sink: rows }) => total + rows.count, 0),
    );
    for (const { rows, output } of all) {
      if ('batch' in output) give(output.batch);
      else appendRows(sink, rows, output.start, output.end, false);
    }
  } finally {
    for (const { buffer } of [state.ints, state.floats, state.index, state.text.array]) sink.memory.release(buffer);
  }
}
