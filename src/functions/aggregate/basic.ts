import { type Code, js } from '../../../codegen/code/code.js';
import { comparisonCode, orderCode } from '../../../codegen/values/comparison.js';
import { type Bounded, exactConstant, exactProduct } from '../../../codegen/values/exact.js';
import { isInt32, isSafe, rangeOfType } from '../../../codegen/values/range.js';
import { representationOf } from '../../../codegen/values/representation.js';
import { divideExact, wrapInt64, wrapUint64 } from '../../runtime/exact.js';
import {
  type DecimalType,
  decimalType,
  FLOAT64,
  INT64,
  type SqlType,
  UINT64,
  withoutDictionary,
} from '../../types/sql-type.js';
import type { Argument } from '../definition.js';
import { type Accumulator, type AggregateCall, type AggregateCode, aggregate, type Resolution } from '../definition.js';
import type { Family } from '../family.js';
import { checkedWidth } from '../scalar/exact-arithmetic.js';
import { totalOf } from './totals.js';

const MOST_DIGITS = { 32: 9, 64: 18, 128: 38, 256: 76 };

/** Counts the rows that reach it. */
export const rowCounter: Accumulator = {
  key: 'count',
  countsRows: true,
  slots: [{ name: 'count', kind: 'float64', start: js`0` }],
  update: ([count]) => js`${count}++;`,
  merge: ([count], [other]) => js`${count} += ${other};`,
};

/** Totals are exact while they grow, so only the last is judged, and the order of the rows cannot matter. */
function fitted({ code, range }: Bounded, type: SqlType): Bounded {
  if (type.kind === 'decimal' || type.kind === 'duration') return checkedWidth({ code, range }, type, 'sum');
  if (type.kind === 'float' || isSafe(range)) return { code, range };
  const wrap = type.kind === 'int' && !type.signed ? wrapUint64 : wrapInt64;
  return { code: js`${wrap}(${code})`, range: rangeOfType(type) };
}

function widened({ bits, precision, scale }: DecimalType, digits: number, places: number): DecimalType {
  return decimalType(
    Math.min(MOST_DIGITS[bits], precision + digits),
    Math.min(MOST_DIGITS[bits], scale + places),
    bits,
  );
}

function resolveOne(args: readonly Argument[], choose: (type: SqlType) => SqlType | undefined): Resolution | undefined {
  const type = args.length === 1 ? withoutDictionary(args[0].type) : undefined;
  const returns = type && choose(type);
  if (!type || !returns) return undefined;
  return { args: [type.kind === 'float' || type.kind === 'null' ? FLOAT64 : type], returns };
}

const count = aggregate({
  name: 'count',
  summary: 'The number of rows, or of those in which no argument is NULL.',
  example: { sql: 'SELECT count(x) FROM (VALUES (1), (NULL), (3)) AS t(x)', result: '2' },
  spark: (call) => call.over('count'),
  parameters: ['expression...'],
  whenEmpty: 0,
  resolve: (args) => ({ args: args.map(({ type }) => type), returns: INT64 }),
  compile: ({ maxRows }) => ({
    accumulators: [rowCounter],
    finish: ([[rows]]) => ({ code: rows, range: { min: 0, max: Math.min(maxRows, Number.MAX_SAFE_INTEGER) } }),
  }),
});

const sum = aggregate({
  name: 'sum',
  summary: 'The total of the values. Integers wrap at 64 bits; decimals and durations that overflow are an error.',
  example: { sql: 'SELECT sum(x) FROM (VALUES (1), (NULL), (3)) AS t(x)', result: '4' },
  spark: (call) => call.sum(),
  parameters: ['expression'],
  resolve: (args) =>
    resolveOne(args, (type) => {
      if (type.kind === 'int') return type.signed ? INT64 : UINT64;
      if (type.kind === 'decimal') return widened(type, 10, 0);
      if (type.kind === 'duration') return type;
      return type.kind === 'float' || type.kind === 'null' ? FLOAT64 : undefined;
    }),
  compile(call) {
    const total = totalOf(call);
    return {
      accumulators: call.neverEmpty ? [total.accumulator] : [total.accumulator, rowCounter],
      takesWords: total.takesWords,
      finish: ([state, rows]) => ({
        ...fitted(total.read(state), call.returns),
        isNull: rows && js`(${rows[0]} === 0)`,
      }),
    };
  },
});

