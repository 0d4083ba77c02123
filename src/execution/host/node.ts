import { availableParallelism, totalmem } from 'node:os';
import type { Host } from './host.js';
import { builtin, isBun, isNode, isPermitted } from './node-runtime.js';
import { scratch } from './node-scratch.js';
import { startThread } from './node-threads.js';

const MEMORY_SHARE = 0.6;
const HEAP_SHARE = 0.5;
const YOUNG_BYTES = 48 * 2 ** 20;

const heapStatistics = (): import('node:v8').HeapInfo => builtin('node:v8').getHeapStatistics();

/** V8's own figure includes the young generation, which is most of a small heap and keeps nothing for long. */
function oldHeapLimit(): number {
  const flags = isNode ? [process.env.NODE_OPTIONS, ...process.execArgv].join(' ') : '';
  const megabytes = Number([...flags.matchAll(/--max[-_]old[-_]space[-_]size[= ](\d+)/g)].at(-1)?.[1]);
  const whole = heapStatistics().heap_size_limit;
  return Math.min(megabytes * 2 ** 20 || Infinity, Math.max(whole - YOUNG_BYTES, whole / 2));
}

function oldHeapUsed(): number {
  const spaces = builtin('node:v8').getHeapSpaceStatistics();
  return spaces.reduce(
    (total, { space_name, space_used_size }) => total + (space_name === 'new_space' ? 0 : space_used_size),
    0,
  );
}

function machineMemory(): number {
  // V8 sizes its heap to a quarter of the machine's memory or less, so twice the heap is a safe guess.
  if (!isPermitted({ name: 'sys', kind: 'systemMemoryInfo' })) return 2 * heapStatistics().heap_size_limit;
  return Math.min(totalmem(), process.constrainedMemory?.() || Infinity);
}

export const host: Host = {
  cores: availableParallelism(),
  memoryLimit: () => MEMORY_SHARE * machineMemory(),
  // Bun's heap has no limit of its own, and Bun walks all of it to give these statistics.
  heapLimit: () => HEAP_SHARE * (isBun ? machineMemory() : oldHeapLimit()),
  heapUsed: isBun ? undefined : () => heapStatistics().used_heap_size,
  oldHeapUsed: isNode ? oldHeapUsed : undefined,
  nextTurn: () => new Promise((resolve) => setImmediate(resolve)),
  setting: (name) => (isPermitted({ name: 'env', variable: name }) && Number(process.env[name])) || undefined,
  startThread,
  parentPort: () => builtin('node:worker_threads').parentPort,
  scratch,
};
