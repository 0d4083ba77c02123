import { type Code, join, js } from '../../../codegen/code/code.js';
import {
  compileFoldedLike,
  compileLike,
  endOfNext,
  foldCase,
  type LikeSegment,
  likeMatcher,
  parseLike,
} from '../../runtime/scalar/like.js';
import { BOOLEAN } from '../../types/sql-type.js';
import { type Call, type ScalarFunction, scalar } from '../definition.js';
import { signature, text } from '../signature.js';
import { likeBytes } from './byte-forms.js';
import { compiledPattern, fixedText, textOrUtf8 } from './text-arguments.js';

const MOST_INLINE_SEGMENTS = 8;

/** String searches for a pattern without `_`, if they can do with writing `value` as often as it may be. */
function searchCode(value: Code, segments: readonly LikeSegment[], repeatable: boolean): Code | undefined {
  if (segments.length > MOST_INLINE_SEGMENTS || segments.some((segment) => segment.length > 1)) return undefined;
  const [prefix, ...middle] = segments.map(([piece]) => piece);
  const suffix = middle.pop();
  if (suffix === undefined) return js`(${value} === ${prefix})`;
  const tests = [];
  if (prefix) tests.push(js`${value}.startsWith(${prefix})`);
  if (suffix) tests.push(js`${value}.endsWith(${suffix})`);
  if (middle.length === 1 && tests.length === 0) return js`${value}.includes(${middle[0]})`;
  if (middle.length === 0 && tests.length < 2) return tests[0] ?? js`true`;
  if (!repeatable) return undefined;
  const end = middle.reduce((from, piece) => js`${endOfNext}(${value}, ${piece}, ${from})`, js`${prefix.length}`);
  tests.push(js`${suffix ? js`${end} + ${suffix.length}` : end} <= ${value}.length`);
  return js`(${join(tests, js` && `)})`;
}

function likeCode(call: Call, folded: boolean): Code {
  const [{ code }, pattern, escapeCharacter = fixedText('\\')] = call.args;
  const value = folded ? js`${foldCase}(${code})` : code;
  if (typeof pattern.constant !== 'string' || typeof escapeCharacter.constant !== 'string') {
    return js`${compiledPattern(folded ? compileFoldedLike : compileLike, pattern, escapeCharacter, call)}(${value})`;
  }
  const parsed = parseLike(pattern.constant, escapeCharacter.constant);
  const segments = folded ? parsed.map((segment) => segment.map(foldCase)) : parsed;
  return searchCode(value, segments, !folded) ?? js`${call.hoist('like', js`${likeMatcher}(${segments})`)}(${value})`;
}

function like(name: string, summary: string, sql: string): ScalarFunction {
  return scalar({
    name,
    summary,
    example: { sql, result: 'true' },
    parameters: ['str', 'pattern', 'escape?'],
    operator: 'infix',
    infallible: (types) => types.length === 2,
    resolve: signature({ args: [textOrUtf8, textOrUtf8], optional: [text], returns: BOOLEAN }),
    spark: (call) => name === 'like' && call.like(),
    compile: (_, call) => likeCode(call, name === 'ilike'),
    onBytes: likeBytes(name === 'ilike'),
  });
}

export const likeOperators: readonly ScalarFunction[] = [
  like(
    'like',
    'Whether the whole string fits a pattern, in which `%` is any text, `_` is any one character, and a backslash or the ESCAPE character takes the next one literally.',
    "'sinter' LIKE 's_n%'",
  ),
  like('ilike', 'LIKE, ignoring case.', "'Sinter' ILIKE '%TER'"),
];
