// The common string functions over UTF-8, for the usual case that their other arguments are literals.

import type { Code, Helper, Part } from '../../../codegen/code/code.js';
import { join, js } from '../../../codegen/code/code.js';
import type { Computed } from '../../../codegen/values/operand.js';
import type { TextRange } from '../../../codegen/values/text.js';
import { constantRange, equalsText, rangeArguments, textStandsAt } from '../../../codegen/values/text.js';
import { appendBytes } from '../../runtime/bytes/buffer.js';
import {
  afterCharacters,
  asciiMembers,
  beforeCharacters,
  countCharacters,
  createCaseMapping,
  mapCase,
  skipLastMembers,
  skipMembers,
} from '../../runtime/bytes/characters.js';
import {
  createNeedle,
  endOfPart,
  findBytes,
  replaceBytes,
  skipLastParts,
  skipParts,
  startOfLastPart,
} from '../../runtime/bytes/search.js';
import { foldCase, parseLike } from '../../runtime/scalar/like.js';
import type { ByteCall, ByteForm } from '../definition.js';
import { LENGTHS } from './text-arguments.js';

/** A literal that is a string with bytes of its own, which a lone surrogate has not. */
function literalText({ args }: ByteCall, index: number): string | undefined {
  const { constant } = args[index];
  return typeof constant === 'string' && !/[\ud800-\udfff]/u.test(constant) ? constant : undefined;
}

function literalCount({ args }: ByteCall, index: number): number | undefined {
  const { constant } = args[index];
  return typeof constant === 'number' ? constant : undefined;
}

const needleOf = (text: string, call: ByteCall): Code => call.hoist('needle', js`${createNeedle}(${text})`);

function inCase(text: TextRange, kind: 'lower' | 'upper' | 'fold', call: ByteCall): TextRange {
  const [bytes, mapping] = [call.scratch(), call.hoist('mapping', js`${createCaseMapping}(${kind})`)];
  return { bytes, start: js`0`, end: call.name('to', js`${mapCase}(${rangeArguments(text)}, ${mapping}, ${bytes})`) };
}

export const changedCase =
  (kind: 'lower' | 'upper'): ByteForm =>
  (call) => ({ text: inCase(call.bytes(0), kind, call) });

/** Whether the pieces stand in the text in this order, with anything between: the first at its start, the last at its end. */
function hasPieces(text: TextRange, pieces: readonly string[], call: ByteCall): Computed {
  if (pieces.length === 1) return { code: equalsText(text, pieces[0], call) };
  const { bytes, start, end } = text;
  const sizes = pieces.map((piece) => new TextEncoder().encode(piece).length);
  const [first, last] = [pieces[0], pieces[pieces.length - 1]];
  const stop = last ? js`${end} - ${sizes[sizes.length - 1]}` : end;
  const tests = [js`${end} - ${start} >= ${sizes.reduce((total, size) => total + size)}`];
  if (first) tests.push(textStandsAt(bytes, start, first, call));
  if (last) tests.push(textStandsAt(bytes, stop, last, call));
  const middle = pieces.slice(1, -1).filter((piece) => piece !== '');
  const place = middle.length > 0 ? call.variable('place', js`${start} + ${sizes[0]}`) : start;
  for (const piece of middle)
    tests.push(js`(${place} = ${findBytes}(${bytes}, ${place}, ${stop}, ${needleOf(piece, call)})) >= 0`);
  return { code: js`(${join(tests, js` && `)})` };
}

/** A test whose second argument gives the pieces. */
export const withPieces =
  (piecesOf: (text: string) => string[]): ByteForm =>
  (call) => {
    const text = literalText(call, 1);
    return text === undefined ? undefined : hasPieces(call.bytes(0), piecesOf(text), call);
  };

export const likeBytes =
  (folds: boolean): ByteForm =>
  (call) => {
    const [pattern, escapeCharacter] = [literalText(call, 1), call.args.length > 2 ? literalText(call, 2) : '\\'];
    if (pattern === undefined || escapeCharacter === undefined) return undefined;
    const segments = parseLike(pattern, escapeCharacter);
    if (segments.some((segment) => segment.length > 1)) return undefined;
    const pieces = segments.map(([piece]) => (folds ? foldCase(piece) : piece));
    return hasPieces(folds ? inCase(call.bytes(0), 'fold', call) : call.bytes(0), pieces, call);
  };

