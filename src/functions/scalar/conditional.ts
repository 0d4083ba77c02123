import { type Code, type Helper, join, js } from '../../../codegen/code/code.js';
import { comparisonCode } from '../../../codegen/values/comparison.js';
import type { Operand } from '../../../codegen/values/operand.js';
import { type Range, spanning } from '../../../codegen/values/range.js';
import { representationOf } from '../../../codegen/values/representation.js';
import { largerExact, largerValue, smallerExact, smallerValue } from '../../runtime/scalar/extremes.js';
import { commonType, comparisonType } from '../../types/coercion.js';
import { type SqlType, UTF8 } from '../../types/sql-type.js';
import { type Argument, type Resolution, type ScalarFunction, scalar } from '../definition.js';

const allAs = (args: readonly Argument[], type: SqlType | undefined): Resolution | undefined =>
  type && { args: args.map(() => type), returns: type };

function resolveCommon(args: readonly Argument[]): Resolution | undefined {
  return args.length === 0 ? undefined : allAs(args, commonType(args.map(({ type }) => type)));
}

const rangeOfAny = (args: readonly Operand[]): Range => args.map(({ range }) => range).reduce(spanning);

const firstPresent: ScalarFunction['compile'] = (values, { args }) => ({
  code: js`(${join(values, js` ?? `)})`,
  range: rangeOfAny(args),
});

/** A balanced tree of calls, so that a long list does not nest deeply. */
function tournament(pick: Helper, values: readonly Code[]): Code {
  if (values.length === 1) return values[0];
  const half = values.length >> 1;
  return js`${pick}(${tournament(pick, values.slice(0, half))}, ${tournament(pick, values.slice(half))})`;
}

function extreme(exact: Helper, general: Helper): Omit<ScalarFunction, 'kind' | 'name' | 'summary'> {
  return {
    parameters: ['expression1', 'expression_n...'],
    nulls: 'handled',
    infallible: true,
    resolve: resolveCommon,
    compile: (values, { args, returns }) => ({
      code: tournament(representationOf(returns) === 'exact' ? exact : general, values),
      range: rangeOfAny(args),
    }),
  };
}

export const conditionalFunctions: readonly ScalarFunction[] = [
  scalar({
    name: 'coalesce',
    summary: 'The first argument that is not NULL. Later ones are not evaluated.',
    example: { sql: 'coalesce(NULL, 2, 3)', result: '2' },
    parameters: ['expression1', 'expression_n...'],
    nulls: 'handled',
    infallible: true,
    resolve: resolveCommon,
    compile: firstPresent,
  }),
  scalar({
    name: 'greatest',
    summary: 'The largest argument, leaving out NULLs.',
    example: { sql: 'greatest(1, NULL, 3)', result: '3' },
    spark: 'greatest($*, NULL)',
    ...extreme(largerExact, largerValue),
  }),
  scalar({
    name: 'least',
    summary: 'The smallest argument, leaving out NULLs.',
    example: { sql: "least('pear', 'fig')", result: 'fig' },
    spark: 'least($*, NULL)',
    ...extreme(smallerExact, smallerValue),
  }),
  scalar({
    name: 'nullif',
    summary: 'NULL if the arguments are equal, and otherwise the first.',
    example: { sql: 'nullif(0, 0) IS NULL', result: 'true' },
    spark: 'IF($1 = $2, NULL, $1)',
    parameters: ['expression1', 'expression2'],
    nulls: 'handled',
    infallible: true,
    resolve(args) {
      const type = args.length === 2 ? comparisonType(args[0].type, args[1].type) : undefined;
      return allAs(args, type?.kind === 'null' ? UTF8 : type);
    },
    compile(_, { args: [a, b], returns }) {
      const equal = comparisonCode('=', returns, a, b);
      return { code: js`(${a.code} !== null && ${b.code} !== null && ${equal} ? null : ${a.code})`, range: a.range };
    },
  }),
  scalar({
    name: 'nvl',
    aliases: ['ifnull'],
    summary: 'The first argument, or the second if the first is NULL.',
    example: { sql: "nvl(NULL, 'none')", result: 'none' },
    parameters: ['expression1', 'expression2'],
    nulls: 'handled',
    infallible: true,
    resolve: (args) => (args.length === 2 ? resolveCommon(args) : undefined),
    compile: firstPresent,
  }),
  scalar({
    name: 'nvl2',
    summary: 'The second argument if the first is not NULL, and otherwise the third.',
    example: { sql: "nvl2(NULL, 'some', 'none')", result: 'none' },
    parameters: ['expression1', 'expression2', 'expression3'],
    nulls: 'handled',
    infallible: true,
    resolve(args) {
      const results = args.length === 3 ? resolveCommon(args.slice(1)) : undefined;
      return results && { ...results, args: [args[0].type, ...results.args] };
    },
    compile: ([test, present, absent], { args }) => ({
      code: js`(${test} === null ? ${absent} : ${present})`,
      range: rangeOfAny(args.slice(1)),
    }),
  }),
];
