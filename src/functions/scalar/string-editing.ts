import { type Code, join, js } from '../../../codegen/code/code.js';
import {
  characterOf,
  leftOf,
  overlayText,
  padText,
  reverseText,
  rightOf,
  substringFrom,
  substringOf,
  trimEndOf,
  trimStartOf,
} from '../../runtime/scalar/characters.js';
import {
  capitalizeWords,
  compileTranslation,
  integerAsHex,
  randomUuid,
  repeatText,
  replaceText,
  splitPart,
  substringIndex,
} from '../../runtime/scalar/text.js';
import { UTF8, UTF8_VIEW } from '../../types/sql-type.js';
import { type ScalarFunction, scalar } from '../definition.js';
import { type Accepts, integer, signature, text } from '../signature.js';
import {
  changedCase,
  leftBytes,
  replacedBytes,
  rightBytes,
  splitBytes,
  substringBytes,
  trimmedBytes,
} from './byte-forms.js';
import { compiledPattern, printable, sameAsFirst } from './text-arguments.js';

const SPACE = js`" "`;

/** A function that gives a string of its first argument's type. */
const takes = (args: readonly Accepts[], optional?: readonly Accepts[]): ScalarFunction['resolve'] =>
  signature({ args, optional, returns: sameAsFirst });

const calls =
  (helper: (...args: never[]) => string): ScalarFunction['compile'] =>
  (args) =>
    js`${helper}(${join(args)})`;

const ofString = { parameters: ['str'], infallible: true, resolve: takes([text]) };
const ofOneEnd = {
  parameters: ['str', 'n'],
  infallible: true,
  resolve: signature({ args: [text, integer], returns: UTF8_VIEW }),
};
const trimming = { parameters: ['str', 'trim_str?'], infallible: true, resolve: takes([text], [text]) };

function padding(atStart: boolean): Pick<ScalarFunction, 'parameters' | 'resolve' | 'compile'> {
  return {
    parameters: ['str', 'n', 'padding_str?'],
    resolve: takes([printable, integer], [printable]),
    compile: ([value, length, fill = SPACE]): Code => js`${padText}(${value}, ${length}, ${fill}, ${atStart})`,
  };
}

