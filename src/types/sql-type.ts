export type TimeUnit = 'second' | 'millisecond' | 'microsecond' | 'nanosecond';

interface Encodable {
  /** The key type, if values of this type leave as an Arrow dictionary. It changes nothing in between. */
  readonly dictionary?: IntType;
  /** The metadata of the Arrow field. It is no part of the type's name, and two types may differ in it and be the same. */
  readonly metadata?: readonly (readonly [key: string, value: string])[];
}

export interface NullType extends Encodable {
  readonly kind: 'null';
}
export interface BooleanType extends Encodable {
  readonly kind: 'boolean';
}
export interface IntType extends Encodable {
  readonly kind: 'int';
  readonly bits: 8 | 16 | 32 | 64;
  readonly signed: boolean;
}
export interface FloatType extends Encodable {
  readonly kind: 'float';
  readonly bits: 16 | 32 | 64;
}
export interface DecimalType extends Encodable {
  readonly kind: 'decimal';
  readonly bits: 32 | 64 | 128 | 256;
  readonly precision: number;
  readonly scale: number;
}
export interface StringType extends Encodable {
  readonly kind: 'string';
  readonly layout: 'plain' | 'large' | 'view';
}
export interface BinaryType extends Encodable {
  readonly kind: 'binary';
  readonly layout: 'plain' | 'large' | 'view' | 'fixed';
  /** For the fixed layout. */
  readonly size?: number;
}
export interface DateType extends Encodable {
  readonly kind: 'date';
  readonly bits: 32 | 64;
}
export interface TimeType extends Encodable {
  readonly kind: 'time';
  readonly unit: TimeUnit;
}
export interface TimestampType extends Encodable {
  readonly kind: 'timestamp';
  readonly unit: TimeUnit;
  readonly zone: string | null;
}
export interface DurationType extends Encodable {
  readonly kind: 'duration';
  readonly unit: TimeUnit;
}
export interface IntervalType extends Encodable {
  readonly kind: 'interval';
  readonly unit: 'yearMonth' | 'dayTime' | 'monthDayNano';
}
export interface ListType extends Encodable {
  readonly kind: 'list';
  readonly layout: 'plain' | 'large' | 'fixed' | 'view' | 'largeView';
  readonly element: SqlType;
  /** For the fixed layout. */
  readonly size?: number;
}
export interface StructType extends Encodable {
  readonly kind: 'struct';
  readonly fields: readonly NamedType[];
}
export interface MapType extends Encodable {
  readonly kind: 'map';
  readonly key: SqlType;
  readonly value: SqlType;
}
export interface UnionType extends Encodable {
  readonly kind: 'union';
  readonly fields: readonly NamedType[];
}

export interface NamedType {
  readonly name: string;
  readonly type: SqlType;
}

/** A column of a table, a file or a result. */
export interface ColumnDefinition extends NamedType {
  readonly nullable: boolean;
}

/** A logical type: plain data that says which Arrow type comes out. Anything nested may be NULL. */
export type SqlType =
  | NullType
  | BooleanType
  | IntType
  | FloatType
  | DecimalType
  | StringType
  | BinaryType
  | DateType
  | TimeType
  | TimestampType
  | DurationType
  | IntervalType
  | ListType
  | StructType
  | MapType
  | UnionType;

export const intType = (bits: IntType['bits'], signed: boolean): IntType => ({ kind: 'int', bits, signed });
export const timeType = (unit: TimeUnit): TimeType => ({ kind: 'time', unit });
export const durationType = (unit: TimeUnit): DurationType => ({ kind: 'duration', unit });
export const structType = (fields: readonly NamedType[]): StructType => ({ kind: 'struct', fields });
export const mapType = (key: SqlType, value: SqlType): MapType => ({ kind: 'map', key, value });

export function decimalType(precision: number, scale: number, bits?: DecimalType['bits']): DecimalType {
  return { kind: 'decimal', bits: bits ?? (precision > 38 ? 256 : 128), precision, scale };
}

export function timestampType(unit: TimeUnit, zone: string | null = null): TimestampType {
  return { kind: 'timestamp', unit, zone };
}

export function listType(element: SqlType, layout: ListType['layout'] = 'plain', size?: number): ListType {
  return layout === 'fixed' ? { kind: 'list', layout, element, size } : { kind: 'list', layout, element };
}

export const NULL: NullType = { kind: 'null' };
export const BOOLEAN: BooleanType = { kind: 'boolean' };
export const INT8 = intType(8, true);
export const INT16 = intType(16, true);
export const INT32 = intType(32, true);
export const INT64 = intType(64, true);
export const UINT8 = intType(8, false);
export const UINT16 = intType(16, false);
export const UINT32 = intType(32, false);
export const UINT64 = intType(64, false);
export const FLOAT16: FloatType = { kind: 'float', bits: 16 };
export const FLOAT32: FloatType = { kind: 'float', bits: 32 };
export const FLOAT64: FloatType = { kind: 'float', bits: 64 };
export const UTF8: StringType = { kind: 'string', layout: 'plain' };
export const LARGE_UTF8: StringType = { kind: 'string', layout: 'large' };
export const UTF8_VIEW: StringType = { kind: 'string', layout: 'view' };
export const BINARY: BinaryType = { kind: 'binary', layout: 'plain' };
export const DATE32: DateType = { kind: 'date', bits: 32 };
export const DATE64: DateType = { kind: 'date', bits: 64 };
export const TIMESTAMP = timestampType('nanosecond');
export const INTERVAL: IntervalType = { kind: 'interval', unit: 'monthDayNano' };

export const TICKS_PER_SECOND: Readonly<Record<TimeUnit, number>> = {
  second: 1,
  millisecond: 1e3,
  microsecond: 1e6,
  nanosecond: 1e9,
};

export function isNumeric(type: SqlType): type is IntType | FloatType | DecimalType {
  return type.kind === 'int' || type.kind === 'float' || type.kind === 'decimal';
}

export function isNested(type: SqlType): type is ListType | StructType | MapType | UnionType {
  return type.kind === 'list' || type.kind === 'struct' || type.kind === 'map' || type.kind === 'union';
}

/** The type of the values alone: a result that is computed from them has neither their encoding nor their metadata. */
export function withoutDictionary(type: SqlType): SqlType {
  if (!type.dictionary && !type.metadata) return type;
  const { dictionary: _keys, metadata: _metadata, ...values } = type;
  return values;
}
