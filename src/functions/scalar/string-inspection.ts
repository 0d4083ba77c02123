import { type Code, js } from '../../../codegen/code/code.js';
import type { Operand } from '../../../codegen/values/operand.js';
import { characterCount, positionOf, utf8Length } from '../../runtime/scalar/characters.js';
import { editDistance } from '../../runtime/scalar/text.js';
import { BOOLEAN, INT32 } from '../../types/sql-type.js';
import { type ScalarFunction, scalar } from '../definition.js';
import { type Accepts, signature, text } from '../signature.js';
import { countedBytes, countedCharacters, positionInBytes, withPieces } from './byte-forms.js';
import { LENGTHS, lengthType, printable } from './text-arguments.js';

const textOrBinary: Accepts = (type) => (type.kind === 'binary' ? type : text(type));
const byteCount = ({ type, code }: Operand): Code =>
  type.kind === 'binary' ? js`${code}.length` : js`${utf8Length}(${code})`;
const predicate = { infallible: true, resolve: signature({ args: [text, text], returns: BOOLEAN }) };

/** The functions that give a number or a truth value about strings. */
export const stringInspections: readonly ScalarFunction[] = [
  scalar({
    name: 'ascii',
    summary: 'The code point of the first character, or 0 for an empty string.',
    example: { sql: "ascii('abc')", result: '97' },
    spark: 'ascii($1)',
    parameters: ['str'],
    infallible: true,
    resolve: signature({ args: [text], returns: INT32 }),
    compile: ([value]) => ({ code: js`(${value}.codePointAt(0) ?? 0)`, range: { min: 0, max: 0x10ffff } }),
  }),
  scalar({
    name: 'bit_length',
    summary: 'The size in bits of a binary, or of a string in UTF-8.',
    example: { sql: "bit_length('né')", result: '24' },
    spark: 'bit_length($1)',
    parameters: ['str'],
    infallible: true,
    resolve: signature({ args: [textOrBinary], returns: lengthType }),
    compile: (_, { args }) => js`(${byteCount(args[0])} << 3)`,
  }),
  scalar({
    name: 'character_length',
    aliases: ['length', 'char_length'],
    summary: 'The number of characters (code points).',
    example: { sql: "length('né')", result: '2' },
    spark: 'length($1)',
    parameters: ['str'],
    infallible: true,
    resolve: signature({ args: [printable], returns: lengthType }),
    compile: ([value]) => ({ code: js`${characterCount}(${value})`, range: LENGTHS }),
    onBytes: countedCharacters,
  }),
  scalar({
    name: 'contains',
    summary: 'Whether a string holds another.',
    example: { sql: "contains('sinter', 'int')", result: 'true' },
    spark: 'contains($*)',
    parameters: ['str', 'search_str'],
    ...predicate,
    compile: ([value, part]) => js`${value}.includes(${part})`,
    onBytes: withPieces((part) => ['', part, '']),
  }),
  scalar({
    name: 'ends_with',
    summary: 'Whether a string ends with a suffix.',
    example: { sql: "ends_with('sinter', 'sin')", result: 'false' },
    spark: 'endswith($*)',
    parameters: ['str', 'substr'],
    ...predicate,
    compile: ([value, suffix]) => js`${value}.endsWith(${suffix})`,
    onBytes: withPieces((suffix) => ['', suffix]),
  }),
  scalar({
    name: 'find_in_set',
    summary: 'The place of a string in a list separated by commas, counting from 1, or 0 if it is not there.',
    example: { sql: "find_in_set('b', 'a,b,c')", result: '2' },
    parameters: ['str', 'strlist'],
    infallible: true,
    resolve: signature({ args: [printable, printable], returns: lengthType }),
    compile: ([value, list]) => ({ code: js`(${list}.split(",").indexOf(${value}) + 1)`, range: LENGTHS }),
  }),
  scalar({
    name: 'levenshtein',
    summary: 'The fewest insertions, deletions and changes of one character that turn one string into the other.',
    example: { sql: "levenshtein('sinter', 'winters')", result: '2' },
    spark: 'levenshtein($*)',
    parameters: ['str1', 'str2'],
    resolve: signature({ args: [text, text], returns: lengthType }),
    compile: ([a, b]) => ({ code: js`${editDistance}(${a}, ${b})`, range: LENGTHS }),
  }),
  scalar({
    name: 'octet_length',
    summary: 'The size in bytes of a binary, or of a string in UTF-8.',
    example: { sql: "octet_length('né')", result: '3' },
    spark: 'octet_length($1)',
    parameters: ['str'],
    infallible: true,
    resolve: signature({ args: [textOrBinary], returns: lengthType }),
    compile: (_, { args }) => ({ code: byteCount(args[0]), range: LENGTHS }),
    onBytes: countedBytes,
  }),
  scalar({
    name: 'starts_with',
    summary: 'Whether a string begins with a prefix.',
    example: { sql: "starts_with('sinter', 'sin')", result: 'true' },
    spark: 'startswith($*)',
    parameters: ['str', 'substr'],
    ...predicate,
    compile: ([value, prefix]) => js`${value}.startsWith(${prefix})`,
    onBytes: withPieces((prefix) => [prefix, '']),
  }),
  scalar({
    name: 'strpos',
    aliases: ['instr', 'position'],
    summary: 'Where a string first stands in another, counting characters from 1, or 0 if it does not.',
    example: { sql: "strpos('sinter', 'ter')", result: '4' },
    spark: 'instr($*)',
    parameters: ['str', 'substr'],
    infallible: true,
    resolve: signature({ args: [text, text], returns: lengthType }),
    compile: ([value, part]) => ({ code: js`${positionOf}(${value}, ${part})`, range: LENGTHS }),
    onBytes: positionInBytes,
  }),
];
