import { QueryError } from '../../runtime/errors.js';
import type { FormatOptions } from '../file-format.js';

/** Whether a cell is what the options call NULL. Undefined if they say nothing. */
export function nullTest({ nullValue, nullPattern }: FormatOptions): ((cell: string) => boolean) | undefined {
  if (nullValue === undefined && nullPattern === undefined) return undefined;
  return (cell) =>
    cell === nullValue || cell.trim() === nullValue || (nullPattern as Pattern | undefined)?.test(cell) === true;
}

interface Pattern {
  test(text: string): boolean;
}

/** Adds `nullPattern`, the compiled `nullRegex`. It runs in linear time, on an engine that is loaded only for it. */
export async function withNullPattern(options: FormatOptions): Promise<FormatOptions> {
  if (options.nullRegex === undefined) return options;
  const { RE2JS } = await import('re2js');
  try {
    const compiled = RE2JS.compile(options.nullRegex as string);
    return { ...options, nullPattern: { test: (text: string) => compiled.matcher(text).find() } };
  } catch (cause) {
    throw new QueryError('PLAN', `The option nullRegex is no regular expression: ${(cause as Error).message}`, {
      cause,
    });
  }
}
