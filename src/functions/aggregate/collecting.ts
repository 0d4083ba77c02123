import { type Code, js } from '../../../codegen/code/code.js';
import { appendValues } from '../../runtime/aggregate/quantile.js';
import { QueryError } from '../../runtime/errors.js';
import { isNested, LARGE_UTF8, listType, UTF8 } from '../../types/sql-type.js';
import { type Accumulator, type AggregateFunction, aggregate } from '../definition.js';
import { type Accepts, anything, integer, signature, text } from '../signature.js';

/** The first argument of each row, in order, or `null` before the first row. */
export const valueList: Accumulator = {
  key: 'list',
  slots: [{ name: 'values', kind: 'any', start: js`null` }],
  update: ([values], [value]) => js`if (${values} === null) ${values} = [${value}]; else ${values}.push(${value});`,
  merge: ([values], [other]) => js`${values} = ${appendValues}(${values}, ${other});`,
};

const arrayAgg = aggregate({
  name: 'array_agg',
  summary: 'A list of the values, NULLs included.',
  example: { sql: 'SELECT array_agg(x ORDER BY x) FROM (VALUES (2), (1)) AS t(x)', result: '[1, 2]' },
  parameters: ['expression'],
  nulls: 'handled',
  ordered: true,
  resolve: signature({ args: [anything], returns: ([type]) => listType(type) }),
  compile: () => ({
    accumulators: [valueList],
    finish: ([[values]]) => ({ code: js`${values}.slice()`, isNull: js`(${values} === null)` }),
  }),
});

const printable: Accepts = (type) => text(type) ?? (isNested(type) ? undefined : UTF8);

/** Each row's delimiter goes before its value. The first row's is kept for a merge, where that row is no longer first. */
function append([joined, first]: readonly Code[], [value, delimiter]: readonly Code[]): Code {
  return js`if (${value} !== null) {
if (${joined} === null) { ${joined} = ${value}; ${first} = ${delimiter}; }
else ${joined} += (${delimiter} ?? "") + ${value};
}`;
}

const joinedText: Accumulator = {
  key: 'joined',
  slots: [
    { name: 'joined', kind: 'any', start: js`null` },
    { name: 'delimiter', kind: 'any', start: js`null` },
  ],
  update: append,
  merge: append,
};

const stringAgg = aggregate({
  name: 'string_agg',
  summary: 'The strings that are not NULL, joined with a delimiter.',
  example: { sql: "SELECT string_agg(x, ', ' ORDER BY x) FROM (VALUES ('b'), ('a')) AS t(x)", result: 'a, b' },
  parameters: ['expression', 'delimiter'],
  nulls: 'handled',
  ordered: true,
  resolve: signature({ args: [printable, text], returns: LARGE_UTF8 }),
  compile: () => ({ accumulators: [joinedText], finish: ([[joined]]) => ({ code: joined, isNull: 'value' }) }),
});

function endValue(end: 'first' | 'last', result: string): AggregateFunction {
  const take = ([kept, seen]: readonly Code[], value: Code, isRow: Code): Code =>
    js`if (${end === 'first' ? js`${seen} === 0 && ${isRow}` : isRow}) { ${kept} = ${value}; ${seen} = 1; }`;
  const accumulator: Accumulator = {
    key: end,
    slots: [
      { name: end, kind: 'any', start: js`null` },
      { name: 'seen', kind: 'int32', start: js`0` },
    ],
    update: (state, [value]) => take(state, value, js`true`),
    merge: (state, [value, seen]) => take(state, value, js`${seen} === 1`),
  };
  return aggregate({
    name: `${end}_value`,
    summary: `The value of the ${end} row, in the order that the call gives.`,
    example: { sql: `SELECT ${end}_value(x ORDER BY y) FROM (VALUES ('a', 2), ('b', 1)) AS t(x, y)`, result },
    parameters: ['expression'],
    nulls: 'handled',
    ordered: true,
    resolve: signature({ args: [anything], returns: ([type]) => type }),
    compile: ({ args: [{ range }] }) => ({
      accumulators: [accumulator],
      finish: ([[kept]]) => ({ code: kept, isNull: 'value', range }),
    }),
  });
}

/** Keeps at least the first `place` values, or the last ones if it is negative. */
function boundedList(place: number): Accumulator {
  const trim = (values: Code): Code =>
    js`if (${values}?.length > ${2 * Math.abs(place)}) ${values} = ${values}.slice(${place > 0 ? js`0, ${place}` : place});`;
  return {
    key: `list to ${place}`,
    slots: valueList.slots,
    update: (state, args) => js`${valueList.update(state, args)}\n${trim(state[0])}`,
    merge: (state, other) => js`${valueList.merge(state, other)}\n${trim(state[0])}`,
  };
}

const nthValue = aggregate({
  name: 'nth_value',
  summary: 'The value of the nth row, counting from 1, or from the end if n is negative.',
  example: { sql: 'SELECT nth_value(x, 2 ORDER BY x) FROM (VALUES (30), (10), (20)) AS t(x)', result: '20' },
  parameters: ['expression', 'n'],
  nulls: 'handled',
  ordered: true,
  resolve(args) {
    const resolution = signature({ args: [anything, integer], returns: ([type]) => type })(args);
    if (!resolution) return undefined;
    if (!args[1].constant)
      throw new QueryError('PLAN', 'The position of nth_value must be a literal integer other than 0');
    return { ...resolution, detail: Number(args[1].constant) };
  },
  compile({ args: [{ range }], detail }) {
    const place = detail as number;
    return {
      accumulators: [boundedList(place)],
      finish: ([[values]]) => ({
        code: js`(${values}?.at(${place > 0 ? place - 1 : place}) ?? null)`,
        isNull: 'value',
        range,
      }),
    };
  },
});

export const collectingAggregates: readonly AggregateFunction[] = [
  arrayAgg,
  stringAgg,
  endValue('first', 'b'),
  endValue('last', 'a'),
  nthValue,
];
