import type { Family } from '../family.js';

export const nestedFamilies: readonly Family[] = [];
