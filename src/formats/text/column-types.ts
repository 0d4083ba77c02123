import { fail } from '../../runtime/errors.js';
import { parseType } from '../../sql/index.js';
import type { ColumnDefinition, SqlType } from '../../types/sql-type.js';
import type { FormatOptions } from '../file-format.js';

/** How SQL gives the option for one column: `'column_types::zip' 'VARCHAR'`. */
const PREFIX = 'columnTypes::';

/** The types that the `columnTypes` option gives. */
export function statedTypes(options: FormatOptions): Map<string, SqlType> {
  const { columnTypes = {} } = options;
  const given = Object.entries(columnTypes ?? {});
  if (typeof columnTypes !== 'object' || given.some(([, type]) => typeof type !== 'string')) {
    fail('PLAN', "The option columnTypes must give SQL types by column name, as in { zip: 'VARCHAR' }");
  }
  for (const [key, type] of Object.entries(options))
    if (key.startsWith(PREFIX)) given.push([key.slice(PREFIX.length), type]);
  return new Map(given.map(([name, type]) => [name, parseType(type as string)]));
}

export function checkStatedNames(
  stated: ReadonlyMap<string, SqlType>,
  columns: readonly ColumnDefinition[],
  place: string,
): void {
  const names = columns.map(({ name }) => name);
  for (const name of stated.keys()) {
    if (names.length > 0 && !names.includes(name)) {
      fail('PLAN', `The option columnTypes names ${name}, but the columns of ${place} are: ${names.join(', ')}`);
    }
  }
}

export function withoutStatedTypes(options: FormatOptions, names: ReadonlySet<string>): FormatOptions {
  const kept = Object.entries(options).filter(
    ([key]) => !(key.startsWith(PREFIX) && names.has(key.slice(PREFIX.length))),
  );
  const types = Object.entries(options.columnTypes ?? {}).filter(([name]) => !names.has(name));
  return { ...Object.fromEntries(kept), ...(options.columnTypes ? { columnTypes: Object.fromEntries(types) } : {}) };
}