const avg = aggregate({
  name: 'avg',
  aliases: ['mean'],
  summary: 'The mean of the values. That of decimals has four more places.',
  example: { sql: 'SELECT avg(x) FROM (VALUES (1), (NULL), (2)) AS t(x)', result: '1.5' },
  spark: (call) => call.mean(),
  parameters: ['expression'],
  resolve: (args) =>
    resolveOne(args, (type) => {
      if (type.kind === 'decimal') return widened(type, 4, 4);
      if (type.kind === 'duration') return type;
      return type.kind === 'int' || type.kind === 'float' || type.kind === 'null' ? FLOAT64 : undefined;
    }),
  compile(call) {
    const total = totalOf(call);
    const [{ type, range }] = call.args;
    const places = type.kind === 'decimal' && call.returns.kind === 'decimal' ? call.returns.scale - type.scale : 0;
    const factor = exactConstant(10 ** places);
    return {
      accumulators: [total.accumulator, rowCounter],
      takesWords: total.takesWords,
      finish([state, [rows]]) {
        const isNull = call.neverEmpty ? undefined : js`(${rows} === 0)`;
        const sum = total.read(state);
        if (call.returns.kind === 'float') return { code: js`(Number(${sum.code}) / ${rows})`, isNull };
        const bounds = exactProduct({ code: sum.code, range }, factor).range;
        const mean = { code: js`${divideExact}(${exactProduct(sum, factor).code}, ${rows})`, range: bounds };
        return { ...(call.returns.kind === 'decimal' ? checkedWidth(mean, call.returns, 'avg') : mean), isNull };
      },
    };
  },
});

/** Keeps the value that wins against all others by `operator`. */
function extreme(operator: '<' | '>', { args: [{ type, range }], neverEmpty }: AggregateCall): AggregateCode {
  const representation = representationOf(type);
  // Within a list, as in a sort, NULL is the largest value.
  const beats = (value: Code, best: Code): Code =>
    representation === 'object'
      ? js`(${orderCode(type, value, best, 1)} ${operator === '<' ? js`<` : js`>`} 0)`
      : comparisonCode(operator, type, { code: value }, { code: best });
  const isExact = representation === 'exact' && isSafe(range);
  if (!isExact && representation !== 'float') {
    const update = ([best]: readonly Code[], [value]: readonly Code[]): Code =>
      js`if (${best} === null || ${beats(value, best)}) ${best} = ${value};`;
    const accumulator: Accumulator = {
      key: operator,
      slots: [{ name: 'best', kind: 'any', start: js`null` }],
      update,
      merge: (state, other) => js`if (${other[0]} !== null) { ${update(state, other)} }`,
    };
    return {
      accumulators: [accumulator],
      finish: ([[best]]) => ({ code: best, range, isNull: neverEmpty ? undefined : 'value' }),
    };
  }

  // Every value ties with the start or beats it. NaN is the largest float.
  const start = isExact ? (operator === '<' ? range.max : range.min) : operator === '<' ? NaN : -Infinity;
  const update = ([best]: readonly Code[], [value]: readonly Code[]): Code =>
    js`if (${beats(value, best)}) ${best} = ${value};`;
  const kind = isExact && isInt32(range) ? 'int32' : 'float64';
  const accumulator: Accumulator = {
    key: operator,
    slots: [{ name: 'best', kind, start: js`${start}` }],
    update,
    merge: update,
  };
  return {
    accumulators: neverEmpty ? [accumulator] : [accumulator, rowCounter],
    finish: ([[best], rows]) => ({ code: best, range, isNull: rows && js`(${rows[0]} === 0)` }),
  };
}

function resolveExtreme(args: readonly Argument[]): Resolution | undefined {
  if (args.length !== 1) return undefined;
  const type = withoutDictionary(args[0].type);
  return { args: [type], returns: type };
}

const min = aggregate({
  name: 'min',
  summary: 'The least value.',
  example: { sql: "SELECT min(x) FROM (VALUES ('b'), ('a')) AS t(x)", result: 'a' },
  spark: 'min',
  parameters: ['expression'],
  ignoresDuplicates: true,
  resolve: resolveExtreme,
  extreme: '<',
  compile: (call) => extreme('<', call),
});

const max = aggregate({
  name: 'max',
  summary: 'The greatest value.',
  example: { sql: "SELECT max(x) FROM (VALUES ('b'), ('a')) AS t(x)", result: 'b' },
  spark: 'max',
  parameters: ['expression'],
  ignoresDuplicates: true,
  resolve: resolveExtreme,
  extreme: '>',
  compile: (call) => extreme('>', call),
});

export const basicAggregates: Family = { title: 'Basic aggregates', functions: [count, sum, avg, min, max] };
