import util from 'node:util';
import { QueryError } from '../../runtime/errors.js';

export function isMissing(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' || code === 'ENOTDIR';
}

/** Runs calls to the operating system, whose failures become errors that name the file. */
export async function attempt<T>(verb: 'read' | 'write', name: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (error instanceof QueryError) throw error;
    const { errno = 0, message } = error as NodeJS.ErrnoException;
    // Bun and Deno lack this map.
    const cause = util.getSystemErrorMap?.().get(errno)?.[1] ?? message;
    throw new QueryError('IO', `Cannot ${verb} '${name}': ${cause}`, { cause: error });
  }
}
