export * from './buffer.js';
export * from './characters.js';
export * from './compare.js';
export * from './search.js';
