import { js } from '../../../codegen/code/code.js';
import { zoneCode } from '../../../codegen/values/ticks.js';
import { dateSeries, integerSeries, timestampSeries } from '../../runtime/nested/series.js';
import { DATE32, INT64, INTERVAL, type ListType, listType, type SqlType, timestampType } from '../../types/sql-type.js';
import { type Argument, type Resolution, type ScalarFunction, scalar } from '../definition.js';
import { integer, signature } from '../signature.js';

const resolveIntegers = signature({ args: [integer], optional: [integer, integer], returns: listType(INT64) });

function resolveTemporal(args: readonly Argument[]): Resolution | undefined {
  if (args.length !== 3) return undefined;
  const [start, stop, step] = args.map(({ type }) => type);
  const isOneOf = ({ kind }: SqlType, ...kinds: string[]): boolean => ['null', 'string', ...kinds].includes(kind);
  if (!isOneOf(start, 'date', 'timestamp') || !isOneOf(stop, 'date', 'timestamp') || !isOneOf(step, 'interval')) {
    return undefined;
  }
  const stamp = [start, stop].find((type) => type.kind === 'timestamp');
  const point = stamp ? timestampType('nanosecond', stamp.zone) : DATE32;
  return { args: [point, point, INTERVAL], returns: listType(point) };
}

function series(definition: Pick<ScalarFunction, 'name' | 'summary' | 'example'>, inclusive: boolean): ScalarFunction {
  return scalar({
    ...definition,
    parameters: ['start', 'end?', 'step?'],
    resolve: (args) => resolveIntegers(args) ?? resolveTemporal(args),
    compile(args, call) {
      const [start, stop, step = 1] = args.length === 1 ? [0, args[0]] : args;
      const { element } = call.returns as ListType;
      if (element.kind === 'timestamp') {
        const zone = element.zone === null ? null : zoneCode(element.zone, call);
        return js`${timestampSeries}(${start}, ${stop}, ${step}, ${inclusive}, ${zone})`;
      }
      return js`${element.kind === 'date' ? dateSeries : integerSeries}(${start}, ${stop}, ${step}, ${inclusive})`;
    },
  });
}

export const seriesFunctions = [
  series(
    {
      name: 'range',
      summary: 'The integers, dates or timestamps from a start up to an end that is left out. One argument is the end.',
      example: { sql: 'range(2, 8, 3)', result: '[2, 5]' },
    },
    false,
  ),
  series(
    {
      name: 'generate_series',
      summary: 'The same as `range`, but the end is included.',
      example: { sql: 'generate_series(2, 8, 3)', result: '[2, 5, 8]' },
    },
    true,
  ),
];
