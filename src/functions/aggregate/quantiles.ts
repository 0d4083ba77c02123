import { type Code, js } from '../../../codegen/code/code.js';
import { roundedTo } from '../../../codegen/values/cast-number.js';
import { isSafe } from '../../../codegen/values/range.js';
import { representationOf } from '../../../codegen/values/representation.js';
import { addToDigest, digestQuantile, mergeDigests } from '../../runtime/aggregate/digest.js';
import { addToSketch, mergeSketches, sketchEstimate } from '../../runtime/aggregate/distinct-sketch.js';
import { currentOfRank, currentQuantile, quantileSize } from '../../runtime/aggregate/moving-quantile.js';
import {
  appendNumbers,
  checkedFraction,
  discreteRank,
  exactMidpoint,
  grownBuffer,
  interpolate,
  numberOfRank,
  quantileOf,
  wideMedian,
} from '../../runtime/aggregate/quantile.js';
import { compareValues } from '../../runtime/compare.js';
import { QueryError } from '../../runtime/errors.js';
import { FLOAT64, isNumeric, type SqlType, UINT64 } from '../../types/sql-type.js';
import {
  type Accumulator,
  type AggregateCall,
  type AggregateCode,
  type AggregateFunction,
  type Argument,
  aggregate,
  type Resolution,
} from '../definition.js';
import { type Accepts, anything, double, signature } from '../signature.js';
import { valueList } from './collecting.js';

/** An aggregate that is a quantile of its first argument. A window finds it by rank, without the accumulators. */
export interface QuantileCode extends AggregateCode {
  /** The result, from a `MovingQuantile` that is not empty. */
  readMoving(moving: Code): Code;
}

const DEFAULT_CENTROIDS = 100;
const MOST_CENTROIDS = 100_000;

const float: Accepts = (type) => (type.kind === 'float' ? type : double(type));
/** Left as it is, so that it stays a literal. */
const literalNumber: Accepts = (type) => (isNumeric(type) || type.kind === 'null' ? type : undefined);
const literalCount: Accepts = (type) => (type.kind === 'int' ? type : undefined);

function numberOf({ type, constant }: Pick<Argument, 'type' | 'constant'>): number {
  if (constant === undefined || constant === null) return Number.NaN;
  return Number(constant) / 10 ** (type.kind === 'decimal' ? type.scale : 0);
}

/** The arguments are `leading`, the percentile and, if the function is approximate, perhaps a number of centroids. */
function resolvePercentile(name: string, leading: readonly Accepts[], optional: readonly Accepts[]) {
  const resolve = signature({ args: [...leading, literalNumber], optional, returns: ([type]) => type });
  return (args: readonly Argument[]): Resolution | undefined => {
    const resolution = resolve(args);
    if (!resolution) return undefined;
    const percentile = args[leading.length];
    // A parameter is checked when it has a value. Constants that hold none are not worth a second way.
    const isLate = percentile.fixed && percentile.name !== 'lit';
    const [fraction, centroids = DEFAULT_CENTROIDS] = args
      .slice(leading.length)
      .map((arg) => (isLate && arg === percentile ? 0 : numberOf(arg)));
    if (!(fraction >= 0 && fraction <= 1))
      throw new QueryError('PLAN', `The percentile of ${name} must be a literal or a parameter from 0 to 1`);
    if (!(centroids >= 1))
      throw new QueryError('PLAN', `The number of centroids of ${name} must be a positive literal`);
    return isLate ? { ...resolution, args: resolution.args.with(leading.length, FLOAT64) } : resolution;
  };
}

/** The code for the percentile at `position`. One that is not a literal is kept in a state of its own, for `finish`. */
function withFraction(
  position: number,
  call: AggregateCall,
  build: (fraction: number | Code) => AggregateCode,
): AggregateCode {
  const isDescending = (call.detail as { descending?: boolean } | undefined)?.descending === true;
  const known = numberOf(call.args[position]);
  if (known >= 0 && known <= 1) return build(isDescending ? 1 - known : known);
  const kept: Accumulator = {
    key: 'percentile',
    slots: [{ name: 'percentile', kind: 'float64', start: js`0` }],
    update: ([fraction], args) => js`${fraction} = ${checkedFraction}(${args[position]});`,
    merge: ([fraction], [other]) => js`${fraction} ||= ${other};`,
  };
  const { accumulators } = build(0);
  return {
    accumulators: [...accumulators, kept],
    finish(states) {
      const [fraction] = states[accumulators.length];
      return build(isDescending ? js`(1 - ${fraction})` : fraction).finish(states);
    },
  };
}

