// How columns become Parquet's tree of fields: https://github.com/apache/parquet-format/blob/master/LogicalTypes.md

import { fail } from '../../../runtime/errors.js';
import type { ColumnDefinition, SqlType, TimeUnit } from '../../../types/sql-type.js';
import { typeName } from '../../../types/type-name.js';
import type { StructWriter } from './thrift-writer.js';

/** `Type` in parquet.thrift. */
export const PHYSICAL_IDS = { boolean: 0, int32: 1, int64: 2, float: 4, double: 5, bytes: 6, fixed: 7 } as const;

interface Field {
  readonly name: string;
  readonly type: SqlType;
  readonly repetition: 'required' | 'optional' | 'repeated';
  /** The definition level of a value that is not NULL. */
  readonly definedAt: number;
  /** The number of repeated fields on its path, itself included. */
  readonly repeatedAt: number;
}

export interface Leaf extends Field {
  readonly children?: undefined;
  readonly path: readonly string[];
  readonly physical: keyof typeof PHYSICAL_IDS;
  /** The bytes of a value of the physical type `fixed`. */
  readonly fixedLength?: number;
}

/** A struct; a list or a map, whose one child is repeated; or that child. */
export interface Group extends Field {
  readonly children: readonly StoredField[];
}

export type StoredField = Leaf | Group;

export function leavesOf(field: StoredField): Leaf[] {
  return field.children ? field.children.flatMap(leavesOf) : [field];
}

function storageOf(type: SqlType): Pick<Leaf, 'physical' | 'fixedLength'> {
  const fixed = (fixedLength: number) => ({ physical: 'fixed', fixedLength }) as const;
  switch (type.kind) {
    case 'boolean':
      return { physical: 'boolean' };
    case 'int':
      return { physical: type.bits === 64 ? 'int64' : 'int32' };
    case 'float':
      return type.bits === 16 ? fixed(2) : { physical: type.bits === 32 ? 'float' : 'double' };
    case 'decimal':
      if (type.precision > 18) return fixed(Math.ceil((type.precision * Math.log2(10) + 1) / 8));
      return { physical: type.precision > 9 ? 'int64' : 'int32' };
    case 'string':
      return { physical: 'bytes' };
    case 'binary':
      return type.layout === 'fixed' && type.size ? fixed(type.size) : { physical: 'bytes' };
    case 'interval':
      return fixed(12);
    case 'time':
      return { physical: type.unit === 'millisecond' ? 'int32' : 'int64' };
    case 'timestamp':
    case 'duration':
      return { physical: 'int64' };
    default:
      return { physical: 'int32' };
  }
}

export function storedField(column: ColumnDefinition): StoredField {
  type Outer = Pick<Leaf, 'path' | 'definedAt' | 'repeatedAt'>;
  const within = (outer: Outer, name: string, type: SqlType, repetition: Field['repetition']): Field & Outer => ({
    name,
    type,
    repetition,
    path: [...outer.path, name],
    definedAt: outer.definedAt + Number(repetition !== 'required'),
    repeatedAt: outer.repeatedAt + Number(repetition === 'repeated'),
  });
  const field = (outer: Outer, name: string, type: SqlType, nullable = true): StoredField => {
    if (type.kind === 'union' || (type.kind === 'struct' && type.fields.length === 0))
      fail('TYPE', `Parquet cannot hold the column "${column.name}", which has a ${typeName(type)}`);
    const own = within(outer, name, type, nullable || type.kind === 'null' ? 'optional' : 'required');
    if (type.kind === 'struct')
      return { ...own, children: type.fields.map((each) => field(own, each.name, each.type)) };
    if (type.kind !== 'list' && type.kind !== 'map') return { ...own, ...storageOf(type) };
    const repeated = within(own, type.kind === 'list' ? 'list' : 'key_value', type, 'repeated');
    const children =
      type.kind === 'list'
        ? [field(repeated, 'element', type.element)]
        : [field(repeated, 'key', type.key, false), field(repeated, 'value', type.value)];
    return { ...own, children: [{ ...repeated, children }] };
  };
  return field({ path: [], definedAt: 0, repeatedAt: 0 }, column.name, column.type, column.nullable);
}

interface Annotation {
  /** `ConvertedType`, for older readers. */
  readonly converted?: number;
  /** The member of the union `LogicalType`, and its fields. */
  readonly logical?: number;
  readonly details?: (fields: StructWriter) => unknown;
}

function temporal(logical: number, millisecondsConverted: number, unit: TimeUnit, isUtc: boolean): Annotation {
  const finer = ['millisecond', 'microsecond', 'nanosecond'].indexOf(unit);
  return {
    converted: unit === 'nanosecond' ? undefined : millisecondsConverted + finer,
    logical,
    details: (fields) => fields.boolean(1, isUtc).struct(2, (units) => units.struct(1 + finer)),
  };
}

function annotationOf(type: SqlType): Annotation {
  switch (type.kind) {
    case 'string':
      return { converted: 0, logical: 1 };
    case 'map':
      return { converted: 1, logical: 2 };
    case 'list':
      return { converted: 3, logical: 3 };
    case 'decimal':
      return { converted: 5, logical: 5, details: (fields) => fields.i32(1, type.scale).i32(2, type.precision) };
    case 'date':
      return { converted: 6, logical: 6 };
    case 'time':
      return temporal(7, 7, type.unit, false);
    case 'timestamp':
      return temporal(8, 9, type.unit, Boolean(type.zone));
    case 'int':
      if (type.signed && type.bits >= 32) return {};
      return {
        converted: (type.signed ? 15 : 11) + [8, 16, 32, 64].indexOf(type.bits),
        logical: 10,
        details: (fields) => fields.byte(1, type.bits).boolean(2, type.signed),
      };
    case 'null':
      return { logical: 11 };
    case 'float':
      return type.bits === 16 ? { logical: 15 } : {};
    case 'interval':
      return { converted: 21 };
    default:
      return {};
  }
}

function writeElement(element: StructWriter, field: StoredField): void {
  const { type, repetition } = field;
  const { converted, logical, details } = repetition === 'repeated' ? ({} as Annotation) : annotationOf(type);
  if (!field.children) element.i32(1, PHYSICAL_IDS[field.physical]).i32(2, field.fixedLength);
  element.i32(3, ['required', 'optional', 'repeated'].indexOf(repetition)).binary(4, field.name);
  element.i32(5, field.children?.length).i32(6, converted);
  if (type.kind === 'decimal') element.i32(7, type.scale).i32(8, type.precision);
  if (logical) element.struct(10, (members) => members.struct(logical, details));
}

/** The list of `SchemaElement`s: a root, and the tree in depth-first order. */
export function writeSchema(footer: StructWriter, id: number, columns: readonly StoredField[]): void {
  const flatten = (field: StoredField): StoredField[] => [field, ...(field.children ?? []).flatMap(flatten)];
  footer.structs(id, [undefined, ...columns.flatMap(flatten)], (element, field) =>
    field ? writeElement(element, field) : element.binary(4, 'schema').i32(5, columns.length),
  );
}
