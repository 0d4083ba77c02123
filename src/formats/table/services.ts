import { typeName } from '../../types/type-name.js';
import type { ColumnCast, FormatContext } from '../file-format.js';
import type { FileEnvironment } from '../requests.js';

const MAX_WARNINGS = 100;

export type TableServices = Pick<FormatContext, 'warn' | 'cast' | 'timeZone'> &
  Partial<Pick<FileEnvironment, 'writeThreads'>>;

/** What the formats of one table or one write get from the session: each cast compiled once, each warning given once. */
export function servicesOf(environment: FileEnvironment): TableServices {
  const warned = new Set<string>();
  const casts = new Map<string, ColumnCast>();
  return {
    timeZone: environment.setting('datafusion.execution.time_zone') ?? undefined,
    writeThreads: environment.writeThreads,
    warn(message) {
      if (warned.has(message) || warned.size >= MAX_WARNINGS) return;
      warned.add(message);
      environment.warn(message);
    },
    cast(from, to) {
      const key = `${typeName(from)} to ${typeName(to)}`;
      const cast = casts.get(key) ?? environment.cast(from, to);
      casts.set(key, cast);
      return cast;
    },
  };
}
