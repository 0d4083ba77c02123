import { placeOf } from '../plan/builder/place.js';
import { QueryError } from '../runtime/errors.js';

/** How much of a long line is shown on each side of the caret. */
const MARGIN = 60;

function located(error: QueryError, text: string, offset: number): QueryError {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  const before = Array.from(lines[lines.length - 1].replaceAll('\t', ' '));
  const [after] = text.slice(offset, offset + MARGIN + 1).split(/[\r\n]/);
  const left = before.length > MARGIN ? ['...', ...before.slice(-MARGIN)].join('') : before.join('');
  const right = after.length > MARGIN ? `${after.slice(0, MARGIN)}...` : after;
  const [line, column] = [lines.length, before.length + 1];
  const caret = `${' '.repeat(Array.from(left).length)}^`;
  const message = `${error.message}\nAt line ${line}, column ${column}:\n  ${left}${right}\n  ${caret}`;
  return Object.assign(new QueryError(error.code, message, error.cause ? { cause: error.cause } : undefined), {
    line,
    column,
  });
}

/** Runs a step over SQL text. An error whose place is known gets its line, its column and a caret. */
export function showingPlaces<T>(text: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (error instanceof RangeError)
      throw new QueryError('LIMIT', 'The statement is too deeply nested', { cause: error });
    const offset = error instanceof QueryError ? placeOf(error) : undefined;
    throw offset === undefined ? error : located(error as QueryError, text, offset);
  }
}
