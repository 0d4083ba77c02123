import type { Host } from './host.js';

const GIGABYTE = 2 ** 30;

export const host: Host = {
  cores: 1,
  memoryLimit: () => 2 * GIGABYTE,
  heapLimit: () => GIGABYTE,
  nextTurn: () => new Promise((resolve) => setTimeout(resolve)),
  setting: () => undefined,
};
