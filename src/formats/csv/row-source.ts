import { type Code, comment, join, js } from '../../../codegen/code/code.js';
import { rangeOfType } from '../../../codegen/values/range.js';
import { type SqlType, TICKS_PER_SECOND } from '../../types/sql-type.js';
import type { Spelling } from '../text/convert.js';
import { CR, type Dialect, LF, NONE, SPACE } from './dialect.js';
import { NOT_ISO } from './iso.js';

/** A column that the scan wants. */
export interface WantedField {
  readonly position: number;
  readonly name: string;
  readonly type: SqlType;
  readonly spelling: Spelling;
}

export interface RowShape {
  readonly dialect: Dialect;
  readonly width: number;
  /** In the order of their positions. */
  readonly fields: readonly WantedField[];
  /** The option, if given. A cell that may be it takes the general way. */
  readonly nullValue: string | undefined;
  /** Any cell may be NULL. */
  readonly hasNullPattern: boolean;
}

/** V8 does not optimize very long functions, so a wide row is parsed by several. */
const FIELDS_PER_FUNCTION = 20;

const repeated = (byte: number): number => (byte * 0x01010101) | 0;
const sinkName = (index: number): Code => js`sink${index}`;
const lines = (parts: readonly Code[]): Code => join(parts, js`\n`);

/** The high bit of the first byte of `word` that is zero is the lowest bit set. */
const zeroBytes = (word: Code): Code => js`((${word} - 0x01010101) & ~${word})`;

function isLineEnd({ lineEnds }: Dialect, byte: Code): Code {
  return js`(${byte} === ${lineEnds[0]} || ${byte} === ${lineEnds[1]})`;
}

/** Marks the bytes of `word` that may end a line, with the same promise as `zeroBytes`. */
function endings({ lineEnds }: Dialect): Code {
  return lineEnds[0] === LF ? js`((word - 0x0e0e0e0e) & ~word)` : zeroBytes(js`(word ^ ${repeated(lineEnds[0])})`);
}

/** Which of a word's bytes has the lowest of these marks. */
const firstByte = (marks: Code): Code => js`(31 - Math.clz32(${marks} & -${marks})) >> 3`;

/** Moves `at` to the next delimiter or line end, four bytes at a step, and leaves it in `byte`. */
function findFieldEnd(dialect: Dialect): Code {
  const { delimiter } = dialect;
  return js`for (;;) {
    word = view.getInt32(at, true);
    other = word ^ ${repeated(delimiter)};
    hits = (${zeroBytes(js`other`)} | ${endings(dialect)}) & 0x80808080;
    if (hits === 0) { at += 4; continue; }
    at += ${firstByte(js`hits`)};
    byte = bytes[at];
    if (byte === ${delimiter} || ${isLineEnd(dialect, js`byte`)}) break;
    at++;
  }`;
}

/** Adds the digits at `at` to `value`. */
const DIGITS = js`while ((digit = (byte = bytes[at]) - 48) >>> 0 < 10) { value = value * 10 + digit; at++; }`;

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
    const value = js`(negative ? -value : value) / powers[places]`;
    const fits = js`digits > 0 && digits + places <= 15${isNoCode}`;
    return { read, fits, value: type.bits === 32 ? js`Math.fround(${value})` : value };
  }
  if (type.kind !== 'decimal' || type.scale < 0 || type.scale > 14) return undefined;
  const most = Math.min(type.precision, 15) - type.scale;
  return {
    read,
    fits: js`digits > 0 && digits <= ${most} && places <= ${type.scale}${isNoCode}`,
    value: js`(negative ? 0 - value : value) * powers[${type.scale} - places]`,
  };
}

