export type ErrorCode =
  'SYNTAX' | 'PLAN' | 'TYPE' | 'EXECUTION' | 'IO' | 'FORMAT' | 'LIMIT' | 'CANCELLED' | 'NOT_IMPLEMENTED' | 'INTERNAL';

/** Every failure of a query. `INTERNAL` is Sinter's own fault; the other codes come from the input. */
export class QueryError extends Error {
  override readonly name = 'QueryError';
  declare readonly code: ErrorCode;
  /** Where in the SQL text the cause stands, counting from 1. */
  declare line?: number;
  declare column?: number;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Throws, in a place where only an expression may stand. */
export function fail(code: ErrorCode, message: string): never {
  throw new QueryError(code, message);
}

/** Gives anything thrown while a query runs a code. A RangeError is the JavaScript engine running out of room. */
export function toQueryError(error: unknown): QueryError {
  if (error instanceof QueryError) return error;
  const message = error instanceof Error ? error.message : String(error);
  return new QueryError(error instanceof RangeError ? 'LIMIT' : 'INTERNAL', message, { cause: error });
}
