// Everything that generated code may call. Names are unique, since a bundled query imports helpers by name,
// and no module has an effect on import, so that a bundle keeps only what it uses.

export * from './aggregate/index.js';
export * from './bytes/index.js';
export * from './column.js';
export * from './compare.js';
export * from './data/index.js';
export * from './engine/index.js';
export * from './errors.js';
export * from './exact.js';
export * from './json/index.js';
export * from './nested/index.js';
export * from './scalar/index.js';
export * from './string-pool.js';
export * from './temporal/index.js';
export * from './user-code.js';
export type * from './value.js';
export * from './words.js';
