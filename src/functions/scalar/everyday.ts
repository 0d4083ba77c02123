// Small functions that people who come from DuckDB expect.

import { js } from '../../../codegen/code/code.js';
import { convertOrNull } from '../../runtime/scalar/conversion.js';
import { fillTemplate, parseTemplate } from '../../runtime/scalar/printf.js';
import { regexExtract, regexExtractAll } from '../../runtime/scalar/regex-extract.js';
import { unionType } from '../../types/coercion.js';
import { BOOLEAN, INT64, isNumeric, listType, UTF8 } from '../../types/sql-type.js';
import { derived, type ScalarFunction, scalar } from '../definition.js';
import { type Accepts, anything, integer, signature, text } from '../signature.js';
import { regexCode } from './regex.js';
import { compiledPattern, fixedText, printable } from './text-arguments.js';

/** The builder makes a CASE of it. */
export const ifFunction = derived({
  name: 'if',
  summary: 'The second argument if the first is true, and otherwise the third. Only one of them is evaluated.',
  example: { sql: "if(1 > 2, 'yes', 'no')", result: 'no' },
  parameters: ['condition', 'when_true', 'otherwise'],
  resolve(args) {
    const returns = args.length === 3 ? unionType([args[1].type, args[2].type]) : undefined;
    return returns && { args: [BOOLEAN, returns, returns], returns };
  },
});

/** The builder passes the argument as a lambda without parameters. */
export const tryFunction = scalar({
  name: 'try',
  summary: 'NULL for a row on which the expression would fail.',
  example: { sql: "try(DATE '2024-02-30') IS NULL", result: 'true' },
  parameters: ['expression'],
  nulls: 'handled',
  resolve: signature({ args: [anything], returns: ([type]) => type }),
  compile: ([attempt]) => js`${convertOrNull}(${attempt}, null)`,
});

/** A parameter is left without a type, so that its value decides. */
const formattable: Accepts = (type) =>
  isNumeric(type) || type.kind === 'boolean' || type.kind === 'null' ? type : (text(type) ?? UTF8);

function formatter(name: string, summary: string, sql: string): ScalarFunction {
  return scalar({
    name,
    summary,
    example: { sql, result: 'tea: 2.50' },
    parameters: ['format', 'value...'],
    resolve: signature({ args: [text], repeated: formattable, returns: UTF8 }),
    compile([, ...values], call) {
      const [template, ...rest] = call.args;
      const kinds = call.hoist(
        'kinds',
        js`${rest.map(({ type }) => (type.kind === 'decimal' ? type.scale : type.kind))}`,
      );
      // Not as a literal, so that a bad template fails only if a row reaches it.
      const parsed = compiledPattern(parseTemplate, { code: template.code }, fixedText(name), call);
      return js`${fillTemplate}(${parsed}, ${kinds}, ${values})`;
    },
  });
}

function extractor(name: string, summary: string, result: string): ScalarFunction {
  const isAll = name.endsWith('all');
  return scalar({
    name,
    summary,
    example: { sql: `${name}('a1b22', '[a-z](\\d+)', 1)`, result },
    parameters: ['str', 'regexp', 'group?', 'flags?'],
    resolve: signature({ args: [text, text], optional: [integer, text], returns: isAll ? listType(UTF8) : UTF8 }),
    compile([value, , group], call) {
      const regex = regexCode(call.args[1], call.args[3] ?? fixedText(''), call);
      return js`${isAll ? regexExtractAll : regexExtract}(${regex}, ${value}, ${group ?? 0})`;
    },
  });
}

export const everydayFunctions: readonly ScalarFunction[] = [
  ifFunction,
  tryFunction,
  derived({
    name: 'len',
    summary: 'The number of characters of a string, or of elements of a list.',
    example: { sql: 'len([1, 2])', result: '2' },
    parameters: ['expression'],
    resolve(args) {
      const resolution = signature({
        args: [(type) => (type.kind === 'list' ? type : printable(type))],
        returns: INT64,
      })(args);
      const call = resolution?.args[0].kind === 'list' ? 'array_length' : 'character_length';
      return resolution && { ...resolution, becomes: { call, args: [0] } };
    },
  }),
  scalar({
    name: 'string_split',
    aliases: ['str_split', 'split'],
    summary: 'Splits a string at a delimiter, or into characters if that is empty.',
    example: { sql: "string_split('a,b', ',')", result: '[a, b]' },
    parameters: ['str', 'delimiter'],
    nulls: 'handled',
    infallible: true,
    resolve: signature({ args: [text, text], returns: listType(UTF8) }),
    compile: ([value, delimiter]) =>
      js`(${value} === null ? null : ${delimiter} === null || ${value} === "" ? [${value}] : ${delimiter} === "" ? [...${value}] : ${value}.split(${delimiter}))`,
  }),
  extractor('regexp_extract', 'The first match, or a group of it. It is empty if there is none.', '1'),
  extractor('regexp_extract_all', 'Every match, or a group of each.', '[1, 22]'),
  formatter(
    'printf',
    'Values set into a template with fields such as `%-8s` and `%,d`.',
    "printf('%s: %.2f', 'tea', 2.5)",
  ),
  formatter(
    'format',
    'Values set into a template with fields such as `{}` and `{0:>8}`.',
    "format('{}: {:.2f}', 'tea', 2.5)",
  ),
];
