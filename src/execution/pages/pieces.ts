// Turns the blocks of a sink into pieces of work for its task. Neighbouring partitions are joined until they are worth
// a piece, and one that would not fit in memory is dealt again. A sort's blocks are not partitioned until then, as its
// ranges can only be chosen once all rows are known.

import type { Steps } from '../../runtime/engine/driver.js';
import type { SortOrder } from '../../runtime/engine/sort.js';
import type { Block, Span } from './block.js';
import { partitionCount, sizeOf, trimSpans } from './block.js';
import type { BlockSet } from './block-set.js';
import type { PagedSink } from './paged-sink.js';
import type { Partitioning } from './partitioning.js';
import { byHash, byRange, DEEPEST_SPLIT } from './partitioning.js';

export interface Piece {
  readonly rows: Span;
  /** For a join: the probe side's rows with the same hashes. */
  readonly probes?: Span;
  readonly rowsBefore: number;
}

/** See `trimSpans`. */
export function trimPieces(pieces: readonly Piece[]): Piece[] {
  const rows = trimSpans(pieces.map((piece) => piece.rows));
  const probes = trimSpans(pieces.flatMap((piece) => piece.probes ?? []));
  return pieces.map((piece, index) => ({ ...piece, rows: rows[index], probes: piece.probes && probes.shift() }));
}

/** The positions in an order from `skip` up to `fetch`. */
interface Wanted {
  readonly order: SortOrder;
  bounds(): readonly [skip: number, fetch: number];
}

export interface PieceSizes {
  /** In bytes: what fits the cache, and what one thread can hold. */
  readonly wanted: number;
  readonly most: number;
}

/** Deals a span's rows into new blocks of the sink, on all threads. */
export type Deal = (sink: PagedSink, parts: readonly Span[], how: Partitioning) => Steps;

/** A sample may leave a range larger than was meant. Beyond this many times, it is split again. */
const UNEVEN = 16;

const whole = (blocks: readonly Block[], partitions = blocks[0] ? partitionCount(blocks[0]) : 0): Span => ({
  blocks,
  from: 0,
  to: partitions,
});

const partitionOf = ({ blocks }: Span, from: number): Span => ({ blocks, from, to: from + 1 });

/** Cuts a span between its blocks, into parts of about so many bytes. */
function cutBetweenBlocks(span: Span, bytes: number): Span[] {
  const parts: Block[][] = [];
  let filled = Infinity;
  for (const block of span.blocks) {
    const size = sizeOf({ ...span, blocks: [block] });
    if (size.rows === 0) continue;
    if (filled + size.bytes > bytes) {
      parts.push([]);
      filled = 0;
    }
    parts[parts.length - 1].push(block);
    filled += size.bytes;
  }
  return parts.map((blocks) => ({ ...span, blocks }));
}

export class PiecePlanner {
  /** Rows of a window that are too many for one piece, but cannot be parted: the ranges of each such group, in order. */
  readonly oversized: Piece[][] = [];
  readonly #pieces: Piece[] = [];
  readonly #sink: PagedSink;
  readonly #probes: PagedSink | undefined;
  readonly #sizes: PieceSizes;
  readonly #deal: Deal;
  #rowsBefore = 0;
  /** The size of the last piece. */
  #lastBytes = 0;

  constructor(sink: PagedSink, probes: PagedSink | undefined, sizes: PieceSizes, deal: Deal) {
    this.#sink = sink;
    this.#probes = probes;
    this.#sizes = sizes;
    this.#deal = deal;
  }

  *plan(): Steps<Piece[]> {
    const { paging, filling } = this.#sink;
    if (paging.kind === 'list') return filling.blocks.map((block) => ({ rows: whole([block]), rowsBefore: 0 }));
    const first = this.#sink.take();
    const rows = whole([...first.blocks]);
    if (paging.kind === 'sort') yield* this.#addRanges(paging, rows, 0, first);
    else yield* this.#addHashed(rows, this.#probes && whole(this.#probes.take().blocks, rows.to), 0, Infinity);
    return this.#pieces;
  }

  #add(rows: Span, probes?: Span): void {
    const size = sizeOf(rows);
    const bytes = size.bytes + (probes ? sizeOf(probes).bytes : 0);
    const last = this.#pieces.at(-1);
    const follows = last?.rows.blocks === rows.blocks && last.rows.to === rows.from;
    if (follows && this.#lastBytes + bytes <= this.#sizes.wanted) {
      const longer = (span: Span): Span => ({ ...span, to: rows.to });
      this.#pieces[this.#pieces.length - 1] = {
        ...last,
        rows: longer(last.rows),
        probes: last.probes && longer(last.probes),
      };
      this.#lastBytes += bytes;
    } else if (size.rows > 0 || probes) {
      this.#pieces.push({ rows, probes, rowsBefore: this.#rowsBefore });
      this.#lastBytes = bytes;
    }
    this.#rowsBefore += size.rows;
  }

  *#split(sink: PagedSink, span: Span, how: Partitioning): Steps<Span> {
    yield* this.#deal(sink, cutBetweenBlocks(span, this.#sizes.wanted), how);
    const blocks = sink.take().blocks.toSorted((a, b) => a.piece - b.piece);
    return whole(blocks, how.partitions);
  }

  *#addHashed(rows: Span, probes: Span | undefined, depth: number, parentBytes: number): Steps {
    const { paging } = this.#sink;
    const order = paging.kind === 'rows' ? paging.order : undefined;
    const total = sizeOf(rows).bytes;
    for (let partition = 0; partition < rows.to; partition++) {
      const [own, others] = [partitionOf(rows, partition), probes && partitionOf(probes, partition)];
      const { bytes } = sizeOf(own);
      // Rows with one key cannot be parted.
      const isFinal = depth === DEEPEST_SPLIT || bytes > 0.9 * parentBytes;
      if (order && bytes > this.#sizes.most && (isFinal || bytes > total / 2)) {
        const ranges = new PiecePlanner(this.#sink, undefined, this.#sizes, this.#deal);
        yield* ranges.#addRanges({ order, bounds: () => [0, Infinity] }, own, 0);
        this.oversized.push(ranges.#pieces);
        continue;
      }
      if (bytes <= this.#sizes.most || isFinal) {
        this.#add(own, others);
        continue;
      }
      const how = byHash((2 * bytes) / this.#sizes.most, depth + 1);
      const split = yield* this.#split(this.#sink, own, how);
      yield* this.#addHashed(
        split,
        others && (yield* this.#split(this.#probes as PagedSink, others, how)),
        depth + 1,
        bytes,
      );
    }
  }

  *#addRanges(paging: Wanted, span: Span, depth: number, source?: BlockSet): Steps {
    const { wanted, most } = this.#sizes;
    const [skip, fetch] = paging.bounds();
    const how = yield* byRange(this.#sink.store, paging.order, span, this.#sizes);
    const ranges = yield* this.#split(this.#sink, span, how);
    source?.free();
    for (let partition = 0; partition < ranges.to && this.#rowsBefore < fetch; partition++) {
      const range = partitionOf(ranges, partition);
      const { rows, bytes } = sizeOf(range);
      if (this.#rowsBefore + rows <= skip) this.#rowsBefore += rows;
      else if (bytes <= wanted) this.#add(range);
      // Rows that tie are in order as they are.
      else if (partition % 2 === 1) for (const part of cutBetweenBlocks(range, wanted)) this.#add(part);
      else if (bytes <= Math.min(most, UNEVEN * wanted) || rows === 1 || depth === DEEPEST_SPLIT) this.#add(range);
      else yield* this.#addRanges(paging, range, depth + 1);
    }
  }
}
