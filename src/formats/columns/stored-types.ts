import type { Batch } from '../../runtime/column.js';
import { type ColumnDefinition, DATE32, decimalType, type SqlType } from '../../types/sql-type.js';
import type { FormatContext } from '../file-format.js';
import { columnConverter } from './convert.js';
import { mapNestedTypes } from './map-type.js';

/** Parquet and Avro have no seconds, no dates in milliseconds and no negative scales. */
function nearestStandard(type: SqlType): SqlType {
  if ((type.kind === 'timestamp' || type.kind === 'time') && type.unit === 'second')
    return { ...type, unit: 'millisecond' };
  if (type.kind === 'decimal' && type.scale < 0) return decimalType(Math.min(type.precision - type.scale, 76), 0);
  return type.kind === 'date' ? DATE32 : type;
}

/** A schema in the types that other readers know, and the way to bring batches to it. */
export function inStandardTypes(
  schema: readonly ColumnDefinition[],
  cast: FormatContext['cast'],
): { schema: ColumnDefinition[]; convert(batch: Batch): Batch } {
  const standard = schema.map((column) => ({ ...column, type: mapNestedTypes(column.type, nearestStandard) }));
  const converters = schema.map(({ type }, position) => columnConverter(type, standard[position].type, cast));
  return {
    schema: standard,
    convert: ({ length, columns }) => ({
      length,
      columns: converters.map((convert, position) => convert(columns[position], length)),
    }),
  };
}
