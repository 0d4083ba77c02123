import { type Code, comment, join, js } from '../../../codegen/code/code.js';
import { CR, LF, SPACE } from './dialect.js';
import type { RowShape, WantedField } from './row-shape.js';
import { findClosingQuote, findFieldEnd, isClosed, isLineEnd, skippedFields } from './scan-source.js';
import { attemptOf } from './value-source.js';

/** V8 does not optimize very long functions, so a wide row is parsed by several. */
const FIELDS_PER_FUNCTION = 20;

const sinkName = (index: number): Code => js`sink${index}`;
const lines = (parts: readonly Code[]): Code => join(parts, js`\n`);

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
    const isOdd = [js`at === start`];
    if (dialect.trim || nullValue !== undefined) isOdd.push(js`bytes[start] <= 32`, js`bytes[at - 1] <= 32`);
    else isOdd.push(js`(bytes[start] === 32 && (bytes[start + 1] === 32 || bytes[start + 1] === ${dialect.quote}))`);
    if (nullValue !== undefined) isOdd.push(js`at - start === ${new TextEncoder().encode(nullValue).length}`);
    const add = js`${sinkName(index)}.add`;
    return js`${opening}
  if (bytes[at] === ${dialect.quote}) {
    ${findClosingQuote(dialect)}
    if (${nullValue === undefined} && ${isClosed(dialect)} && first > at + 1 && ${add}(window, at + 1, first, row)) at = first + 1;
    else ${general}
  } else {
    ${findFieldEnd(dialect)}
    if (${join(isOdd, js` || `)} || !${add}(window, start, at, row)) ${general}
  }`;
  }
  const attempt = attemptOf(field, shape);
  if (attempt === undefined) return js`${opening}\n${general}`;
  const isLast = field.position === shape.width - 1;
  const isEnded = js`(byte === ${dialect.delimiter}${isLast ? js` || ${isLineEnd(dialect, js`byte`)}` : js``})`;
  const [open, close] = shape.isAllQuoted
    ? [
        js`if (bytes[at] !== ${dialect.quote}) return -1;\nat++;\n`,
        js`\nbyte = byte === ${dialect.quote} ? bytes[++at] : -1;`,
      ]
    : [js``, js``];
  return js`${opening}
  ${open}${attempt.read}${close}
  if (${isEnded} && ${attempt.fits}) values${index}[row] = ${attempt.value};
  else ${general}`;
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
    functions.push(js`function parseFields${first}(at, row) {
  let byte = bytes[at], start = 0, first = 0, digit = 0, digits = 0, places = 0, value = 0, negative = false;
  let word = 0, other = 0, hits = 0;
  ${lines(pieces.slice(first, first + FIELDS_PER_FUNCTION))}
  return at;
}`);
    calls.push(js`if ((at = parseFields${first}(at, row)) < 0) break;`);
  }
  const columns = fields.map(
    (_, index) => js`const ${sinkName(index)} = sinks[${index}], values${index} = sinks[${index}].values;`,
  );
  const { delimiter, quote, comment: commentMark } = dialect;
  return js`"use strict";
const { window, sinks, readCell, skipCell, mayBeBlank, isoDate, isoTime, longFloat, powers } = lent;
const { bytes, view } = window;
${lines(columns)}
${lines(functions)}
return function parseRows(row, stop, limit) {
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