function rounded(type: SqlType, code: Code): Code {
  return type.kind === 'float' ? roundedTo(type, code) : code;
}

const numberList: Accumulator = {
  key: 'numbers',
  slots: [
    { name: 'numbers', kind: 'any', start: js`null` },
    { name: 'count', kind: 'int32', start: js`0` },
  ],
  update: ([numbers, count], [value]) =>
    js`if (${count} === 0 || ${count} === ${numbers}.length) ${numbers} = ${grownBuffer}(${numbers}, ${count}, 0);
${numbers}[${count}++] = ${value};`,
  merge: ([numbers, count], [more, added]) =>
    js`if (${added} > 0) { ${numbers} = ${appendNumbers}(${numbers}, ${count}, ${more}, ${added}); ${count} += ${added}; }`,
};

function exactQuantile(fraction: number | Code, { args: [{ range }], returns }: AggregateCall): QuantileCode {
  const combine = returns.kind === 'float' || returns.kind === 'null' ? interpolate : exactMidpoint;
  const isWide = combine === exactMidpoint && !isSafe(range);
  return {
    accumulators: [isWide ? valueList : numberList],
    finish: ([[values, count]]) => ({
      code: isWide
        ? js`${wideMedian}(${values})`
        : rounded(returns, js`${quantileOf}(${values}, ${count}, ${fraction}, ${combine})`),
      isNull: js`(${values} === null)`,
    }),
    readMoving: (moving) => rounded(returns, js`${currentQuantile}(${moving}, ${fraction}, ${combine})`),
  };
}

function discreteQuantile(fraction: number | Code, { args: [{ type, range }], detail }: AggregateCall): QuantileCode {
  const representation = representationOf(type);
  const isNumber = representation === 'float' || (representation === 'exact' && isSafe(range));
  const descending = (detail as { descending?: boolean } | undefined)?.descending === true;
  const rank = (count: Code): Code => js`${discreteRank}(${count}, ${fraction}, ${descending})`;
  const code: AggregateCode = {
    accumulators: [isNumber ? numberList : valueList],
    finish: ([[values, count]]) => ({
      code: isNumber
        ? js`${numberOfRank}(${values}, ${count}, ${rank(count)})`
        : js`${values}.toSorted(${compareValues})[${rank(js`${values}.length`)}]`,
      isNull: js`(${values} === null)`,
      range,
    }),
  };
  const readMoving = (moving: Code): Code => js`${currentOfRank}(${moving}, ${rank(js`${quantileSize}(${moving})`)})`;
  return { ...code, readMoving };
}

function digested(fraction: number | Code, call: AggregateCall, isWeighted: boolean): AggregateCode {
  const centroids = call.args[isWeighted ? 3 : 2];
  const size = Math.min(Math.max(centroids ? numberOf(centroids) : 0, DEFAULT_CENTROIDS), MOST_CENTROIDS);
  const code: AggregateCode = {
    accumulators: [
      {
        key: `digest of ${size} ${isWeighted}`,
        slots: [{ name: 'digest', kind: 'any', start: js`null` }],
        update: ([digest], [value, weight]) =>
          js`${digest} = ${addToDigest}(${digest}, ${value}, ${isWeighted ? weight : 1}, ${size});`,
        merge: ([digest], [other]) => js`${digest} = ${mergeDigests}(${digest}, ${other}, ${size});`,
      },
    ],
    finish: ([[digest]]) => ({
      code: rounded(call.returns, js`${digestQuantile}(${digest}, ${fraction})`),
      isNull: js`(${digest} === null)`,
    }),
  };
  return isWeighted ? code : { ...exactQuantile(fraction, call), ...code };
}

const FOUR_ROWS = 'FROM (VALUES (1), (2), (3), (10)) AS t(x)';

