import { type ErrorCode, QueryError } from '../../runtime/errors.js';

const offsets = new WeakMap<QueryError, number>();

/** Notes where in the SQL text an error's cause stands, unless a more exact place is already known. */
export function placed<E>(error: E, at: number | undefined): E {
  if (error instanceof QueryError && at !== undefined && !offsets.has(error)) offsets.set(error, at);
  return error;
}

export const placeOf = (error: QueryError): number | undefined => offsets.get(error);

export function failAt(at: number | undefined, code: ErrorCode, message: string): never {
  throw placed(new QueryError(code, message), at);
}

/** Runs a step, and places its errors. */
export function within<T>(at: number | undefined, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw placed(error, at);
  }
}
