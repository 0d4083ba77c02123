import { type Code, js } from '../../../codegen/code/code.js';
import type { Site } from '../../../codegen/values/operand.js';
import { FLOAT64, UINT64 } from '../../types/sql-type.js';
import { type Accumulator, type AggregateFunction, aggregate, type StateSlot } from '../definition.js';
import { double, signature } from '../signature.js';

// Sums of squared deviations from a running mean (Welford, 1962), merged as in Chan, Golub and LeVeque (1979).
// Sums of plain squares would cancel when the values lie close together.

const numberSlots = (...names: string[]): StateSlot[] => names.map((name) => ({ name, kind: 'float64', start: js`0` }));

function moments(site: Site): Accumulator {
  const [gap, share] = [site.freshName('gap'), site.freshName('share')];
  return {
    key: 'moments',
    slots: numberSlots('count', 'mean', 'squares'),
    update: ([count, mean, squares], [value]) => js`{
const ${gap} = ${value} - ${mean};
${mean} += ${gap} / ++${count};
${squares} += ${gap} * (${value} - ${mean});
}`,
    merge: ([count, mean, squares], [otherCount, otherMean, otherSquares]) => js`if (${otherCount} > 0) {
const ${gap} = ${otherMean} - ${mean}, ${share} = ${otherCount} / (${count} + ${otherCount});
${squares} += ${otherSquares} + ${count} * ${share} * ${gap} * ${gap};
${mean} += ${gap} * ${share};
${count} += ${otherCount};
}`,
  };
}

/** The state of two arguments, named as in a regression of `y` on `x`. */
type Comoments = Readonly<Record<'count' | 'meanY' | 'meanX' | 'yy' | 'xx' | 'xy', Code>>;

const named = ([count, meanY, meanX, yy, xx, xy]: readonly Code[]): Comoments => ({ count, meanY, meanX, yy, xx, xy });

function comoments(site: Site): Accumulator {
  const [gapY, gapX, share] = [site.freshName('gapY'), site.freshName('gapX'), site.freshName('share')];
  return {
    key: 'comoments',
    slots: numberSlots('count', 'meanY', 'meanX', 'squaresY', 'squaresX', 'products'),
    update: ([count, meanY, meanX, yy, xx, xy], [y, x]) => js`{
const ${gapY} = ${y} - ${meanY}, ${gapX} = ${x} - ${meanX};
${meanY} += ${gapY} / ++${count};
${meanX} += ${gapX} / ${count};
${yy} += ${gapY} * (${y} - ${meanY});
${xx} += ${gapX} * (${x} - ${meanX});
${xy} += ${gapX} * (${y} - ${meanY});
}`,
    merge([count, meanY, meanX, yy, xx, xy], state) {
      const other = named(state);
      return js`if (${other.count} > 0) {
const ${gapY} = ${other.meanY} - ${meanY}, ${gapX} = ${other.meanX} - ${meanX};
const ${share} = ${other.count} / (${count} + ${other.count});
${yy} += ${other.yy} + ${count} * ${share} * ${gapY} * ${gapY};
${xx} += ${other.xx} + ${count} * ${share} * ${gapX} * ${gapX};
${xy} += ${other.xy} + ${count} * ${share} * ${gapX} * ${gapY};
${meanY} += ${gapY} * ${share};
${meanX} += ${gapX} * ${share};
${count} += ${other.count};
}`;
    },
  };
}

/** `lost` is the number of degrees of freedom that the mean takes: 1 for a sample, 0 for a population. */
function spread(
  names: readonly string[],
  measure: 'variance' | 'standard deviation',
  lost: number,
  result: string,
): AggregateFunction {
  const [name, ...aliases] = names;
  return aggregate({
    name,
    aliases,
    summary: `The ${measure} of a ${lost ? 'sample' : 'population'}.`,
    example: { sql: `SELECT ${name}(x) FROM (VALUES ${lost ? '(1), (3), (5)' : '(1), (7)'}) AS t(x)`, result },
    parameters: ['expression'],
    resolve: signature({ args: [double], returns: FLOAT64 }),
    spark: `${measure === 'variance' ? 'var' : 'stddev'}_${lost ? 'samp' : 'pop'}`,
    compile: (call) => ({
      accumulators: [moments(call)],
      finish([[count, , squares]]) {
        const variance = js`(${squares} / (${count} - ${lost}))`;
        return {
          code: measure === 'variance' ? variance : js`Math.sqrt${variance}`,
          isNull: js`(${count} <= ${lost})`,
        };
      },
    }),
  });
}