export const exactQuantiles: readonly AggregateFunction[] = [
  aggregate({
    name: 'median',
    keepsValues: true,
    summary: 'The middle value, or the mean of the two middle ones.',
    example: { sql: `SELECT median(x) ${FOUR_ROWS}`, result: '2.5' },
    parameters: ['expression'],
    resolve: signature({
      args: [(type) => (type.kind === 'decimal' || type.kind === 'duration' ? type : float(type))],
      returns: ([type]) => type,
    }),
    compile: (call) => exactQuantile(0.5, call),
  }),
  aggregate({
    name: 'percentile_cont',
    keepsValues: true,
    aliases: ['quantile_cont'],
    summary: 'The value at a fraction of the way through the sorted values, interpolated between its neighbours.',
    example: { sql: `SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY x) ${FOUR_ROWS}`, result: '1.75' },
    parameters: ['expression', 'percentile'],
    withinGroup: true,
    resolve: resolvePercentile('percentile_cont', [float], []),
    compile: (call) => withFraction(1, call, (fraction) => exactQuantile(fraction, call)),
  }),
];

export const percentileDisc = aggregate({
  name: 'percentile_disc',
  keepsValues: true,
  aliases: ['quantile_disc'],
  summary: 'The first of the sorted values by which a fraction of them is reached. They may be of any type.',
  example: { sql: `SELECT percentile_disc(0.5) WITHIN GROUP (ORDER BY x) ${FOUR_ROWS}`, result: '2' },
  parameters: ['expression', 'percentile'],
  withinGroup: true,
  resolve: resolvePercentile('percentile_disc', [anything], []),
  // One minus the fraction would not be exact, so the ranks are counted from the end instead.
  compile: (call) => withFraction(1, { ...call, detail: undefined }, (fraction) => discreteQuantile(fraction, call)),
});

/** A digest depends on the order of its rows. Saying so keeps its estimate the same for any number of threads. */
export const approximateAggregates: readonly AggregateFunction[] = [
  aggregate({
    name: 'approx_distinct',
    summary:
      'The number of distinct values: exact up to 1,024, and beyond that a HyperLogLog estimate with a standard error of 0.8%.',
    example: { sql: "SELECT approx_distinct(x) FROM (VALUES ('a'), ('b'), ('a')) AS t(x)", result: '2' },
    parameters: ['expression'],
    whenEmpty: 0,
    ignoresDuplicates: true,
    resolve: signature({ args: [anything], returns: UINT64 }),
    compile: () => ({
      accumulators: [
        {
          key: 'distinct sketch',
          slots: [{ name: 'sketch', kind: 'any', start: js`null` }],
          update: ([sketch], [value]) => js`${sketch} = ${addToSketch}(${sketch}, ${value});`,
          merge: ([sketch], [other]) => js`${sketch} = ${mergeSketches}(${sketch}, ${other});`,
        },
      ],
      finish: ([[sketch]]) => ({ code: js`${sketchEstimate}(${sketch})`, range: { min: 0, max: 2 ** 48 } }),
    }),
  }),
  aggregate({
    name: 'approx_median',
    summary: 'The median: exact up to 2,000 values, and beyond that estimated with a t-digest.',
    example: { sql: `SELECT approx_median(x) ${FOUR_ROWS}`, result: '2.5' },
    parameters: ['expression'],
    ordered: true,
    resolve: signature({ args: [(type) => (type.kind === 'null' ? type : float(type))], returns: ([type]) => type }),
    compile: (call) => digested(0.5, call, false),
  }),
  aggregate({
    name: 'approx_percentile_cont',
    summary: '`percentile_cont`, estimated with a t-digest. More centroids than the default 100 make it more accurate.',
    example: { sql: `SELECT approx_percentile_cont(0.25) WITHIN GROUP (ORDER BY x) ${FOUR_ROWS}`, result: '1.75' },
    parameters: ['expression', 'percentile', 'centroids?'],
    withinGroup: true,
    ordered: true,
    resolve: resolvePercentile('approx_percentile_cont', [float], [literalCount]),
    compile: (call) => withFraction(1, call, (fraction) => digested(fraction, call, false)),
  }),
  aggregate({
    name: 'approx_percentile_cont_with_weight',
    summary: '`approx_percentile_cont` of values that each have a weight.',
    example: {
      sql: `SELECT approx_percentile_cont_with_weight(x, 0.9) WITHIN GROUP (ORDER BY x) ${FOUR_ROWS}`,
      result: '10.0',
    },
    parameters: ['expression', 'weight', 'percentile', 'centroids?'],
    withinGroup: true,
    ordered: true,
    resolve: resolvePercentile('approx_percentile_cont_with_weight', [float, double], [literalCount]),
    compile: (call) => withFraction(2, call, (fraction) => digested(fraction, call, true)),
  }),
];