export const countedCharacters: ByteForm = (call) => ({
  code: js`${countCharacters}(${rangeArguments(call.bytes(0))})`,
  range: LENGTHS,
});

export const countedBytes: ByteForm = (call) => {
  const { start, end } = call.bytes(0);
  return { code: js`(${end} - ${start})`, range: LENGTHS };
};

export const positionInBytes: ByteForm = (call) => {
  const part = literalText(call, 1);
  if (!part) return undefined;
  const { bytes, start, end } = call.bytes(0);
  const needle = needleOf(part, call);
  const found = call.name('found', js`${findBytes}(${bytes}, ${start}, ${end}, ${needle})`);
  const code = js`(${found} < 0 ? 0 : ${countCharacters}(${bytes}, ${start}, ${found} - ${needle}.length) + 1)`;
  return { code, range: LENGTHS };
};

/** A step that moves one end of a range inward. */
type Cut = (text: TextRange, call: ByteCall) => TextRange;

const cutting =
  (side: 'start' | 'end') =>
  (helper: Helper, ...rest: Part[]): Cut =>
  (text, call) => ({ ...text, [side]: call.name(side, js`${helper}(${join([rangeArguments(text), ...rest])})`) });
const [startingAt, endingAt] = [cutting('start'), cutting('end')];

const cut = (call: ByteCall, ...cuts: Cut[]): { text: TextRange } => ({
  text: cuts.reduce((text, step) => step(text, call), call.bytes(0)),
});

export const substringBytes: ByteForm = (call) => {
  const [start, length] = [literalCount(call, 1), call.args.length > 2 ? literalCount(call, 2) : Infinity];
  if (start === undefined || length === undefined || start < 1 || length < 0) return undefined;
  return cut(
    call,
    ...(start > 1 ? [startingAt(afterCharacters, start - 1)] : []),
    ...(length < Infinity ? [endingAt(afterCharacters, length)] : []),
  );
};

export const leftBytes: ByteForm = (call) => {
  const count = literalCount(call, 1);
  if (count === undefined) return undefined;
  return cut(call, endingAt(count < 0 ? beforeCharacters : afterCharacters, Math.abs(count)));
};

export const rightBytes: ByteForm = (call) => {
  const count = literalCount(call, 1);
  if (count === undefined) return undefined;
  return cut(call, startingAt(count < 0 ? afterCharacters : beforeCharacters, Math.abs(count)));
};

export const splitBytes: ByteForm = (call) => {
  const [delimiter, place] = [literalText(call, 1), literalCount(call, 2)];
  if (!delimiter || !place) return undefined;
  const needle = needleOf(delimiter, call);
  return place > 0
    ? cut(call, startingAt(skipParts, needle, place - 1), endingAt(endOfPart, needle))
    : cut(call, endingAt(skipLastParts, needle, -place - 1), startingAt(startOfLastPart, needle));
};

export const trimmedBytes =
  (...ends: ('start' | 'end')[]): ByteForm =>
  (call) => {
    const characters = call.args.length > 1 ? literalText(call, 1) : ' ';
    if (characters === undefined || /[^\0-\x7f]/.test(characters)) return undefined;
    const members = call.hoist('trimmed', js`${asciiMembers}(${characters})`);
    const steps = { start: startingAt(skipMembers, members), end: endingAt(skipLastMembers, members) };
    return cut(call, ...ends.map((end) => steps[end]));
  };

export const replacedBytes: ByteForm = (call) => {
  const [from, to] = [literalText(call, 1), literalText(call, 2)];
  if (!from || to === undefined) return undefined;
  const bytes = call.scratch();
  const rest = js`${needleOf(from, call)}, ${constantRange(to, call).bytes}, ${bytes}`;
  const end = call.name('to', js`${replaceBytes}(${rangeArguments(call.bytes(0))}, ${rest})`);
  return { text: { bytes, start: js`0`, end } };
};

export const joinedBytes: ByteForm = (call) => {
  if (call.returns.kind !== 'string') return undefined;
  const bytes = call.scratch();
  let end = js`0`;
  for (const index of call.args.keys())
    end = call.name('to', js`${appendBytes}(${rangeArguments(call.bytes(index))}, ${bytes}, ${end})`);
  return { text: { bytes, start: js`0`, end } };
};
