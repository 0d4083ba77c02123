import { formatIsoDuration } from '../../runtime/temporal/format.js';
import type { Exact, Value } from '../../runtime/value.js';
import { valueFormatter } from '../../types/display.js';
import { type SqlType, TICKS_PER_SECOND } from '../../types/sql-type.js';
import { remembering } from './remembering.js';

/** Prints a value that is not NULL or nested in the spelling that `converterOf` reads back. */
export function printerOf(type: SqlType): (value: Value) => string {
  if (type.kind === 'date') return remembering(valueFormatter(type));
  if (type.kind !== 'duration') return valueFormatter(type);
  return (ticks) => formatIsoDuration(ticks as Exact, TICKS_PER_SECOND[type.unit]);
}
