export { QueryError } from './runtime/errors.js';
