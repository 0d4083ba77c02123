import { type Code, js } from '../../../codegen/code/code.js';
import { dividedRange, rescaled, roundedTo, truncatedDigits } from '../../../codegen/values/cast-number.js';
import type { Bounded } from '../../../codegen/values/exact.js';
import type { Computed, Operand } from '../../../codegen/values/operand.js';
import { UNBOUNDED } from '../../../codegen/values/range.js';
import { divideFlooring, exactPowerOfTen, floatPowerOfTen } from '../../runtime/scalar/decimal.js';
import { roundDigits, roundFloat, roundFloatTo, roundHalfAway } from '../../runtime/scalar/math.js';
import { MAX_PRECISION } from '../../types/coercion.js';
import { type DecimalType, decimalType, type FloatType, INT32, type SqlType } from '../../types/sql-type.js';
import { type Argument, type Call, type Resolution, type ScalarFunction, scalar } from '../definition.js';
import { type Accepts, integer, signature } from '../signature.js';
import { checked, negated } from './exact-arithmetic.js';
import { singleOrDouble } from './float-math.js';

const fractional: Accepts = (type) => (type.kind === 'decimal' ? type : singleOrDouble(type));
const placeCount: Accepts = (type) => integer(type) && INT32;
const sameType = ([type]: readonly SqlType[]): SqlType => type;
const resolvePlaces = signature({ args: [fractional], optional: [placeCount], returns: sameType });

/** A literal count of places becomes the scale. Where no place is given up, a carry needs one more digit. */
function resolveRound(args: readonly Argument[]): Resolution | undefined {
  const resolution = resolvePlaces(args);
  if (resolution?.returns.kind !== 'decimal') return resolution;
  const { precision, scale, bits } = resolution.returns;
  const most = MAX_PRECISION[bits];
  const places = args.length === 1 ? 0 : args[1].constant;
  const known = typeof places === 'number';
  const kept = known ? Math.min(scale, Math.max(places, scale < 0 ? -most : 0)) : scale;
  const mayCarry = !known || (kept === scale && places < scale);
  return { ...resolution, returns: decimalType(Math.min(precision + Number(mayCarry), most), kept, bits) };
}

function floatCode(value: Code, places: Operand | undefined, type: FloatType, truncate: boolean): Code {
  const count = places ? places.constant : 0;
  if (count === 0) return truncate ? js`Math.trunc(${value})` : js`${roundHalfAway}(${value})`;
  const single = type.bits === 32;
  if (typeof count !== 'number')
    return roundedTo(type, js`${roundFloatTo}(${value}, ${places?.code}, ${truncate}, ${single})`);
  return roundedTo(
    type,
    js`${roundFloat}(${value}, ${count}, ${floatPowerOfTen(Math.abs(count))}, ${truncate}, ${single})`,
  );
}

function decimalCode(value: Operand, places: Operand | undefined, type: DecimalType, truncate: boolean): Bounded {
  const { scale } = value.type as DecimalType;
  const count = places ? places.constant : 0;
  let result: Bounded;
  if (typeof count === 'number' && scale - count <= MAX_PRECISION[256]) {
    if (count >= scale) return value;
    const kept = truncate ? truncatedDigits(value, scale - count) : rescaled(value, count - scale);
    result = rescaled(kept, type.scale - count);
  } else {
    const code = js`${roundDigits}(${value.code}, ${scale} - ${places?.code ?? 0}, ${truncate})`;
    result = rescaled({ code, range: UNBOUNDED }, type.scale - scale);
  }
  return truncate ? result : checked(result, type, 'round');
}

function toPlaces({ args: [value, places], returns }: Call, truncate: boolean): Code | Computed {
  return returns.kind === 'decimal'
    ? decimalCode(value, places, returns, truncate)
    : floatCode(value.code, places, returns as FloatType, truncate);
}

function floored({ code, range }: Bounded, scale: number): Bounded {
  const unit = exactPowerOfTen(scale);
  const whole = { code: js`${divideFlooring}(${code}, ${unit})`, range: dividedRange(range, Number(unit), Math.floor) };
  return rescaled(whole, scale);
}

function toWhole(name: 'floor' | 'ceil'): Omit<ScalarFunction, 'kind' | 'summary'> {
  return {
    name,
    parameters: ['numeric_expression'],
    infallible: ([type]) => type.kind === 'float',
    resolve: signature({ args: [fractional], returns: sameType }),
    // Spark gives a BIGINT for a float. The last branch keeps the sign of a zero.
    spark: (call) =>
      call.fill(
        call.returns.kind === 'decimal'
          ? `${name}($1)`
          : `IF(abs($1) < 9E15, IF(${name}($1) = 0, $1 * 0, double(${name}($1))), $1)`,
      ),
    compile(_, { args: [value], returns }) {
      if (returns.kind !== 'decimal')
        return name === 'floor' ? js`Math.floor(${value.code})` : js`Math.ceil(${value.code})`;
      if (returns.scale <= 0) return value;
      const result = name === 'floor' ? floored(value, returns.scale) : negated(floored(negated(value), returns.scale));
      return checked(result, returns, name);
    },
  };
}

export const roundingFunctions: readonly ScalarFunction[] = [
  scalar({
    summary: 'The nearest whole number that is not smaller. A decimal keeps its type.',
    example: { sql: 'ceil(1.2)', result: '2.0' },
    ...toWhole('ceil'),
  }),
  scalar({
    summary: 'The nearest whole number that is not larger. A decimal keeps its type.',
    example: { sql: 'floor(-1.2)', result: '-2.0' },
    ...toWhole('floor'),
  }),
  scalar({
    name: 'round',
    summary: 'Rounds to a number of places, which may be negative and is 0 unless given. A half goes away from zero.',
    example: { sql: 'round(2.345::decimal(4, 3), 2)', result: '2.35' },
    spark: (call) =>
      call.returns.kind === 'decimal' &&
      call.isCount(1, 0) &&
      call.fill(`round($1, ${Math.min(Number(call.constants[1] ?? 0), call.returns.scale)})`),
    parameters: ['numeric_expression', 'decimal_places?'],
    infallible: ([type]) => type.kind === 'float',
    resolve: resolveRound,
    compile: (_, call) => toPlaces(call, false),
  }),
  scalar({
    name: 'trunc',
    summary: 'Drops the digits after a number of places, which may be negative and is 0 unless given.',
    example: { sql: 'trunc(-2.78, 1)', result: '-2.7' },
    parameters: ['numeric_expression', 'decimal_places?'],
    infallible: true,
    resolve: resolvePlaces,
    compile: (_, call) => toPlaces(call, true),
  }),
];
