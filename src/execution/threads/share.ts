import type { PartScanner, ScanDescription } from '../../formats/table/scan.js';
import type { Batch } from '../../runtime/column.js';
import type { Pipeline, Steps } from '../../runtime/engine/driver.js';
import { runMorsels } from '../../runtime/engine/driver.js';
import type { RowStore } from '../../runtime/engine/row-store.js';
import { SliceReader } from '../../storage/in-place/slices.js';
import type { OpenStreams } from '../open-streams.js';
import type { PagedSink } from '../pages/paged-sink.js';
import { dealSpan, runPiece } from '../pages/run-piece.js';
import type { ResultShape } from '../result-batches.js';
import { packBatches } from '../result-batches.js';
import { filtersFor } from '../scan-request.js';
import type { ThreadRun } from '../thread-run.js';
import { OrderedOutput } from './ordered-output.js';
import type { Assignment, Work } from './protocol.js';
import { NEXT_PIECE, STOP } from './protocol.js';
import type { Relay, RelayedSlice } from './relay.js';

/** Receiving a worker's JavaScript objects costs more than making them, so a worker that has many leaves the rest. */
const MOST_SENT_OBJECTS = 262_144;
/** No piece gives more rows than this, so its number and a row's place in it make one sequence. */
export const PIECE_SEQUENCE = 2 ** 31;

export function pieceCount(work: Work, morselRows: number): number {
  switch (work.kind) {
    case 'morsels':
      return Math.ceil((work.end - work.start) / morselRows);
    case 'parts':
      return work.description.parts.length;
    case 'slices':
      return work.count;
    case 'task':
      return work.pieces.length;
    case 'deal':
      return work.parts.length;
  }
}

function* eachOf(pieces: Iterable<number>, stepsOf: (piece: number) => Steps): Steps {
  for (const piece of pieces) yield* stepsOf(piece);
}

/** What differs between the calling thread and a worker. */
export interface ThreadServices {
  readonly isWorker: boolean;
  readonly shape: ResultShape;
  readonly streams: OpenStreams;
  openScan(description: ScanDescription): Promise<PartScanner>;
  slices(relay: Relay): Iterable<RelayedSlice>;
}

/** One thread's share of a job: the pieces that it claims. */
export class Share {
  readonly sink: RowStore;
  readonly output: OrderedOutput | undefined;
  /** The piece that was claimed last, and whether it has given rows. */
  current = { piece: -1, hasBegun: false };
  readonly #job: Assignment;
  readonly #run: ThreadRun;
  readonly #services: ThreadServices;

  constructor(job: Assignment, run: ThreadRun, services: ThreadServices) {
    const sink = run.memory.stores[job.sink];
    const { batching, work } = job;
    const pack = batching && ((start: number) => packBatches(sink, services.shape, batching, start));
    this.sink = sink;
    this.output =
      sink.sink?.isOrdered && work.kind !== 'deal' ? new OrderedOutput(sink, run.morselRows, pack) : undefined;
    this.#job = job;
    this.#run = run;
    this.#services = services;
  }

  *#claims(): Generator<number> {
    const { control, work } = this.#job;
    const count = pieceCount(work, this.#run.morselRows);
    while (Atomics.load(control, STOP) === 0) {
      if (this.#services.isWorker && this.sink.objects.length > MOST_SENT_OBJECTS) return;
      const piece = Atomics.add(control, NEXT_PIECE, 1);
      if (piece >= count) return;
      yield piece;
    }
  }

  /** The work on one piece is done before the next is asked for. */
  *#noting(pieces: Iterable<number>): Generator<number> {
    for (const piece of pieces) {
      this.current = { piece, hasBegun: false };
      this.sink.sequence = this.#job.sequence + piece * PIECE_SEQUENCE;
      if (this.output) this.output.piece = piece;
      yield piece;
      this.output?.endPiece();
    }
  }

  /** Works on these pieces, or else on all that it can claim. */
  *work(given: Iterable<number> = this.#claims()): Steps {
    this.#run.output = this.output;
    try {
      yield* this.#stepsOf(this.#noting(given));
    } finally {
      this.#run.output = undefined;
    }
  }

  // Each kind of work has a small generator, so that a new kind does not make V8 compile the others again.
  #stepsOf(pieces: Iterable<number>): Steps {
    const [run, { work }] = [this.#run, this.#job];
    const { pipelines, tasks = [] } = run.instance;
    switch (work.kind) {
      case 'slices':
        return this.#scanSlices(work);
      case 'parts': {
        const { streams } = this.#services;
        streams.provide(work.stream, this.#readParts(work.description, pieces, pipelines[work.pipeline]));
        return run.scanBatches(pipelines[work.pipeline], work.stream, streams);
      }
      case 'task':
        return eachOf(pieces, (piece) => runPiece(tasks[work.task], work.pieces[piece], run));
      case 'deal':
        return eachOf(pieces, (piece) =>
          dealSpan(run.pagesOf(this.sink) as PagedSink, work.parts[piece], work.how, piece),
        );
      case 'morsels':
        return eachOf(pieces, (piece) => {
          const start = work.start + piece * run.morselRows;
          return runMorsels(pipelines[work.pipeline], Math.min(work.end, start + run.morselRows), run, start);
        });
    }
  }

  *#scanSlices({ pipeline, stream, asWords, relay }: Extract<Work, { kind: 'slices' }>): Steps {
    const [run, reader] = [this.#run, new SliceReader(asWords)];
    for (const relayed of this.#services.slices(relay)) {
      if (!relayed) {
        yield;
        continue;
      }
      for (const _ of this.#noting([relayed.piece]))
        yield* run.scanBatch(run.instance.pipelines[pipeline], stream, reader.batchOf(relayed.slice));
    }
  }

  async *#readParts(description: ScanDescription, pieces: Iterable<number>, pipeline: Pipeline): AsyncGenerator<Batch> {
    const scanner = await this.#services.openScan(description);
    try {
      for (const piece of pieces) {
        for await (const batch of scanner.scan(description.parts[piece], filtersFor(pipeline.wanted?.()))) {
          this.current.hasBegun = true;
          yield batch;
        }
      }
    } finally {
      await scanner.close();
    }
  }

  /** Sends the thread's last rows after the others, if those went to pages. */
  finish(): void {
    const pages = this.#run.pagesOf(this.sink);
    pages?.finishJob();
    if (pages?.isPaged) this.output?.forget();
  }
}