function timestampAttempt(perSecond: number): Attempt {
  const scale = Math.log10(perSecond);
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
    if (bytes[at] === 90) at++;
    if (places <= ${scale}) value = (digits * 86400 + first) * ${perSecond} + value * powers[${scale} - places];
  }
  byte = bytes[at];`,
    fits: js`first >= 0 && places <= ${scale} && Math.abs(value) < 9e15`,
    value: js`value`,
  };
}

function attemptOf(field: WantedField, { dialect, nullValue }: RowShape): Attempt | undefined {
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
      if (type.zone !== null || type.unit === 'nanosecond' || dialect.delimiter === SPACE) return undefined;
      return timestampAttempt(TICKS_PER_SECOND[type.unit]);
    default:
      return undefined;
  }
}

/** Leaves `at` on the byte after the field, and that byte in `byte`. */
function wantedField(field: WantedField, index: number, shape: RowShape): Code {
  const { dialect, nullValue } = shape;
  const general = js`{
    if ((at = readCell(${index}, start, row)) < 0) return -1;
    byte = bytes[at];
  }`;
  const opening = js`${comment(field.name)}\n${dialect.trim && dialect.delimiter !== SPACE ? js`while (bytes[at] === 32) at++;\n` : js``}start = at;`;
  if (shape.hasNullPattern) return js`${opening}\n${general}`;
  if (field.type.kind === 'string') {
    const isOdd = [js`bytes[start] === ${dialect.quote}`, js`at === start`];
    if (dialect.trim || nullValue !== undefined) isOdd.push(js`bytes[start] <= 32`, js`bytes[at - 1] <= 32`);
    if (nullValue !== undefined) isOdd.push(js`at - start === ${new TextEncoder().encode(nullValue).length}`);
    return js`${opening}
  ${findFieldEnd(dialect)}
  if (${join(isOdd, js` || `)} || !${sinkName(index)}.add(window, start, at, row)) ${general}`;
  }
  const attempt = attemptOf(field, shape);
  if (attempt === undefined) return js`${opening}\n${general}`;
  const isLast = field.position === shape.width - 1;
  const isEnded = js`(byte === ${dialect.delimiter}${isLast ? js` || ${isLineEnd(dialect, js`byte`)}` : js``})`;
  return js`${opening}
  ${attempt.read}
  if (${isEnded} && ${attempt.fits}) values${index}[row] = ${attempt.value};
  else ${general}`;
}

/**
 * Moves `at` to the end of the last of `count` fields that are not wanted, and leaves what ends it in `byte`.
 * It counts the delimiters in four bytes at once, so that a field's end costs no branch.
 */
function skippedFields(count: number, dialect: Dialect): Code {
  const { delimiter, quote, trim } = dialect;
  const quotes = quote === NONE ? js`0` : zeroBytes(js`(word ^ ${repeated(quote)})`);
  const opensField = trim
    ? js`if (byte === ${quote}) return -1;`
    : js`if (byte === ${quote} && (at === start || bytes[at - 1] === ${delimiter})) {
      if ((at = skipCell(at)) < 0) return -1;
      continue;
    }`;
  return js`start = at;
  for (let left = ${count}; ; ) {
    word = view.getInt32(at, true);
    other = word ^ ${repeated(delimiter)};
    hits = ~(((other & 0x7f7f7f7f) + 0x7f7f7f7f) | other) & 0x80808080;
    other = (${endings(dialect)} | ${quotes}) & 0x80808080;
    if (other !== 0) hits &= (other - 1) & ~other;
    digits = Math.imul(hits >>> 7, 0x01010101) >>> 24;
    if (digits >= left) {
      while (--left > 0) hits &= hits - 1;
      at += ${firstByte(js`hits`)};
      byte = ${delimiter};
      break;
    }
    left -= digits;
    if (other === 0) { at += 4; continue; }
    at += ${firstByte(js`other`)};
    byte = bytes[at];
    if (byte === ${delimiter} || ${isLineEnd(dialect, js`byte`)}) {
      if (--left === 0) break;
      if (byte !== ${delimiter}) return -1;
    }
    ${opensField}
    at++;
  }`;
}

/**
 * The body of a function that takes what `RowReader` lends and gives `parseRows(row, stop, limit)`. That fills rows
 * from the window's position until one is not of the usual kind, and gives the row that it stopped at.
 */
export function rowSource(shape: RowShape): string {
  const { dialect, width, fields } = shape;
  const step = js`if (byte !== ${dialect.delimiter}) return -1;\nat++;`;
  const pieces: Code[] = [];
  let position = 0;
  const skipTo = (next: number): void => {
    if (next > position) pieces.push(js`${position > 0 ? step : js``}\n${skippedFields(next - position, dialect)}`);
  };
  for (const [index, field] of fields.entries()) {
    skipTo(field.position);
    pieces.push(js`${field.position > 0 ? step : js``}\n${wantedField(field, index, shape)}`);
    position = field.position + 1;
  }
  skipTo(width);

  const functions: Code[] = [];
  const calls: Code[] = [];
  for (let first = 0; first < pieces.length; first += FIELDS_PER_FUNCTION) {
    functions.push(js`function parseFields${first}(bytes, view, at, row) {
  let byte = bytes[at], start = 0, first = 0, digit = 0, digits = 0, places = 0, value = 0, negative = false;
  let word = 0, other = 0, hits = 0;
  ${lines(pieces.slice(first, first + FIELDS_PER_FUNCTION))}
  return at;
}`);
    calls.push(js`if ((at = parseFields${first}(bytes, view, at, row)) < 0) break;`);
  }
  const columns = fields.map(
    (_, index) => js`const ${sinkName(index)} = sinks[${index}], values${index} = sinks[${index}].values;`,
  );
  const { delimiter, quote, comment: commentMark } = dialect;
  return js`"use strict";
const { window, sinks, readCell, skipCell, mayBeBlank, isoDate, isoTime, powers } = lent;
${lines(columns)}
${lines(functions)}
return function parseRows(row, stop, limit) {
  const { bytes, view } = window;
  let next = window.position;
  for (; row < stop && next < limit; row++) {
    let at = next, byte = bytes[at];
    if (byte === ${commentMark}) break;
    if ((byte <= 32 || byte === ${delimiter} || byte === ${quote} || byte === ${dialect.lineEnds[0]}) && mayBeBlank(at)) break;
    ${lines(calls)}
    byte = bytes[at];
    if (byte === ${delimiter}) byte = bytes[++at];
    if (!${isLineEnd(dialect, js`byte`)}) break;
    next = byte === ${CR} && bytes[at + 1] === ${LF} ? at + 2 : at + 1;
  }
  window.position = next;
  return row;
};`.text;
}
