// Lends the workers to a write, which gives them its encoding over lines of its own: see `EncodingQueue`.

import type { WriteThreads } from '../../formats/index.js';
import { bufferSize, sharedBuffers } from '../buffer-pool.js';
import { tuning } from '../tuning.js';
import { takeWorkers } from './pool.js';

/** What a write holds for each thread that works on it. */
const THREAD_BYTES = 2 ** 25;
/** One thread gathers the rows and writes the bytes, and it keeps no more than this many busy. */
const MOST_THREADS = 8;

export function writeThreads(threads = tuning.threads, memoryLimit = Infinity): WriteThreads {
  const affordable = tuning.awaitsWorkers ? threads : Math.ceil(memoryLimit / THREAD_BYTES);
  return {
    parallelRows: tuning.parallelRows,
    sharesAll: tuning.awaitsWorkers,
    buffers: {
      take: (bytes) => sharedBuffers.take(bufferSize(Math.ceil(bytes))),
      give: (buffer) => sharedBuffers.give(buffer, THREAD_BYTES),
    },
    connect: (onMessage, onClose) =>
      takeWorkers(Math.min(threads, affordable, MOST_THREADS) - 1, memoryLimit < Infinity).map((worker, index) =>
        worker.openLine(
          (message) => onMessage(index, message),
          () => onClose(index),
        ),
      ),
  };
}
