import { createRequire } from 'node:module';
import { availableParallelism, totalmem } from 'node:os';
import type { Host } from './host.js';
import { openScratch } from './node-scratch.js';
import { startThread } from './node-threads.js';

const MEMORY_SHARE = 0.6;
const HEAP_SHARE = 0.5;

export const host: Host = {
  cores: availableParallelism(),
  memoryLimit: () => MEMORY_SHARE * Math.min(totalmem(), process.constrainedMemory?.() || Infinity),
  heapLimit: () => HEAP_SHARE * createRequire(import.meta.url)('node:v8').getHeapStatistics().heap_size_limit,
  nextTurn: () => new Promise((resolve) => setImmediate(resolve)),
  setting: (name) => Number(process.env[name]) || undefined,
  startThread,
  openScratch,
};
