export { type SqlFragment, type SqlText, sql } from '../api/sql-template.js';
export { type ErrorCode, QueryError } from '../runtime/errors.js';
export { connect, type RemoteContext, type RemoteQuery, type TransferOptions } from './connect.js';
export type { Endpoint } from './endpoint.js';
export { type CallContext, type ServeOptions, serve } from './serve.js';
