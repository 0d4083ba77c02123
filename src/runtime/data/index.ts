export * from './arrow-cells.js';
export * from './half-float.js';
export * from './parameters.js';
export * from './passed-functions.js';
export * from './passed-table.js';
export * from './read-plain.js';
export * from './read-temporal.js';
export * from './to-plain.js';
