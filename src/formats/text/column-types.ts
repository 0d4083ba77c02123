import { fail } from '../../runtime/errors.js';
import { parseArrowType } from '../../types/parse-type.js';
import type { SqlType } from '../../types/sql-type.js';
import type { FormatOptions } from '../file-format.js';

/** The types that the `columnTypes` option gives. Each must be for one of `names`, if those are given. */
export function statedTypes(
  options: FormatOptions,
  names: readonly string[] | undefined,
  fileName: string,
): Map<string, SqlType> {
  const types = new Map<string, SqlType>();
  for (const [name, type] of Object.entries(options.columnTypes ?? {})) {
    if (names && names.length > 0 && !names.includes(name)) {
      fail('PLAN', `The option columnTypes names ${name}, but the columns of ${fileName} are: ${names.join(', ')}`);
    }
    types.set(name, parseArrowType(type));
  }
  return types;
}
