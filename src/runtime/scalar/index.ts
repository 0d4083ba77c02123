export * from './conversion.js';
export * from './decimal.js';
export * from './value-text.js';
