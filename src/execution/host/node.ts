import { createRequire } from 'node:module';
import { availableParallelism, totalmem } from 'node:os';
import type { Host } from './host.js';
import { openScratch } from './node-scratch.js';
import { startThread } from './node-threads.js';

const MEMORY_SHARE = 0.6;
const HEAP_SHARE = 0.5;

let v8: typeof import('node:v8') | undefined;

function heapStatistics(): import('node:v8').HeapInfo {
  v8 ??= createRequire(import.meta.url)('node:v8') as typeof import('node:v8');
  return v8.getHeapStatistics();
}

export const host: Host = {
  cores: availableParallelism(),
  memoryLimit: () => MEMORY_SHARE * Math.min(totalmem(), process.constrainedMemory?.() || Infinity),
  heapLimit: () => HEAP_SHARE * heapStatistics().heap_size_limit,
  heapUsed: () => heapStatistics().used_heap_size,
  nextTurn: () => new Promise((resolve) => setImmediate(resolve)),
  setting: (name) => Number(process.env[name]) || undefined,
  startThread,
  openScratch,
};
