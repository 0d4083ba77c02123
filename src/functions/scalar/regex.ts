import { type Code, join, js } from '../../../codegen/code/code.js';
import type { Operand, Site } from '../../../codegen/values/operand.js';
import { QueryError } from '../../runtime/errors.js';
import {
  compileRegex,
  compileSimilarTo,
  planRegex,
  type RegexPlan,
  similarToRegex,
} from '../../runtime/scalar/regex-engine.js';
import {
  nativeRegex,
  parseReplacement,
  regexCount,
  regexGroups,
  regexPosition,
  regexReplace,
} from '../../runtime/scalar/regex-search.js';
import { BOOLEAN, INT64, listType } from '../../types/sql-type.js';
import { type ScalarFunction, scalar } from '../definition.js';
import { integer, signature, text } from '../signature.js';
import {
  compiledPattern,
  fixedText,
  LENGTHS,
  printable,
  sameAsFirst,
  type TextOperand,
  textOrUtf8,
} from './text-arguments.js';

const NO_FLAGS = fixedText('');

/** A pattern that is not valid has no plan: like any failing expression, it fails only if a row reaches it. */
function literalPlan(pattern: string, flags: string): RegexPlan | undefined {
  try {
    return planRegex(pattern, flags);
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}

/** A literal pattern that JavaScript's engine can always take needs neither the parser nor the linear engine when it runs. */
export function regexCode(pattern: TextOperand, flags: TextOperand, site: Site): Code {
  const literals = typeof pattern.constant === 'string' && typeof flags.constant === 'string';
  const plan = literals ? literalPlan(pattern.constant as string, flags.constant as string) : undefined;
  if (plan?.nativeLength === Infinity) return site.hoist('regex', js`${nativeRegex}(${join(plan.native)})`);
  return compiledPattern(compileRegex, plan ? pattern : { code: pattern.code }, flags, site);
}

function testCode(value: Code, pattern: TextOperand, flags: TextOperand, site: Site): Code {
  const isPlainText = typeof pattern.constant === 'string' && !/[\\^$.|?*+()[{]/.test(pattern.constant);
  if (isPlainText && flags.constant === '') return js`${value}.includes(${pattern.code})`;
  return js`${regexCode(pattern, flags, site)}.test(${value})`;
}

/** Flags that are NULL are no flags. */
function flagsOf(flags: Operand | undefined): TextOperand {
  if (!flags || flags.constant === null) return NO_FLAGS;
  return flags.constant === undefined ? { code: js`(${flags.code} ?? "")` } : flags;
}

function unlessNull(args: readonly (Operand | undefined)[], otherwise: null | number, code: Code): Code {
  const tests = args.flatMap((arg) => (arg && (arg.constant ?? null) === null ? [js`${arg.code} === null`] : []));
  return tests.length === 0 ? code : js`(${join(tests, js` || `)} ? ${otherwise} : ${code})`;
}

function matchOperator(name: string, flags: string, summary: string, sql: string): ScalarFunction {
  return scalar({
    name,
    summary,
    example: { sql, result: 'true' },
    parameters: ['str', 'regexp'],
    operator: 'infix',
    resolve: signature({ args: [textOrUtf8, textOrUtf8], returns: BOOLEAN }),
    compile: ([value], call) => testCode(value, call.args[1], fixedText(flags), call),
  });
}

export const regexOperators: readonly ScalarFunction[] = [
  scalar({
    name: 'similar_to',
    summary: 'Whether the whole string matches a regular expression in which `%` and `_` mean what they do in LIKE.',
    example: { sql: "'sinter' SIMILAR TO '(s|w)in%'", result: 'true' },
    parameters: ['str', 'pattern', 'escape?'],
    operator: 'infix',
    resolve: signature({ args: [textOrUtf8, textOrUtf8], optional: [text], returns: BOOLEAN }),
    compile([value], call) {
      const [, pattern, escapeCharacter = fixedText('\\')] = call.args;
      if (typeof pattern.constant === 'string' && typeof escapeCharacter.constant === 'string') {
        return testCode(value, fixedText(similarToRegex(pattern.constant, escapeCharacter.constant)), NO_FLAGS, call);
      }
      return js`${compiledPattern(compileSimilarTo, pattern, escapeCharacter, call)}.test(${value})`;
    },
  }),
  matchOperator('~', '', 'Whether a regular expression matches somewhere in the string.', "'sinter' ~ 'n.e'"),
  matchOperator('~*', 'i', 'The same as `~`, ignoring case.', "'Sinter' ~* '^s'"),
];

export const regexFunctions: readonly ScalarFunction[] = [
  scalar({
    name: 'regexp_count',
    summary: 'The number of matches from a position on. It is 0 if the string or the pattern is NULL.',
    example: { sql: "regexp_count('a1b22c333', '\\d+')", result: '3' },
    parameters: ['str', 'regexp', 'start?', 'flags?'],
    nulls: 'absorbed',
    resolve: signature({ args: [printable, printable], optional: [integer, text], returns: INT64 }),
    compile(_, call) {
      const [value, pattern, start, flags] = call.args;
      const count = js`${regexCount}(${regexCode(pattern, flagsOf(flags), call)}, ${value.code}, ${start?.code ?? 1})`;
      return { code: unlessNull([value, pattern, start], 0, count), range: LENGTHS };
    },
  }),
  scalar({
    name: 'regexp_instr',
    summary: 'Where the nth match from a position on starts, or one of its groups does. It is 0 if there is none.',
    example: { sql: "regexp_instr('a1b22c333', '\\d+', 1, 2)", result: '4' },
    parameters: ['str', 'regexp', 'start?', 'n?', 'flags?', 'subexpr?'],
    nulls: 'handled',
    resolve: signature({ args: [printable, printable], optional: [integer, integer, text, integer], returns: INT64 }),
    compile(_, call) {
      const [value, pattern, start, nth, flags, group] = call.args;
      const rest = [value.code, start?.code ?? 1, nth?.code ?? 1, group?.code ?? 0];
      const position = js`${regexPosition}(${regexCode(pattern, flagsOf(flags), call)}, ${join(rest)})`;
      return { code: unlessNull([value, pattern, start, nth, group], null, position), range: LENGTHS };
    },
  }),
  scalar({
    name: 'regexp_like',
    summary: 'Whether a regular expression matches somewhere in a string.',
    example: { sql: "regexp_like('Sinter', '^s.*r$', 'i')", result: 'true' },
    parameters: ['str', 'regexp', 'flags?'],
    nulls: 'handled',
    resolve: signature({ args: [text, text], optional: [text], returns: BOOLEAN }),
    compile(_, call) {
      const [value, pattern, flags] = call.args;
      return unlessNull([value, pattern], null, testCode(value.code, pattern, flagsOf(flags), call));
    },
  }),
  scalar({
    name: 'regexp_match',
    summary: 'The groups of the first match, or the match itself if the pattern has no groups. NULL if there is none.',
    example: { sql: "regexp_match('v1.20', '(\\d+)\\.(\\d+)')", result: '[1, 20]' },
    parameters: ['str', 'regexp', 'flags?'],
    nulls: 'handled',
    resolve: signature({ args: [printable, printable], optional: [text], returns: ([type]) => listType(type) }),
    compile(_, call) {
      const [value, pattern, flags] = call.args;
      return unlessNull(
        [value, pattern],
        null,
        js`${regexGroups}(${regexCode(pattern, flagsOf(flags), call)}, ${value.code})`,
      );
    },
  }),
  scalar({
    name: 'regexp_replace',
    summary:
      'Replaces the first match, or with the flag `g` every match. `\\1` or `$1` stands for a group, `$name` for a named one.',
    example: { sql: "regexp_replace('Lovelace, Ada', '(\\w+), (\\w+)', '\\2 \\1')", result: 'Ada Lovelace' },
    parameters: ['str', 'regexp', 'replacement', 'flags?'],
    resolve: signature({ args: [printable, printable, printable], optional: [text], returns: sameAsFirst }),
    compile([value], call) {
      const [, pattern, replacement, flags = NO_FLAGS] = call.args;
      const known = flags.constant as string | undefined;
      const others =
        known === undefined ? { code: js`${flags.code}.replaceAll("g", "")` } : fixedText(known.replaceAll('g', ''));
      const everywhere = known?.includes('g') ?? js`${flags.code}.includes("g")`;
      const parts = compiledPattern(parseReplacement, replacement, NO_FLAGS, call);
      return js`${regexReplace}(${regexCode(pattern, others, call)}, ${value}, ${parts}, ${everywhere})`;
    },
  }),
];
