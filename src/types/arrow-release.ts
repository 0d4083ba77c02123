// What the user's copy of apache-arrow has. Release 17 lacks views, large lists and intervals of three parts.

import type * as arrow from 'apache-arrow';
import { Message, MessageHeader, type Schema, Type } from 'apache-arrow';
import { INT32, INT64, type SqlType, structType } from './sql-type.js';

interface NewerTypes {
  Utf8View: typeof arrow.Utf8View;
  BinaryView: typeof arrow.BinaryView;
  LargeList: typeof arrow.LargeList;
  IntervalMonthDayNano: typeof arrow.IntervalMonthDayNano;
}

export const arrowHas = (name: keyof NewerTypes): boolean => name in Type;

/**
 * A class that `arrowHas`. Importing it by name would stop a bundler where it is missing, so it is taken from a type that
 * the package decodes.
 */
export function newerArrowClass<Name extends 'Utf8View' | 'BinaryView' | 'LargeList'>(name: Name): NewerTypes[Name] {
  const field = { name, type: { name: name.toLowerCase() }, children: [] };
  const { fields } = Message.fromJSON({ fields: [field] }, MessageHeader.Schema).header() as Schema;
  return fields[0].type.constructor;
}

export const INTERVAL_PARTS = /* @__PURE__ */ structType([
  { name: 'months', type: INT32 },
  { name: 'days', type: INT32 },
  { name: 'nanoseconds', type: INT64 },
]);

/** The type that values leave as: their own, or the nearest that the user's copy can hold. Inner types are left alone. */
export function outgoingType(type: SqlType): SqlType {
  if (type.kind === 'string' && type.layout === 'view' && !arrowHas('Utf8View')) return { ...type, layout: 'plain' };
  if (type.kind === 'binary' && type.layout === 'view' && !arrowHas('BinaryView')) return { ...type, layout: 'plain' };
  if (type.kind === 'list' && type.layout !== 'fixed' && !arrowHas('LargeList')) return { ...type, layout: 'plain' };
  const isWideInterval = type.kind === 'interval' && type.unit === 'monthDayNano';
  return isWideInterval && !arrowHas('IntervalMonthDayNano') ? INTERVAL_PARTS : type;
}
