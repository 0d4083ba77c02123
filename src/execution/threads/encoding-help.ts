// Only the calling thread can read a user's arrays, so it encodes them. But about half of that time goes to the first
// write to each page of the new array, and those the workers make meanwhile.

import { whenAllocating } from '../../storage/encoding/allocation.js';
import type { CompileOptions } from '../compiled-query.js';
import { tuning } from '../tuning.js';
import { takeWorkers } from './pool.js';

/** For each worker. */
const LEAST_BYTES = 2 ** 22;
const MOST_WORKERS = 3;

/** Does something that may encode columns. */
export function withEncodingHelp<Result>(
  { threads = tuning.threads, memoryLimit }: CompileOptions,
  action: () => Result,
): Result {
  const help = (buffer: SharedArrayBuffer): void => {
    const wanted = tuning.awaitsWorkers ? MOST_WORKERS : Math.floor(buffer.byteLength / LEAST_BYTES);
    const workers = takeWorkers(Math.min(wanted, threads - 1, MOST_WORKERS), false);
    for (const [part, worker] of workers.entries()) worker.touch({ buffer, part, parts: workers.length });
  };
  return threads > 1 && memoryLimit === undefined ? whenAllocating(help, action) : action();
}
