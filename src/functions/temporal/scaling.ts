// `*` and `/` of intervals and durations.

import { js } from '../../../codegen/code/code.js';
import { exactConstant, exactProduct } from '../../../codegen/values/exact.js';
import type { Computed } from '../../../codegen/values/operand.js';
import { UNBOUNDED } from '../../../codegen/values/range.js';
import { checked, INT64_LIMITS, type TickType, ticksPerSecond } from '../../../codegen/values/ticks.js';
import { scaleInterval, scaleTicks } from '../../runtime/temporal/index.js';
import { durationType, FLOAT64, INTERVAL, isNumeric, type SqlType } from '../../types/sql-type.js';
import type { Call, Resolution } from '../definition.js';

const isSpan = ({ kind }: SqlType): boolean => kind === 'interval' || kind === 'duration';

export function resolveScaling(operator: '*' | '/', left: SqlType, right: SqlType): Resolution | undefined {
  if (operator === '/' && left.kind === 'duration' && right.kind === 'duration')
    return { args: [left, right], returns: FLOAT64 };
  const isSwapped = operator === '*' && !isSpan(left);
  const [span, given] = isSwapped ? [right, left] : [left, right];
  const factor = given.kind === 'null' ? FLOAT64 : given;
  if (!isSpan(span) || !isNumeric(factor)) return undefined;
  // Half of three seconds is not a whole number of them.
  const isRefined =
    span.kind === 'duration' && span.unit !== 'nanosecond' && (operator === '/' || factor.kind !== 'int');
  const own = span.kind === 'interval' ? INTERVAL : span;
  return { args: isSwapped ? [factor, own] : [own, factor], returns: isRefined ? durationType('microsecond') : own };
}

export function compileScaling(operator: '*' | '/', { args, returns }: Call): Computed {
  const [span, factor] = isSpan(args[0].type) ? args : args.toReversed();
  const divides = operator === '/';
  const scale = factor.type.kind === 'float' ? null : factor.type.kind === 'decimal' ? factor.type.scale : 0;
  if (returns.kind === 'interval')
    return { code: js`${scaleInterval}(${span.code}, ${factor.code}, ${scale}, ${divides})` };
  const perSecond = ticksPerSecond(span.type as TickType);
  if (returns.kind === 'float') {
    const finest = Math.max(perSecond, ticksPerSecond(factor.type as TickType));
    const [above, below] = args.map(
      ({ code, type }) => js`(Number(${code}) * ${finest / ticksPerSecond(type as TickType)})`,
    );
    return { code: js`(${above} / ${below})` };
  }
  const ticks = exactProduct(span, exactConstant(ticksPerSecond(returns as TickType) / perSecond));
  const code = js`${scaleTicks}(${ticks.code}, ${factor.code}, ${scale}, ${divides})`;
  return checked({ code, range: UNBOUNDED }, returns, INT64_LIMITS);
}
