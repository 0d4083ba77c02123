import { decimalAsText } from '../runtime/scalar/decimal.js';
import {
  bytesAsHex,
  floatAsText,
  listAsText,
  mapAsText,
  structAsText,
  unionAsText,
} from '../runtime/scalar/value-text.js';
import {
  formatDate,
  formatDuration,
  formatInterval,
  formatTime,
  formatTimestamp,
  formatZonedTimestamp,
} from '../runtime/temporal/format.js';
import { timeZone } from '../runtime/temporal/zone.js';
import type { Exact, Interval, Value } from '../runtime/value.js';
import { type SqlType, TICKS_PER_SECOND } from './sql-type.js';

/** Prints the values of a type as arrow-rs does. NULL is `NULL`, at any depth. */
export function valueFormatter(type: SqlType): (value: Value) => string {
  const format = presentFormatter(type) as (value: Value) => string;
  return (value) => (value === null ? 'NULL' : format(value));
}

function presentFormatter(type: SqlType): (value: never) => string {
  switch (type.kind) {
    case 'null':
    case 'boolean':
    case 'int':
    case 'string':
      return String;
    case 'float':
      return (value: number) => floatAsText(value, type.bits);
    case 'decimal':
      return (value: Exact) => decimalAsText(value, type.scale);
    case 'binary':
      return bytesAsHex;
    case 'date':
      return type.bits === 32 ? formatDate : (value: Exact) => formatTimestamp(value, 1e3);
    case 'time':
      return (value: Exact) => formatTime(value, TICKS_PER_SECOND[type.unit]);
    case 'timestamp': {
      const perSecond = TICKS_PER_SECOND[type.unit];
      if (type.zone === null) return (value: Exact) => formatTimestamp(value, perSecond);
      const zone = timeZone(type.zone);
      return (value: Exact) => formatZonedTimestamp(value, perSecond, zone);
    }
    case 'duration':
      return (value: Exact) => formatDuration(value, TICKS_PER_SECOND[type.unit]);
    case 'interval':
      return (value: Interval) => formatInterval(value, type.unit);
    case 'list': {
      const element = valueFormatter(type.element);
      return (list: Value[]) => listAsText(list, element);
    }
    case 'map': {
      const [key, value] = [valueFormatter(type.key), valueFormatter(type.value)];
      return (map: Value[]) => mapAsText(map, key, value);
    }
    case 'struct':
    case 'union': {
      const names = type.fields.map(({ name }) => name);
      const fields = type.fields.map((field) => valueFormatter(field.type));
      return (value: Value[]) => (type.kind === 'struct' ? structAsText : unionAsText)(value, names, fields);
    }
  }
}
