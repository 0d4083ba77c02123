import type { Family } from '../family.js';

export const aggregateFamilies: readonly Family[] = [];
