import { type ColumnDefinition, INT32 } from '../../types/sql-type.js';
import { mapNestedTypes } from './map-type.js';

/** Keys that sufficed for each of several dictionaries, as for pandas' categoricals, need not suffice for them all. */
export function withWideKeys(columns: readonly ColumnDefinition[]): ColumnDefinition[] {
  return columns.map((column) => ({
    ...column,
    type: mapNestedTypes(column.type, (type) =>
      type.dictionary && type.dictionary.bits < 32 ? { ...type, dictionary: INT32 } : type,
    ),
  }));
}
