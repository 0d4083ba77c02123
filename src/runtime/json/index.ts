export * from './document.js';
export * from './nested.js';
export * from './path.js';
export * from './values.js';
