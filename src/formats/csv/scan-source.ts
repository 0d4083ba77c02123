// Source that finds where fields end. It works on the variables that `rowSource` declares.

import { type Code, join, js } from '../../../codegen/code/code.js';
import { type Dialect, LF, NONE } from './dialect.js';

const repeated = (byte: number): number => (byte * 0x01010101) | 0;

/** The high bit of the first byte of `word` that is zero is the lowest bit set. */
const zeroBytes = (word: Code): Code => js`((${word} - 0x01010101) & ~${word})`;

export function isLineEnd({ lineEnds }: Dialect, byte: Code): Code {
  return js`(${byte} === ${lineEnds[0]} || ${byte} === ${lineEnds[1]})`;
}

/** Marks the bytes of `word` that may end a line, with the same promise as `zeroBytes`. */
function endings({ lineEnds }: Dialect): Code {
  return lineEnds[0] === LF ? js`((word - 0x0e0e0e0e) & ~word)` : zeroBytes(js`(word ^ ${repeated(lineEnds[0])})`);
}

/** Which of a word's bytes has the lowest of these marks. */
const firstByte = (marks: Code): Code => js`(31 - Math.clz32(${marks} & -${marks})) >> 3`;

/** Moves `at` to the next delimiter or line end, four bytes at a step, and leaves it in `byte`. */
export function findFieldEnd(dialect: Dialect): Code {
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

/** From an opening quote at `at`, moves `first` to the next byte that is more than text. */
export function findClosingQuote({ quote, escape: escapeMark, lineEnds }: Dialect): Code {
  const stops = [...new Set([quote, escapeMark, ...lineEnds])].filter((mark) => mark !== NONE);
  const isText = join(
    stops.map((mark) => js`byte !== ${mark}`),
    js` && `,
  );
  return js`first = at;\ndo byte = bytes[++first]; while (${isText});`;
}

/** Whether that byte is a quote which ends the field. If so, the byte after it is left in `byte`. */
export function isClosed(dialect: Dialect): Code {
  return js`byte === ${dialect.quote} && ((byte = bytes[first + 1]) === ${dialect.delimiter} || ${isLineEnd(dialect, js`byte`)})`;
}

/**
 * Moves `at` to the end of the last of `count` fields that are not wanted, and leaves what ends it in `byte`.
 * It counts the delimiters in four bytes at once, so that a field's end costs no branch.
 */
export function skippedFields(count: number, dialect: Dialect): Code {
  const { delimiter, quote, trim } = dialect;
  const quotes = quote === NONE ? js`0` : zeroBytes(js`(word ^ ${repeated(quote)})`);
  const opensField = trim
    ? js`if (byte === ${quote}) return -1;`
    : js`if (byte === ${quote} && (at === start || bytes[at - 1] === ${delimiter})) {
      ${findClosingQuote(dialect)}
      if (${isClosed(dialect)}) at = first + 1;
      else if ((at = skipCell(at)) < 0) return -1;
      continue;
    }
    if (byte === ${quote} && bytes[at - 1] === 32) return -1;`;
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
