import { bytesOfText } from '../../src/runtime/bytes/buffer.js';
import { equalBytes } from '../../src/runtime/bytes/compare.js';
import type { Code } from '../code/code.js';
import { join, js } from '../code/code.js';
import type { Site } from './operand.js';

/** A string as UTF-8: variables or literals for a buffer and two positions in it. See `src/runtime/bytes`. */
export interface TextRange {
  readonly bytes: Code;
  readonly start: Code;
  readonly end: Code;
}

/** The three arguments by which helpers take a range. */
export const rangeArguments = ({ bytes, start, end }: TextRange): Code => js`${bytes}, ${start}, ${end}`;

/** A range of at most this many constant bytes is compared in place. */
const INLINE_BYTES = 16;

/** A buffer of the module that holds just this text. */
export function constantRange(text: string, site: Pick<Site, 'hoist'>): TextRange {
  const bytes = site.hoist('text', js`${bytesOfText}(${text})`);
  return { bytes, start: js`0`, end: js`${new TextEncoder().encode(text).length}` };
}

/** Whether the text, which must not be empty, stands at a place that has room for it. */
export function textStandsAt(bytes: Code, place: Code, text: string, site: Pick<Site, 'hoist'>): Code {
  const { array, view } = bytesOfText(text);
  const { length } = array;
  if (length > INLINE_BYTES)
    return js`${equalBytes}(${bytes}, ${place}, ${place} + ${length}, ${rangeArguments(constantRange(text, site))})`;
  const at = (offset: number): Code => (offset === 0 ? place : js`${place} + ${offset}`);
  const tests: Code[] = [];
  for (let next = 0; next < length; next += length < 4 ? 1 : 4) {
    const offset = length < 4 ? next : Math.min(next, length - 4);
    tests.push(
      length < 4
        ? js`${bytes}.array[${at(offset)}] === ${array[offset]}`
        : js`${bytes}.view.getInt32(${at(offset)}, true) === ${view.getInt32(offset, true)}`,
    );
  }
  return join(tests, js` && `);
}

export function equalsText({ bytes, start, end }: TextRange, text: string, site: Pick<Site, 'hoist'>): Code {
  if (text === '') return js`(${start} === ${end})`;
  return js`(${end} - ${start} === ${bytesOfText(text).array.length} && ${textStandsAt(bytes, start, text, site)})`;
}
