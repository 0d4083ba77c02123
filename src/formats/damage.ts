import { QueryError } from '../runtime/errors.js';

/** The most bytes that one page, block or buffer of a file may unpack to. */
export const MAX_BLOCK_BYTES = 2 ** 30;
/** The most levels of lists, structs and maps in a file's schema. */
export const MAX_NESTING = 100;

/** A read of a pipe's bytes that have gone by. */
export class BytesGone extends QueryError {}

/** Rejects a file's content. The file layer adds the file's name. */
export function damaged(cause: string): never {
  throw new QueryError('FORMAT', cause);
}

export const changedMeanwhile = (): never => damaged('it changed during the query');

/** Rejects a batch that breaks what its scan assumes. */
export function notAsStated(column: string, what: string): never {
  return damaged(
    `the column "${column}" holds ${what}: it changed during the query, or its statistics are wrong. If so, set the option pruning to false`,
  );
}

/** Checks a size that a file states, before room is made for it. */
export function checkBlockSize(size: number, what: string): number {
  if (!(size >= 0)) damaged(`${what} has a size of ${size}`);
  if (size > MAX_BLOCK_BYTES) throw new QueryError('LIMIT', `${what} has ${size} bytes; the limit is 1 GiB`);
  return size;
}

export function checkNesting(depth: number): void {
  if (depth > MAX_NESTING) throw new QueryError('LIMIT', `the schema is nested more than ${MAX_NESTING} levels deep`);
}

export function checkCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new QueryError('CANCELLED', 'The query was cancelled', { cause: signal.reason });
}

/** Makes whatever a format or a codec threw a QueryError that names the file. */
export function inFile(error: unknown, name: string, verb: 'read' | 'write'): QueryError {
  if (error instanceof QueryError && (error.code === 'CANCELLED' || error.message.includes(name))) return error;
  const code = error instanceof QueryError ? error.code : 'FORMAT';
  const cause = error instanceof Error ? error.message : String(error);
  return new QueryError(code, `Cannot ${verb} '${name}': ${cause}`, { cause: error });
}
