import type { Family } from '../family.js';

export const temporalFamilies: readonly Family[] = [];
