// What binds the clauses that few statements have. It is loaded only for those, and handed in through the context.

export { withOrdinality } from '../plan/builder/ordinality.js';
export * from './bind-merge.js';
export * from './plan-reshaping.js';
