import { type NamedType, type SqlType, type TimeUnit, withoutDictionary } from './sql-type.js';

const UNITS: Record<TimeUnit, string> = { second: 's', millisecond: 'ms', microsecond: 'µs', nanosecond: 'ns' };
const STRINGS = { plain: 'Utf8', large: 'LargeUtf8', view: 'Utf8View' };
const BINARIES = { plain: 'Binary', large: 'LargeBinary', view: 'BinaryView' };
const LISTS = { plain: 'List', large: 'LargeList', view: 'ListView', largeView: 'LargeListView' };
const INTERVALS = { yearMonth: 'YearMonth', dayTime: 'DayTime', monthDayNano: 'MonthDayNano' };

const names = new WeakMap<SqlType, string>();

/** A type as `arrow_typeof` spells it. Different types have different names. */
export function typeName(type: SqlType): string {
  let name = names.get(type);
  if (name === undefined) {
    name = spell(type);
    names.set(type, name);
  }
  return name;
}

export function sameType(a: SqlType, b: SqlType): boolean {
  return a === b || (a.kind === b.kind && typeName(a) === typeName(b));
}

function spellFields(fields: readonly NamedType[]): string {
  return fields.map(({ name, type }) => `${JSON.stringify(name)}: ${typeName(type)}`).join(', ');
}

function spell(type: SqlType): string {
  if (type.dictionary) return `Dictionary(${typeName(type.dictionary)}, ${spell(withoutDictionary(type))})`;
  switch (type.kind) {
    case 'null':
      return 'Null';
    case 'boolean':
      return 'Boolean';
    case 'int':
      return `${type.signed ? 'Int' : 'UInt'}${type.bits}`;
    case 'float':
      return `Float${type.bits}`;
    case 'decimal':
      return `Decimal${type.bits}(${type.precision}, ${type.scale})`;
    case 'string':
      return STRINGS[type.layout];
    case 'binary':
      return type.layout === 'fixed' ? `FixedSizeBinary(${type.size})` : BINARIES[type.layout];
    case 'date':
      return `Date${type.bits}`;
    case 'time':
      return `Time${type.unit === 'second' || type.unit === 'millisecond' ? 32 : 64}(${UNITS[type.unit]})`;
    case 'timestamp':
      return `Timestamp(${UNITS[type.unit]}${type.zone === null ? '' : `, ${JSON.stringify(type.zone)}`})`;
    case 'duration':
      return `Duration(${UNITS[type.unit]})`;
    case 'interval':
      return `Interval(${INTERVALS[type.unit]})`;
    case 'list':
      if (type.layout === 'fixed') return `FixedSizeList(${type.size} x ${typeName(type.element)})`;
      return `${LISTS[type.layout]}(${typeName(type.element)})`;
    case 'struct':
      return `Struct(${spellFields(type.fields)})`;
    case 'map':
      return `Map("entries": non-null Struct("key": non-null ${typeName(type.key)}, "value": ${typeName(type.value)}), unsorted)`;
    case 'union':
      return `Union(${spellFields(type.fields)})`;
  }
}
