import { QueryError } from '../../runtime/errors.js';
import { fromArrowSchema } from '../../types/arrow-type.js';
import type { ColumnDefinition, SqlType } from '../../types/sql-type.js';
import { sameType, typeName } from '../../types/type-name.js';
import { queryOf } from '../client/protocol.js';
import { tableOf } from '../client/results.js';
import { cast, columnOf, fieldText, refuse, unlessRefused } from '../sql/text.js';
import { sparkType, wireType } from '../sql/types.js';
import type { Reading, ReadingRequest } from './file-table.js';

/** Dates are read as they are stored, whatever calendar an old writer meant. */
const OPTIONS = { datetimeRebaseMode: 'CORRECTED', int96RebaseMode: 'CORRECTED' };

/** The types that Spark finds in the files, or undefined if it cannot bring them to one schema by itself. */
async function foundTypes({ session, paths }: ReadingRequest): Promise<Map<string, SqlType> | undefined> {
  if (paths.length === 0) return undefined;
  const files = { format: 'parquet', paths, options: { mergeSchema: 'true', recursiveFileLookup: 'true' } };
  try {
    const { schema } = await tableOf(
      session,
      queryOf({ read: { files } }, (name) => `SELECT * FROM ${name} LIMIT 0`),
    );
    return new Map(fromArrowSchema(schema).map(({ name, type }) => [name.toLowerCase(), type]));
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    if (/CANNOT_MERGE|PARQUET_TYPE_|UNSUPPORTED_(ARROWTYPE|TIME_TYPE)/.test(String(error.cause))) return undefined;
    if (error.message.includes('PATH_NOT_FOUND')) refuse('the cluster does not find its files');
    if (/READ_FILE|COLUMN_ALREADY_EXISTS/.test(error.message)) refuse(error.message);
    throw error;
  }
}

/** The type to tell Spark. Where it differs from a file's, Spark widens the values exactly or fails. */
function storedType(
  { name, type }: ColumnDefinition,
  found: ReadonlyMap<string, SqlType> | undefined,
  isDeclared: boolean,
): string {
  const theirs = found?.get(name.toLowerCase());
  const mismatch = (): never => refuse(`Spark does not read the column '${name}' as ${typeName(type)}`);
  if (type.kind === 'null') mismatch();
  if (type.kind !== 'timestamp') {
    const isSame = theirs && sameType(wireType(theirs), wireType(type));
    return isSame || (!found && !isDeclared) || (isDeclared && found && !theirs) ? sparkType(type) : mismatch();
  }
  // A count of ticks does not say its unit, and a declared unit may be coarser than the file's.
  if (type.unit === 'nanosecond') return theirs?.kind === 'int' && !isDeclared ? 'BIGINT' : mismatch();
  if (theirs?.kind !== 'timestamp' || (isDeclared && type.unit !== 'microsecond')) return mismatch();
  if (isDeclared && theirs.zone === null && type.zone !== null) mismatch();
  return theirs.zone === null ? 'TIMESTAMP_NTZ' : 'TIMESTAMP';
}

export async function parquetReading(request: ReadingRequest): Promise<Reading> {
  const { declared, options } = request.definition.layout;
  if (options.coerceInt96 !== undefined || options.coerceInt96Tz !== undefined)
    refuse('Spark has no option coerceInt96');
  if (options.ignoreErrors) refuse('Spark has no option ignoreErrors');
  const found = await foundTypes(request);
  const typeOf = (column: ColumnDefinition): string => storedType(column, found, declared);
  const fields = request.stored.flatMap((column) => unlessRefused(() => fieldText(column.name, typeOf(column))) ?? []);
  return {
    format: 'parquet',
    options: OPTIONS,
    fields,
    isInspected: request.stored.some(({ type }) => type.kind === 'timestamp' && type.unit === 'nanosecond'),
    column(column, alias) {
      const text = columnOf(alias, column.name);
      return typeOf(column) === 'TIMESTAMP_NTZ' ? cast(text, 'TIMESTAMP') : text;
    },
  };
}
