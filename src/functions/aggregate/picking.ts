// Aggregates that pick one of their rows. Among rows that tie, the first wins.

import { type Code, js } from '../../../codegen/code/code.js';
import { comparisonCode, orderCode } from '../../../codegen/values/comparison.js';
import { isSafe } from '../../../codegen/values/range.js';
import { representationOf } from '../../../codegen/values/representation.js';
import { addToTally, mergeTallies, mostFrequent } from '../../runtime/aggregate/mode.js';
import { INT64 } from '../../types/sql-type.js';
import { type AggregateCall, type AggregateFunction, aggregate, type StateSlot } from '../definition.js';
import { anything, signature, truth } from '../signature.js';
import { rowCounter } from './basic.js';

const ROWS = "FROM (VALUES ('a', 2), ('b', 1), ('b', NULL)) AS t(x, y)";
const resolveOne = signature({ args: [anything], returns: ([type]) => type });

function slotFor({ type, range }: AggregateCall['args'][number]): StateSlot {
  const representation = representationOf(type);
  const isNumber = representation === 'float' || (representation === 'exact' && isSafe(range));
  return { name: 'picked', kind: isNumber ? 'float64' : 'any', start: isNumber ? js`0` : js`null` };
}

/** Keeps the arguments of the first row, and then those of each row whose second argument wins by `operator`. */
function picking(operator?: '<' | '>'): AggregateFunction['compile'] {
  return ({ args }) => {
    const beats = (value: Code, best: Code): Code => {
      const { type } = args[1];
      // Within a list, as in a sort, NULL is the largest value.
      if (representationOf(type) === 'object')
        return js`${orderCode(type, value, best, 1)} * ${operator === '<' ? -1 : 1} > 0`;
      return comparisonCode(operator as '<' | '>', type, { code: value }, { code: best });
    };
    const update = ([seen, kept, best]: readonly Code[], [value, key]: readonly Code[]): Code =>
      operator
        ? js`if (${seen} === 0 || ${beats(key, best)}) { ${seen} = 1; ${kept} = ${value}; ${best} = ${key}; }`
        : js`if (${seen} === 0) { ${seen} = 1; ${kept} = ${value}; }`;
    return {
      accumulators: [
        {
          key: `pick ${operator}`,
          slots: [{ name: 'seen', kind: 'int32', start: js`0` }, ...args.map(slotFor)],
          update,
          merge: (state, [seen, ...other]) => js`if (${seen} === 1) { ${update(state, other)} }`,
        },
      ],
      finish: ([[seen, kept]]) => ({ code: kept, isNull: js`(${seen} === 0)`, range: args[0].range }),
    };
  };
}

function argExtreme(end: 'max' | 'min'): AggregateFunction {
  return aggregate({
    name: `arg_${end}`,
    aliases: [`${end}_by`, `arg${end}`],
    summary: `The value of the first row with the ${end === 'max' ? 'greatest' : 'least'} key, among rows where neither is NULL.`,
    example: { sql: `SELECT arg_${end}(x, y) ${ROWS}`, result: end === 'max' ? 'a' : 'b' },
    parameters: ['expression', 'key'],
    ordered: true,
    resolve: signature({ args: [anything, anything], returns: ([type]) => type }),
    compile: picking(end === 'max' ? '>' : '<'),
  });
}

export const mode = aggregate({
  name: 'mode',
  summary: 'The most frequent value, or the first of several.',
  example: { sql: `SELECT mode(x) ${ROWS}`, result: 'b' },
  parameters: ['expression'],
  ordered: true,
  resolve: resolveOne,
  compile: ({ args: [{ range }] }) => ({
    accumulators: [
      {
        key: 'tally',
        slots: [{ name: 'tally', kind: 'any', start: js`null` }],
        update: ([tally], [value]) => js`${tally} = ${addToTally}(${tally}, ${value}, 1);`,
        merge: ([tally], [other]) => js`${tally} = ${mergeTallies}(${tally}, ${other});`,
      },
    ],
    finish: ([[tally]]) => ({ code: js`${mostFrequent}(${tally})`, isNull: js`(${tally} === null)`, range }),
  }),
});

export const pickingAggregates: readonly AggregateFunction[] = [
  argExtreme('max'),
  argExtreme('min'),
  aggregate({
    name: 'any_value',
    summary: 'The first value that is not NULL.',
    example: { sql: `SELECT any_value(y) ${ROWS}`, result: '2' },
    parameters: ['expression'],
    ordered: true,
    resolve: resolveOne,
    compile: picking(),
  }),
  mode,
];

export const countIf = aggregate({
  name: 'count_if',
  aliases: ['countif'],
  summary: 'The number of true values. Like a sum, it is NULL if there are no values.',
  example: { sql: `SELECT count_if(y > 1) ${ROWS}`, result: '1' },
  parameters: ['condition'],
  resolve: signature({ args: [truth], returns: INT64 }),
  compile: ({ maxRows }) => ({
    accumulators: [
      { ...rowCounter, key: 'trues', countsRows: false, update: ([count], [value]) => js`${count} += +${value};` },
      rowCounter,
    ],
    finish: ([[count], [rows]]) => ({
      code: count,
      isNull: js`(${rows} === 0)`,
      range: { min: 0, max: Math.min(maxRows, Number.MAX_SAFE_INTEGER) },
    }),
  }),
});
