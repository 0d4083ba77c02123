// https://github.com/apache/parquet-format/blob/master/LogicalTypes.md

import {
  BINARY,
  BOOLEAN,
  DATE32,
  decimalType,
  FLOAT16,
  FLOAT32,
  FLOAT64,
  INT32,
  INT64,
  INTERVAL,
  type IntType,
  intType,
  NULL,
  type SqlType,
  type TimeUnit,
  timestampType,
  timeType,
  UTF8,
} from '../../types/sql-type.js';
import { damaged } from '../damage.js';
import type { SchemaElement } from './metadata.js';
import type { ThriftStruct } from './thrift.js';

/** The SQL type of a leaf column. An annotation that is unknown, or does not suit the physical type, is ignored. */
export function leafType(element: SchemaElement, int96: SqlType): SqlType {
  const annotated = logicalType(element) ?? convertedType(element);
  if (annotated && suits(annotated, element)) return annotated;
  switch (element.physical) {
    case 'fixed':
      return { kind: 'binary', layout: 'fixed', size: element.fixedLength };
    case 'int96':
      return int96;
    default:
      return { boolean: BOOLEAN, int32: INT32, int64: INT64, float: FLOAT32, double: FLOAT64, bytes: BINARY }[
        element.physical ?? 'bytes'
      ];
  }
}

function decimal(precision: number, scale: number): SqlType {
  if (!(Number.isInteger(precision) && Number.isInteger(scale) && precision >= 1 && precision <= 76)) {
    damaged(`a decimal has the precision ${precision}`);
  }
  if (Math.abs(scale) > 76) damaged(`a decimal has the scale ${scale}`);
  return decimalType(precision, scale);
}

function logicalType({ logical }: SchemaElement): SqlType | undefined {
  if (!logical) return undefined;
  const { id, fields } = logical;
  const units: readonly (TimeUnit | undefined)[] = [undefined, 'millisecond', 'microsecond', 'nanosecond'];
  const unit = Array.isArray(fields[2]) ? units[(fields[2] as ThriftStruct).findIndex(Array.isArray)] : undefined;
  const bits = fields[1] as IntType['bits'];
  switch (id) {
    case 1:
    case 4:
    case 12:
      return UTF8;
    case 5:
      return decimal(Number(fields[2]), Number(fields[1]));
    case 6:
      return DATE32;
    case 7:
      return unit && timeType(unit);
    case 8:
      return unit && timestampType(unit, fields[1] === true ? 'UTC' : null);
    case 10:
      return [8, 16, 32, 64].includes(bits) ? intType(bits, fields[2] === true) : undefined;
    case 11:
      return NULL;
    case 15:
      return FLOAT16;
    default:
      return undefined;
  }
}

function convertedType({ convertedType: id = -1, precision, scale }: SchemaElement): SqlType | undefined {
  if (id >= 11 && id <= 18) return intType((8 << ((id - 11) % 4)) as IntType['bits'], id >= 15);
  if (id === 5) return decimal(precision, scale);
  if (id === 7 || id === 8) return timeType(id === 7 ? 'millisecond' : 'microsecond');
  if (id === 9 || id === 10) return timestampType(id === 9 ? 'millisecond' : 'microsecond', 'UTC');
  return { 0: UTF8, 4: UTF8, 6: DATE32, 19: UTF8, 21: INTERVAL }[id];
}

function suits(type: SqlType, { physical, fixedLength }: SchemaElement): boolean {
  switch (type.kind) {
    case 'string':
      return physical === 'bytes' || physical === 'fixed';
    case 'int':
      return physical === (type.bits === 64 ? 'int64' : 'int32');
    case 'decimal':
      return physical === 'int32' || physical === 'int64' || physical === 'bytes' || physical === 'fixed';
    case 'date':
      return physical === 'int32';
    case 'time':
      return physical === (type.unit === 'millisecond' ? 'int32' : 'int64');
    case 'timestamp':
      return physical === 'int64';
    case 'float':
    case 'interval':
      return physical === 'fixed' && fixedLength === (type.kind === 'float' ? 2 : 12);
    default:
      return true;
  }
}
