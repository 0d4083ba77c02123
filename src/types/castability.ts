import { isNumeric, type SqlType, type StructType } from './sql-type.js';

export function isTemporal({ kind }: SqlType): boolean {
  return kind === 'date' || kind === 'time' || kind === 'timestamp' || kind === 'duration' || kind === 'interval';
}

/**
 * For each field of `to`, the position of the field of `from` that fills it, or -1 if it is left NULL.
 * Fields go by name. Structs that share no name go by position, and must then be equally long.
 */
export function fieldSources(from: StructType, to: StructType): number[] | undefined {
  const inOrder = to.fields.map((_, index) => index);
  const sameLength = from.fields.length === to.fields.length;
  if (sameLength && to.fields.every(({ name }, index) => name === from.fields[index].name)) return inOrder;
  const positions = new Map(from.fields.map(({ name }, index) => [name, index]));
  const byName = to.fields.map(({ name }) => positions.get(name) ?? -1);
  if (byName.some((position) => position >= 0)) return byName;
  return sameLength ? inOrder : undefined;
}

/** Whether CAST is allowed. It may still fail for some values. */
export function canCast(from: SqlType, to: SqlType): boolean {
  if (from.kind === 'null' || to.kind === 'string') return true;
  if (from.kind === 'list' && to.kind !== 'list') return from.size === 1 && canCast(from.element, to);
  switch (to.kind) {
    case 'null':
      return false;
    case 'list':
      if (from.kind !== 'list') return (to.layout !== 'fixed' || to.size === 1) && canCast(from, to.element);
      if (from.layout === 'fixed' && to.layout === 'fixed' && from.size !== to.size) return false;
      return canCast(from.element, to.element);
    case 'struct': {
      if (from.kind !== 'struct') return false;
      const fits = (source: number, index: number): boolean =>
        source < 0 || canCast(from.fields[source].type, to.fields[index].type);
      return fieldSources(from, to)?.every(fits) ?? false;
    }
    case 'map':
      return from.kind === 'map' && canCast(from.key, to.key) && canCast(from.value, to.value);
    case 'union':
      return (
        from.kind === 'union' &&
        from.fields.length === to.fields.length &&
        from.fields.every(({ type }, index) => canCast(type, to.fields[index].type))
      );
    default:
      return from.kind === to.kind || from.kind === 'string' || canCastFlat(from, to);
  }
}

function canCastFlat(from: SqlType, to: SqlType): boolean {
  const countsTicks = from.kind === 'timestamp' || from.kind === 'duration';
  switch (to.kind) {
    case 'boolean':
      return isNumeric(from);
    case 'int':
      return isNumeric(from) || countsTicks || from.kind === 'boolean' || from.kind === 'date' || from.kind === 'time';
    case 'float':
    case 'decimal':
      return isNumeric(from) || countsTicks || from.kind === 'boolean';
    case 'binary':
      return from.kind === 'int' && to.layout !== 'fixed';
    case 'date':
    case 'time':
      return from.kind === 'int' || from.kind === 'timestamp';
    case 'timestamp':
      return isNumeric(from) || from.kind === 'date';
    case 'duration':
      return isNumeric(from) || from.kind === 'interval';
    case 'interval':
      return from.kind === 'duration' || (from.kind === 'int' && from.bits === 32 && to.unit === 'yearMonth');
    default:
      return false;
  }
}
