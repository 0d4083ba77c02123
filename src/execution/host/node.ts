import { availableParallelism, totalmem } from 'node:os';
import type { Host } from './host.js';
import { builtin, isBun, isPermitted } from './node-runtime.js';
import { scratch } from './node-scratch.js';
import { startThread } from './node-threads.js';

const MEMORY_SHARE = 0.6;
const HEAP_SHARE = 0.5;

const heapStatistics = (): import('node:v8').HeapInfo => builtin('node:v8').getHeapStatistics();

function machineMemory(): number {
  // V8 sizes its heap to a quarter of the machine's memory or less, so twice the heap is a safe guess.
  if (!isPermitted({ name: 'sys', kind: 'systemMemoryInfo' })) return 2 * heapStatistics().heap_size_limit;
  return Math.min(totalmem(), process.constrainedMemory?.() || Infinity);
}

export const host: Host = {
  cores: availableParallelism(),
  memoryLimit: () => MEMORY_SHARE * machineMemory(),
  // Bun's heap has no limit of its own, and Bun walks all of it to give these statistics.
  heapLimit: () => HEAP_SHARE * (isBun ? machineMemory() : heapStatistics().heap_size_limit),
  heapUsed: isBun ? undefined : () => heapStatistics().used_heap_size,
  nextTurn: () => new Promise((resolve) => setImmediate(resolve)),
  setting: (name) => (isPermitted({ name: 'env', variable: name }) && Number(process.env[name])) || undefined,
  startThread,
  parentPort: () => builtin('node:worker_threads').parentPort,
  scratch,
};
