import type { FileTable } from '../../formats/index.js';
import { type Pipeline, runBatches, type Sharing, type Steps } from '../../runtime/engine/driver.js';
import type { OpenStreams } from '../open-streams.js';
import type { QueryRun } from '../query-run.js';
import { scanRequest } from '../scan-request.js';
import { tuning } from '../tuning.js';
import { claimMorsels, claimParts, readParts } from './claim.js';
import { runJob } from './job.js';

/** Rows for the result are put in order and handed on after this many morsels, or parts of files. */
const MORSELS_PER_ROUND = 128;
const PARTS_PER_THREAD = 4;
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
export function parallelFileScan(
  pipeline: Pipeline,
  stream: number,
  streams: OpenStreams,
  run: QueryRun,
): Steps | undefined {
  const { source, filters } = run.program.generated.parts.streams[stream].scan;
  if (!('describeScan' in source) || !streams.mayWait) return undefined;
  // A worker would spend longer sending every row's strings than decoding them.
  if (pipeline.sharing?.sink === run.result && run.result.objectWidth > 0 && !filters?.length && !tuning.awaitsWorkers)
    return undefined;
  const table = source as FileTable;
  return isWorthSharing(pipeline, table.estimatedRows ?? 0, run)
    ? byParts(pipeline, stream, table, streams, run)
    : undefined;
}

function* byParts(pipeline: Pipeline, stream: number, table: FileTable, streams: OpenStreams, run: QueryRun): Steps {
  const request = scanRequest(run.program.generated.parts.streams[stream], run.options);
  const whole = yield* run.wait(table.describeScan(request));
  // Bytes in memory would have to be copied to each worker.
  if (!whole || whole.parts.length < 2 || whole.files.some(({ content }) => typeof content !== 'string')) {
    return yield* runBatches(pipeline, stream, run);
  }
  const { sink } = pipeline.sharing as Sharing;
  const roundParts = sink === run.result ? PARTS_PER_THREAD * run.threads : whole.parts.length;
  for (let start = 0; start < whole.parts.length; start += roundParts) {
    const description = { ...whole, parts: whole.parts.slice(start, start + roundParts) };
    const read = (claimed: Iterable<number>, pieces: number[]): Steps => {
      const open = () => table.openScan(description, request.signal);
      streams.provide(stream, readParts(open, description, claimed, sink, pieces));
      return runBatches(pipeline, stream, run);
    };
    yield* runJob(pipeline, { stream, description }, run, Math.min(run.threads, description.parts.length), {
      claim: (control, pieces) => read(claimParts(description, control, sink), pieces),
      *followUp({ warnings = [], declined }, pieces) {
        for (const warning of warnings) table.warn(warning);
        if (declined !== undefined) yield* read([declined], pieces);
      },
    });
    yield;
  }
}
