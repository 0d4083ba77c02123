// The messages between `connect` and `serve`. Each carries the key `sinter`, so an application's own pass unharmed.
//
//   client                          server
//   hello  ──────────────────────▶
//          ◀──────────────────────  ready     also sent unasked, since a hello is lost if it comes before `serve`
//   call   ──────────────────────▶
//   cancel ──────────────────────▶            aborts the call's signal; the call is still answered
//          ◀──────────────────────  result or failure, exactly once
//
// Only the server knows whether a change took effect, so a client never answers a cancelled call by itself.

import { type ErrorCode, QueryError, toQueryError } from '../runtime/errors.js';

export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
}

/** An id begins with its client's own random prefix, so several clients can share a worker. */
export type Request =
  | { readonly sinter: 'hello' }
  | { readonly sinter: 'call'; readonly id: string; readonly method: string; readonly args: readonly unknown[] }
  | { readonly sinter: 'cancel'; readonly id: string };

export type Reply =
  | { readonly sinter: 'ready' }
  | { readonly sinter: 'result'; readonly id: string; readonly value: unknown }
  | { readonly sinter: 'failure'; readonly id: string; readonly failure: Failure };

/** Text, or a template's pieces and values. */
export type PackedSql = string | { readonly pieces: readonly string[]; readonly values: readonly unknown[] };

export function packError(error: unknown): Failure {
  const { code, message, line, column } = toQueryError(error);
  return line === undefined ? { code, message } : { code, message, line, column };
}

export function unpackError({ code, message, ...place }: Failure): QueryError {
  return Object.assign(new QueryError(code, message), place);
}
