import type { NamedType, SqlType } from '../../types/sql-type.js';

/** Changes a type and all that is nested in it, from the inside out. */
export function mapNestedTypes(type: SqlType, change: (type: SqlType) => SqlType): SqlType {
  const inner = (nested: SqlType): SqlType => mapNestedTypes(nested, change);
  const field = (each: NamedType): NamedType => ({ name: each.name, type: inner(each.type) });
  if (type.kind === 'list') return change({ ...type, element: inner(type.element) });
  if (type.kind === 'map') return change({ ...type, key: inner(type.key), value: inner(type.value) });
  return change(type.kind === 'struct' || type.kind === 'union' ? { ...type, fields: type.fields.map(field) } : type);
}
