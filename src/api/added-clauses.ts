// Loaded for a statement that has one of the clauses that few have.

export * as clauses from '../sql/added-clauses.js';
export { PivotValues } from './pivot-values.js';
export { pivoted } from './pivoting.js';
