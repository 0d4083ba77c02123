import { QueryError } from '../../runtime/errors.js';
import { compileRegex } from '../../runtime/scalar/regex-engine.js';
import type { FormatOptions } from '../file-format.js';

function compileNullRegex(source: string): { test(text: string): boolean } {
  try {
    return compileRegex(source, '');
  } catch (cause) {
    throw new QueryError('PLAN', `The option nullRegex is no regular expression: ${(cause as Error).message}`, {
      cause,
    });
  }
}

/** Whether a cell is what the options call NULL. Undefined if they say nothing. */
export function nullTest({ nullValue, nullRegex }: FormatOptions): ((cell: string) => boolean) | undefined {
  if (nullValue === undefined && nullRegex === undefined) return undefined;
  const pattern = nullRegex === undefined ? undefined : compileNullRegex(nullRegex as string);
  return (cell) => cell === nullValue || cell.trim() === nullValue || pattern?.test(cell) === true;
}
