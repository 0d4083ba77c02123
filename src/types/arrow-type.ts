import * as arrow from 'apache-arrow';
import {
  ARROW_BINARY_VIEW,
  ARROW_LARGE_LIST,
  ARROW_UTF8_VIEW,
  type ArrowField,
  type ArrowType,
} from '../runtime/data/arrow-layout.js';
import { fail } from '../runtime/errors.js';
import { newerArrowClass, outgoingType } from './arrow-release.js';
import {
  BINARY,
  BOOLEAN,
  type ColumnDefinition,
  DATE32,
  DATE64,
  type DecimalType,
  decimalType,
  durationType,
  FLOAT16,
  FLOAT32,
  FLOAT64,
  type IntType,
  intType,
  LARGE_UTF8,
  listType,
  mapType,
  type NamedType,
  NULL,
  type SqlType,
  structType,
  timestampType,
  timeType,
  UTF8,
  UTF8_VIEW,
  withoutDictionary,
} from './sql-type.js';

// In the order of Arrow's enumerations.
const TIME_UNITS = ['second', 'millisecond', 'microsecond', 'nanosecond'] as const;
const INTERVAL_UNITS = ['yearMonth', 'dayTime', 'monthDayNano'] as const;

/** Whether a value is a DataType of any copy of apache-arrow. */
export function isArrowType(value: unknown): value is arrow.DataType {
  return typeof (value as ArrowType | undefined)?.typeId === 'number' && !('type' in (value as object));
}

/** Goes by the type's properties, so it takes the types of any copy of apache-arrow. */
export function fromArrowType(type: ArrowType): SqlType {
  const { Type } = arrow;
  const fields = (): NamedType[] =>
    (type.children ?? []).map(({ name, type }) => ({ name, type: fromArrowType(type) }));
  const unit = type.unit ?? 0;
  switch (type.typeId) {
    case Type.Null:
      return NULL;
    case Type.Bool:
      return BOOLEAN;
    case Type.Int:
      return intType((type as arrow.Int).bitWidth, Boolean(type.isSigned));
    case Type.Float:
      return [FLOAT16, FLOAT32, FLOAT64][(type as arrow.Float).precision];
    case Type.Decimal: {
      const { precision, scale, bitWidth } = type as arrow.Decimal;
      return decimalType(precision, scale, (bitWidth ?? 128) as DecimalType['bits']);
    }
    case Type.Utf8:
      return UTF8;
    case Type.LargeUtf8:
      return LARGE_UTF8;
    case ARROW_UTF8_VIEW:
      return UTF8_VIEW;
    case Type.Binary:
      return BINARY;
    case Type.LargeBinary:
      return { kind: 'binary', layout: 'large' };
    case ARROW_BINARY_VIEW:
      return { kind: 'binary', layout: 'view' };
    case Type.FixedSizeBinary:
      return { kind: 'binary', layout: 'fixed', size: (type as arrow.FixedSizeBinary).byteWidth };
    case Type.Date:
      return unit === arrow.DateUnit.DAY ? DATE32 : DATE64;
    case Type.Time:
      return timeType(TIME_UNITS[unit]);
    case Type.Timestamp:
      return timestampType(TIME_UNITS[unit], (type as arrow.Timestamp).timezone || null);
    case Type.Duration:
      return durationType(TIME_UNITS[unit]);
    case Type.Interval:
      return { kind: 'interval', unit: INTERVAL_UNITS[unit] };
    case Type.List:
      return listType(fields()[0].type);
    case ARROW_LARGE_LIST:
      return listType(fields()[0].type, 'large');
    case Type.FixedSizeList:
      return listType(fields()[0].type, 'fixed', (type as arrow.FixedSizeList).listSize);
    case Type.Struct:
      return structType(fields());
    case Type.Union:
      return { kind: 'union', fields: fields() };
    case Type.Map: {
      const [key, value] = (fields()[0].type as { fields: readonly NamedType[] }).fields;
      return mapType(key.type, value.type);
    }
    case Type.Dictionary: {
      const { dictionary, indices } = type as arrow.Dictionary;
      return { ...fromArrowType(dictionary), dictionary: fromArrowType(indices) as IntType };
    }
    default:
      return fail('NOT_IMPLEMENTED', `The Arrow type ${type} is not supported`);
  }
}

