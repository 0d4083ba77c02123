export * from './arrange.js';
export * from './best-standings.js';
export * from './bits.js';
export * from './digest.js';
export * from './distinct-sketch.js';
export * from './moving-quantile.js';
export * from './partition.js';
export * from './quantile.js';