function ofPairs(
  names: readonly string[],
  summary: string,
  result: string,
  finish: (state: Comoments) => readonly [value: Code, isNull?: Code],
): AggregateFunction {
  const [name, ...aliases] = names;
  const isCount = name === 'regr_count';
  return aggregate({
    name,
    aliases,
    summary,
    example: { sql: `SELECT ${name}(y, x) FROM (VALUES (3, 1), (7, 3)) AS t(y, x)`, result },
    parameters: name.startsWith('regr_') ? ['expression_y', 'expression_x'] : ['expression1', 'expression2'],
    whenEmpty: isCount ? 0 : undefined,
    resolve: signature({ args: [double, double], returns: isCount ? UINT64 : FLOAT64 }),
    compile: (call) => ({
      accumulators: [comoments(call)],
      finish([state]) {
        const [code, isNull] = finish(named(state));
        return { code, isNull };
      },
    }),
  });
}

/** A function that is one slot of the state. */
function ofSlot(name: string, slot: keyof Comoments, summary: string, result: string): AggregateFunction {
  return ofPairs([name], summary, result, (state) => [state[slot], js`(${state.count} === 0)`]);
}

export const momentAggregates: readonly AggregateFunction[] = [
  spread(['var', 'var_sample', 'var_samp', 'variance'], 'variance', 1, '4.0'),
  spread(['var_pop', 'var_population'], 'variance', 0, '9.0'),
  spread(['stddev', 'stddev_samp'], 'standard deviation', 1, '2.0'),
  spread(['stddev_pop'], 'standard deviation', 0, '3.0'),
  ofPairs(['covar_samp', 'covar'], 'The covariance of a sample of pairs.', '4.0', ({ count, xy }) => [
    js`(${xy} / (${count} - 1))`,
    js`(${count} < 2)`,
  ]),
  ofPairs(['covar_pop'], 'The covariance of a population of pairs.', '2.0', ({ count, xy }) => [
    js`(${xy} / ${count})`,
    js`(${count} === 0)`,
  ]),
  ofPairs(
    ['corr'],
    "Pearson's coefficient of correlation. NULL if either side is constant.",
    '1.0',
    ({ count, xx, yy, xy }) => [
      js`Math.max(-1, Math.min(1, ${xy} / ${count} / Math.sqrt(${xx} / ${count}) / Math.sqrt(${yy} / ${count})))`,
      js`(${xx} === 0 || ${yy} === 0)`,
    ],
  ),
  ofPairs(['regr_count'], 'The number of pairs in which neither value is NULL.', '2', ({ count }) => [count]),
  ofPairs(['regr_slope'], 'The slope of the least-squares line.', '2.0', ({ xx, xy }) => [
    js`(${xy} / ${xx})`,
    js`(${xx} === 0)`,
  ]),
  ofPairs(['regr_intercept'], 'The y of the least-squares line where x is 0.', '1.0', ({ meanY, meanX, xx, xy }) => [
    js`(${meanY} - (${xy} / ${xx}) * ${meanX})`,
    js`(${xx} === 0)`,
  ]),
  ofPairs(['regr_r2'], 'The square of the coefficient of correlation.', '1.0', ({ xx, yy, xy }) => [
    js`((${xy} / ${xx}) * (${xy} / ${yy}))`,
    js`(${xx} === 0 || ${yy} === 0)`,
  ]),
  ofSlot('regr_avgx', 'meanX', 'The mean of x over the pairs.', '2.0'),
  ofSlot('regr_avgy', 'meanY', 'The mean of y over the pairs.', '5.0'),
  ofSlot('regr_sxx', 'xx', 'The sum of the squared deviations of x from its mean.', '2.0'),
  ofSlot('regr_syy', 'yy', 'The sum of the squared deviations of y from its mean.', '8.0'),
  ofSlot('regr_sxy', 'xy', 'The sum of the products of the deviations of x and y from their means.', '4.0'),
];
