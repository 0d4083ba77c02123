import type { SqlType } from '../../types/sql-type.js';
import type { FormatOptions } from '../file-format.js';

/** The strftime pattern that the options give for a type. */
export function patternOption(type: SqlType, options: FormatOptions): string | undefined {
  const { dateFormat, datetimeFormat, timestampFormat, timestampTzFormat, timeFormat } = options;
  if (type.kind === 'date') return (type.bits === 32 ? dateFormat : datetimeFormat) as string | undefined;
  if (type.kind === 'time') return timeFormat as string | undefined;
  if (type.kind !== 'timestamp') return undefined;
  return ((type.zone === null ? undefined : timestampTzFormat) ?? timestampFormat ?? datetimeFormat) as
    | string
    | undefined;
}
