// Source that reads the usual spellings of values from bytes. It works on the variables that `rowSource` declares.

import { type Code, js } from '../../../codegen/code/code.js';
import { rangeOfType } from '../../../codegen/values/range.js';
import { TICKS_PER_SECOND, type TimestampType } from '../../types/sql-type.js';
import type { Spelling } from '../text/convert.js';
import { type Dialect, SPACE } from './dialect.js';
import { NOT_ISO } from './iso.js';
import type { RowShape, WantedField } from './row-shape.js';

/** Adds the digits at `at` to `value`. */
const DIGITS = js`while ((digit = (byte = bytes[at]) - 48) >>> 0 < 10) { value = value * 10 + digit; at++; }`;

/** Passes over `Z`, `+00` or `+00:00`. Without one of them, the value does not fit. */
const INSTANT_MARK = js`if (bytes[at] === 90) at++;
    else if (bytes[at] !== 43 || bytes[at + 1] !== 48 || bytes[at + 2] !== 48) places = 99;
    else at += bytes[at + 3] === 58 && bytes[at + 4] === 48 && bytes[at + 5] === 48 ? 6 : 3;`;

/** Code that reads a value as far as it can, what must then hold, and what is stored if so. */
interface Attempt {
  readonly read: Code;
  readonly fits: Code;
  readonly value: Code;
}

/** A double holds 15 digits exactly, and one division by an exact power of ten rounds correctly. */
function numberAttempt({ type, spelling }: WantedField, { delimiter }: Dialect): Attempt | undefined {
  const point = (spelling.decimalSeparator ?? '.').charCodeAt(0);
  const whole = js`value = 0;
  negative = bytes[at] === 45;
  if (negative) at++;
  first = at;
  ${DIGITS}
  digits = at - first;`;
  const isNoCode = spelling.isGuessed ? js` && (bytes[first] !== 48 || digits === 1)` : js``;
  if (type.kind === 'int') {
    const { min, max } = rangeOfType(type);
    const inRange = type.bits === 64 && type.signed ? js`` : js` && value <= (negative ? ${0 - min} : ${max})`;
    return {
      read: whole,
      fits: js`digits > 0 && digits <= 15${isNoCode}${inRange}`,
      value: js`negative ? 0 - value : value`,
    };
  }
  if (point === delimiter) return undefined;
  const read = js`${whole}
  places = 0;
  if (byte === ${point}) {
    places = ++at;
    ${DIGITS}
    places = at - places;
  }`;
  if (type.kind === 'float' && type.bits > 16) {
    const long = js`places > 0 ? longFloat(bytes, first, at, places) : NaN`;
    return {
      read: js`${read}\nvalue = digits + places <= 15 ? value / powers[places] : ${long};`,
      fits: js`digits > 0 && value === value${isNoCode}`,
      value: type.bits === 32 ? js`Math.fround(negative ? -value : value)` : js`negative ? -value : value`,
    };
  }
  if (type.kind !== 'decimal' || type.scale < 0 || type.scale > 14) return undefined;
  const most = Math.min(type.precision, 15) - type.scale;
  return {
    read,
    fits: js`digits > 0 && digits <= ${most} && places <= ${type.scale}${isNoCode}`,
    value: js`(negative ? 0 - value : value) * powers[${type.scale} - places]`,
  };
}

function timestampAttempt({ unit, zone }: TimestampType, { sessionZone }: Spelling): Attempt {
  const perSecond = TICKS_PER_SECOND[unit];
  const scale = Math.log10(perSecond);
  const zoneMark = zone !== null ? INSTANT_MARK : sessionZone === undefined ? js`if (bytes[at] === 90) at++;` : js``;
  return {
    read: js`digits = isoDate(view, at);
  first = digits === ${NOT_ISO} ? -1 : isoTime(bytes, at + 10);
  value = places = 0;
  if (first >= 0) {
    at += 19;
    if (bytes[at] === 46) {
      places = ++at;
      ${DIGITS}
      places = at - places || 99;
    }
    ${zoneMark}
    if (places <= ${scale}) value = (digits * 86400 + first) * ${perSecond} + value * powers[${scale} - places];
  }
  byte = bytes[at];`,
    fits: js`first >= 0 && places <= ${scale} && Math.abs(value) < 9e15`,
    value: js`value`,
  };
}

export function attemptOf(field: WantedField, { dialect, nullValue }: RowShape): Attempt | undefined {
  const { type, spelling } = field;
  const marks = String.fromCharCode(dialect.delimiter, dialect.lineEnds[0], Math.max(dialect.quote, 0));
  if (/[-\d.:\w]/.test(marks) || /^-?\d|^true|^false/i.test(nullValue ?? '') || spelling.pattern) return undefined;
  switch (type.kind) {
    case 'int':
    case 'float':
    case 'decimal':
      return numberAttempt(field, dialect);
    case 'boolean':
      return {
        read: js`word = view.getInt32(at, true) | 0x20202020;
  digits = word === 0x65757274 ? 4 : word === 0x736c6166 && (bytes[at + 4] | 32) === 101 ? 5 : 0;
  byte = bytes[(at += digits)];`,
        fits: js`digits > 0`,
        value: js`5 - digits`,
      };
    case 'date':
      if (type.bits === 64) return undefined;
      return {
        read: js`digits = isoDate(view, at);\nbyte = bytes[(at += 10)];`,
        fits: js`digits !== ${NOT_ISO}`,
        value: js`digits`,
      };
    case 'timestamp':
      if (type.unit === 'nanosecond' || dialect.delimiter === SPACE) return undefined;
      return timestampAttempt(type, spelling);
    default:
      return undefined;
  }
}
