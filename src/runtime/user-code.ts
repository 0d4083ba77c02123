import type { WindowPartition } from './aggregate/partition.js';
import { QueryError } from './errors.js';
import type { Value } from './value.js';

/** What a query fails with when a user's function, provider or rule throws. `what` names it. */
export function userCodeError(what: string, error: unknown): QueryError {
  if (error instanceof QueryError) return error;
  const message =
    (error as Error | undefined)?.message ?? (Object(error) === error ? 'an object was thrown' : String(error));
  return new QueryError('EXECUTION', `${what} failed: ${message}`, { cause: error });
}

/** Calls a user's window function, with plain values going in and coming out. */
export function userWindowValues(
  partition: WindowPartition,
  evaluate: (partition: object) => ArrayLike<unknown> | undefined,
  writers: readonly ((value: Value) => unknown)[],
  read: (value: unknown) => Value,
): Value[] {
  const { length, peerGroups, frameStarts, frameEnds } = partition;
  const args = writers.map((write, index) => partition.args[index].map(write));
  const values = evaluate({ length, args, peerGroups, frameStarts, frameEnds });
  if (values?.length !== length) throw new Error(`it must give an array with a value for each of ${length} rows`);
  return Array.from(values, read);
}
