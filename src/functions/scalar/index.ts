import type { Family } from '../family.js';

export const scalarFamilies: readonly Family[] = [];