/** The functions that make strings. */
export const stringEdits: readonly ScalarFunction[] = [
  scalar({
    name: 'btrim',
    aliases: ['trim'],
    summary: 'Removes spaces, or any of the given characters, from both ends.',
    example: { sql: "btrim('--a-b--', '-')", result: 'a-b' },
    spark: ['trim($1)', 'btrim($1, $2)'],
    ...trimming,
    compile: ([value, set = SPACE]) => js`${trimEndOf}(${trimStartOf}(${value}, ${set}), ${set})`,
    onBytes: trimmedBytes('start', 'end'),
  }),
  scalar({
    name: 'chr',
    summary: 'The character with a code point.',
    example: { sql: 'chr(233)', result: 'é' },
    parameters: ['expression'],
    resolve: signature({ args: [integer], returns: UTF8 }),
    compile: calls(characterOf),
  }),
  scalar({
    name: 'initcap',
    summary: 'Puts the first character of each word in upper case and the rest in lower case.',
    example: { sql: "initcap('NEW york')", result: 'New York' },
    ...ofString,
    compile: calls(capitalizeWords),
  }),
  scalar({
    name: 'left',
    summary: 'The first n characters, or all but the last -n.',
    example: { sql: "left('sinter', -2)", result: 'sint' },
    spark: (call) => call.isCount(1, 0) && call.fill('left($*)'),
    ...ofOneEnd,
    compile: calls(leftOf),
    onBytes: leftBytes,
  }),
  scalar({
    name: 'lower',
    summary: 'A string in lower case.',
    example: { sql: "lower('ÉTÉ')", result: 'été' },
    spark: 'lower($1)',
    ...ofString,
    compile: ([value]) => js`${value}.toLowerCase()`,
    onBytes: changedCase('lower'),
  }),
  scalar({
    name: 'lpad',
    summary: 'Fills a string up to n characters at its start, or cuts it to n.',
    example: { sql: "lpad('7', 3, '0')", result: '007' },
    ...padding(true),
  }),
  scalar({
    name: 'ltrim',
    summary: 'Removes spaces, or any of the given characters, from the start.',
    example: { sql: "ltrim('0070', '0')", result: '70' },
    spark: ['ltrim($1)', 'trim(LEADING $2 FROM $1)'],
    ...trimming,
    compile: ([value, set = SPACE]) => js`${trimStartOf}(${value}, ${set})`,
    onBytes: trimmedBytes('start'),
  }),
  scalar({
    name: 'overlay',
    summary: 'Puts a string in place of `count` characters from a position on, or of as many as it has.',
    example: { sql: "overlay('sinter' PLACING 'spl' FROM 1 FOR 1)", result: 'splinter' },
    parameters: ['str', 'substr', 'pos', 'count?'],
    resolve: takes([text, text, integer], [integer]),
    compile: calls(overlayText),
  }),
  scalar({
    name: 'repeat',
    summary: 'A string n times over.',
    example: { sql: "repeat('ab', 3)", result: 'ababab' },
    parameters: ['str', 'n'],
    resolve: takes([text, integer]),
    compile: calls(repeatText),
  }),
  scalar({
    name: 'replace',
    summary: 'Replaces every occurrence of a string.',
    example: { sql: "replace('a.b.c', '.', '/')", result: 'a/b/c' },
    spark: 'replace($*)',
    parameters: ['str', 'substr', 'replacement'],
    resolve: takes([text, text, text]),
    compile: calls(replaceText),
    onBytes: replacedBytes,
  }),
  scalar({
    name: 'reverse',
    summary: 'The characters in the opposite order.',
    example: { sql: "reverse('stop')", result: 'pots' },
    spark: 'reverse($1)',
    ...ofString,
    resolve: takes([printable]),
    compile: calls(reverseText),
  }),
  scalar({
    name: 'right',
    summary: 'The last n characters, or all but the first -n.',
    example: { sql: "right('sinter', 3)", result: 'ter' },
    spark: (call) => call.isCount(1, 0) && call.fill('right($*)'),
    ...ofOneEnd,
    compile: calls(rightOf),
    onBytes: rightBytes,
  }),
  scalar({
    name: 'rpad',
    summary: 'Fills a string up to n characters at its end, or cuts it to n.',
    example: { sql: "rpad('a', 4, '.:')", result: 'a.:.' },
    ...padding(false),
  }),
  scalar({
    name: 'rtrim',
    summary: 'Removes spaces, or any of the given characters, from the end.',
    example: { sql: "rtrim('1.500', '0')", result: '1.5' },
    spark: ['rtrim($1)', 'trim(TRAILING $2 FROM $1)'],
    ...trimming,
    compile: ([value, set = SPACE]) => js`${trimEndOf}(${value}, ${set})`,
    onBytes: trimmedBytes('end'),
  }),
  scalar({
    name: 'split_part',
    summary: 'The nth of the parts between delimiters, counted from the end if negative. Empty if there are too few.',
    example: { sql: "split_part('a/b/c', '/', 2)", result: 'b' },
    spark: (call) => call.isCount(2, 1) && call.fill('split_part($*)'),
    parameters: ['str', 'delimiter', 'pos'],
    resolve: takes([text, text, integer]),
    compile: calls(splitPart),
    onBytes: splitBytes,
  }),
  scalar({
    name: 'substr',
    aliases: ['substring'],
    summary: 'The characters from a position on, counting from 1: all of them, or `length` many.',
    example: { sql: "substr('sinter', 2, 3)", result: 'int' },
    spark: (call) => call.isCount(1, 1) && call.isCount(2, 0) && call.fill('substring($*)'),
    parameters: ['str', 'start_pos', 'length?'],
    infallible: (types) => types.length === 2,
    resolve: signature({ args: [text, integer], optional: [integer], returns: UTF8_VIEW }),
    compile: (args) => js`${args.length === 2 ? substringFrom : substringOf}(${join(args)})`,
    onBytes: substringBytes,
  }),
  scalar({
    name: 'substr_index',
    aliases: ['substring_index'],
    summary: 'What stands before the nth delimiter or, if `count` is negative, after the nth from the end.',
    example: { sql: "substr_index('a.b.c', '.', -2)", result: 'b.c' },
    parameters: ['str', 'delim', 'count'],
    infallible: true,
    resolve: takes([printable, printable, integer]),
    compile: calls(substringIndex),
  }),
  scalar({
    name: 'to_hex',
    summary: "An integer in hexadecimal. A negative one shows as its 64-bit two's complement.",
    example: { sql: 'to_hex(255)', result: 'ff' },
    parameters: ['int'],
    infallible: true,
    resolve: signature({ args: [(type) => (type.kind === 'int' ? type : integer(type))], returns: UTF8 }),
    compile: calls(integerAsHex),
  }),
  scalar({
    name: 'translate',
    summary: 'Replaces each character of `from` with the one at its place in `to`, or drops it if `to` is too short.',
    example: { sql: "translate('1,234.5', '.,', ',')", result: '1234,5' },
    parameters: ['str', 'from', 'to'],
    infallible: true,
    resolve: takes([printable, printable, printable]),
    compile: ([value], call) => js`${compiledPattern(compileTranslation, call.args[1], call.args[2], call)}(${value})`,
  }),
  scalar({
    name: 'upper',
    summary: 'A string in upper case.',
    example: { sql: "upper('été')", result: 'ÉTÉ' },
    spark: 'upper($1)',
    ...ofString,
    compile: ([value]) => js`${value}.toUpperCase()`,
    onBytes: changedCase('upper'),
  }),
  scalar({
    name: 'uuid',
    summary: 'A random UUID of version 4, new for each row.',
    example: { sql: 'length(uuid())', result: '36' },
    parameters: [],
    volatility: 'volatile',
    infallible: true,
    resolve: signature({ args: [], returns: UTF8 }),
    compile: calls(randomUuid),
  }),
];