/** A field's type, with its metadata if it has any. */
export function typeOfArrowField({ type, metadata }: Pick<ArrowField, 'type' | 'metadata'>): SqlType {
  return metadata?.size ? { ...fromArrowType(type), metadata: [...metadata] } : fromArrowType(type);
}

export function fromArrowSchema(schema: { readonly fields: readonly ArrowField[] }): ColumnDefinition[] {
  return schema.fields.map((field) => ({ name: field.name, type: typeOfArrowField(field), nullable: field.nullable }));
}

const toArrowField = ({ name, type }: NamedType): arrow.Field => new arrow.Field(name, toArrowType(type), true);

function toArrowInt({ bits, signed }: IntType): arrow.Int {
  const classes = signed
    ? { 8: arrow.Int8, 16: arrow.Int16, 32: arrow.Int32, 64: arrow.Int64 }
    : { 8: arrow.Uint8, 16: arrow.Uint16, 32: arrow.Uint32, 64: arrow.Uint64 };
  return new classes[bits]();
}

/** apache-arrow has no list views, so they leave as lists. */
export function toArrowType(own: SqlType): arrow.DataType {
  if (own.dictionary) {
    return new arrow.Dictionary(toArrowType(withoutDictionary(own)), toArrowInt(own.dictionary) as arrow.Int32);
  }
  const type = outgoingType(own);
  switch (type.kind) {
    case 'null':
      return new arrow.Null();
    case 'boolean':
      return new arrow.Bool();
    case 'int':
      return toArrowInt(type);
    case 'float':
      return new { 16: arrow.Float16, 32: arrow.Float32, 64: arrow.Float64 }[type.bits]();
    case 'decimal':
      return new arrow.Decimal(type.scale, type.precision, type.bits);
    case 'string':
      if (type.layout === 'view') return new (newerArrowClass('Utf8View'))();
      return type.layout === 'large' ? new arrow.LargeUtf8() : new arrow.Utf8();
    case 'binary':
      if (type.layout === 'fixed') return new arrow.FixedSizeBinary(type.size as number);
      if (type.layout === 'view') return new (newerArrowClass('BinaryView'))();
      return type.layout === 'large' ? new arrow.LargeBinary() : new arrow.Binary();
    case 'date':
      return type.bits === 32 ? new arrow.DateDay() : new arrow.DateMillisecond();
    case 'time': {
      const classes = [arrow.TimeSecond, arrow.TimeMillisecond, arrow.TimeMicrosecond, arrow.TimeNanosecond];
      return new classes[TIME_UNITS.indexOf(type.unit)]();
    }
    case 'timestamp': {
      const classes = [
        arrow.TimestampSecond,
        arrow.TimestampMillisecond,
        arrow.TimestampMicrosecond,
        arrow.TimestampNanosecond,
      ];
      return new classes[TIME_UNITS.indexOf(type.unit)](type.zone);
    }
    case 'duration': {
      const classes = [
        arrow.DurationSecond,
        arrow.DurationMillisecond,
        arrow.DurationMicrosecond,
        arrow.DurationNanosecond,
      ];
      return new classes[TIME_UNITS.indexOf(type.unit)]();
    }
    case 'interval': {
      if (type.unit === 'monthDayNano') return new arrow.Interval(INTERVAL_UNITS.indexOf(type.unit));
      return type.unit === 'dayTime' ? new arrow.IntervalDayTime() : new arrow.IntervalYearMonth();
    }
    case 'list': {
      const item = toArrowField({ name: 'item', type: type.element });
      if (type.layout === 'fixed') return new arrow.FixedSizeList(type.size as number, item);
      return type.layout === 'plain' || type.layout === 'view'
        ? new arrow.List(item)
        : new (newerArrowClass('LargeList'))(item);
    }
    case 'struct':
      return new arrow.Struct(type.fields.map(toArrowField));
    case 'map': {
      const pair = [
        new arrow.Field('key', toArrowType(type.key), false),
        toArrowField({ name: 'value', type: type.value }),
      ];
      return new arrow.Map_(new arrow.Field('entries', new arrow.Struct(pair), false) as arrow.Field);
    }
    case 'union':
      return new arrow.SparseUnion([...type.fields.keys()], type.fields.map(toArrowField));
  }
}

export function toArrowSchema(columns: readonly ColumnDefinition[]): arrow.Schema {
  return new arrow.Schema(
    columns.map(
      ({ name, type, nullable }) => new arrow.Field(name, toArrowType(type), nullable, new Map(type.metadata)),
    ),
  );
}
