import type { FileTable } from '../../formats/index.js';
import { type Pipeline, runBatches, type Sharing, type Steps } from '../../runtime/engine/driver.js';
import type { OpenStreams } from '../open-streams.js';
import type { QueryRun } from '../query-run.js';
import { scanRequest } from '../scan-request.js';
import { tuning } from '../tuning.js';
import { claimMorsels, claimParts, readParts } from './claim.js';
import { runJob } from './job.js';

/** Rows for the result are put in order and handed on after this many morsels. */
const MORSELS_PER_ROUND = 128;
/** Objects are copied to each worker, which pays only if there are this many rows for each. */
const ROWS_PER_COPIED_OBJECT = 16;

function isWorthSharing({ sharing }: Pipeline, count: number, run: QueryRun): boolean {
  if (!sharing || run.threads <= 1 || !run.program.isShareable) return false;
  // A stream computes no more of its result than has been asked for.
  if (count < tuning.parallelRows || (run.isStreamed && sharing.sink === run.result)) return false;
  const copied = sharing.reads.reduce((total, { objects }) => total + objects.length, 0);
  return tuning.awaitsWorkers || copied * ROWS_PER_COPIED_OBJECT <= count;
}

/** The steps that run a pipeline over rows in memory on several threads, if that is worth it. */
export function parallelScan(pipeline: Pipeline, count: number, run: QueryRun): Steps | undefined {
  return isWorthSharing(pipeline, count, run) ? inRounds(pipeline, count, run) : undefined;
}

function* inRounds(pipeline: Pipeline, count: number, run: QueryRun): Steps {
  const roundRows = pipeline.sharing?.sink === run.result ? MORSELS_PER_ROUND * run.morselRows : count;
  for (let start = 0; start < count; start += roundRows) {
    const work = { start, end: Math.min(count, start + roundRows) };
    const threads = Math.min(run.threads, Math.ceil((work.end - start) / run.morselRows));
    yield* runJob(pipeline, work, run, threads, {
      claim: (control, pieces) => claimMorsels(pipeline, work, control, run, pieces),
    });
    yield;
  }
}

/** The same for files: each thread decodes the parts that it claims. */
export function parallelFileScan(pipeline: Pipeline, stream: number, streams: OpenStreams, run: QueryRun): Steps | undefined {
  const { source } = run.program.generated.parts.streams[stream].scan;
  if (!('describeScan' in source) || !streams.mayWait) return undefined;
  const table = source as FileTable;
  return isWorthSharing(pipeline, table.estimatedRows ?? 0, run) ? byParts(pipeline, stream, table, streams, run) : undefined;
}

function* byParts(pipeline: Pipeline, stream: number, table: FileTable, streams: OpenStreams, run: QueryRun): Steps {
  const request = scanRequest(run.program.generated.parts.streams[stream], run.options);
  const description = yield* run.wait(table.describeScan(request));
  // Bytes in memory would have to be copied to each worker.
  if (!description || description.parts.length < 2 || description.files.some(({ content }) => typeof content !== 'string')) {
    return yield* runBatches(pipeline, stream, run);
  }
  const { sink } = pipeline.sharing as Sharing;
  const read = (claimed: Iterable<number>, pieces: number[]): Steps => {
    streams.provide(stream, readParts(() => table.openScan(description, request.signal), description, claimed, sink, pieces));
    return runBatches(pipeline, stream, run);
  };
  yield* runJob(pipeline, { stream, description }, run, Math.min(run.threads, description.parts.length), {
    claim: (control, pieces) => read(claimParts(description, control), pieces),
    *followUp({ warnings = [], declined }, pieces) {
      for (const warning of warnings) table.warn(warning);
      if (declined !== undefined) yield* read([declined], pieces);
    },
  });
}
