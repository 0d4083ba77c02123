import type { Comparison, Expr } from '../../src/plan/expr.js';
import { columnRef } from '../../src/plan/expr-tree.js';
import { FLOAT64, isNumeric } from '../../src/types/sql-type.js';
import { type Code, js } from '../code/code.js';
import type { FunctionWriter } from '../pipelines/module-builder.js';
import { comparisonCode } from '../values/comparison.js';
import { anyNull, booleanOf, type Scalar } from '../values/scalar.js';
import { compileComparison } from './comparisons.js';
import { compileExpr } from './compile.js';
import { type Row, valueCell } from './row.js';

/** At this scale, a decimal of a few digits before the point is already a bigint. */
const WIDE_SCALE = 10;

const isConversion = (side: Expr): side is Extract<Expr, { kind: 'cast' }> =>
  side.kind === 'cast' && !side.lenient && isNumeric(side.operand.type);

function nearValue({ type, code, constant }: Scalar): Code {
  if (type.kind === 'float') return code;
  const number = typeof constant === 'bigint' ? js`${Number(constant)}` : js`Number(${code})`;
  return type.kind === 'decimal' && type.scale !== 0 ? js`${number} / ${10 ** type.scale}` : number;
}

/**
 * A decimal and a float compare as decimals of 15 places, which are bigints. Doubles tell the same answer wherever the
 * two are clearly apart and both casts would succeed, so only the rows that are left take the exact way.
 */
export function compileNearComparison(expr: Comparison, row: Row, out: FunctionWriter): Scalar | undefined {
  const { operator, left, right } = expr;
  const { type } = left;
  if (type.kind !== 'decimal' || type.scale < WIDE_SCALE || operator === 'same' || operator === 'distinct')
    return undefined;
  if (!isConversion(left) && !isConversion(right)) return undefined;

  const inputs = [left, right].map((side) => (isConversion(side) ? side.operand : side));
  const scalars = inputs.map((input) => compileExpr(input, row, out));
  const isNull = anyNull(out, scalars);
  const [a, b] = scalars.map((scalar) => out.constant('near', nearValue(scalar)));
  const size = out.constant('size', js`Math.abs(${a}) + Math.abs(${b})`);
  const result = out.variable(
    'holds',
    comparisonCode(operator, FLOAT64, { code: a, constant: 0 }, { code: b, constant: 0 }),
  );

  // The margin is far above a Float32's rounding, and above the last place that a cast rounds to.
  const isApart = js`Math.abs(${a} - ${b}) > ${size} * 1e-6 + ${4 / 10 ** type.scale}`;
  const fits = js`${size} < ${10 ** (type.precision - type.scale) / 2}`;
  out.when(js`${isNull ? js`!${isNull} && ` : js``}!(${isApart} && ${fits})`, () => {
    const [first, second] = [left, right].map((side, id) => {
      const input = columnRef({ id, type: inputs[id].type });
      return isConversion(side) ? { ...side, operand: input } : input;
    });
    const values: Row = new Map(scalars.map((scalar, id) => [id, valueCell(scalar)]));
    out.line(js`${result} = ${compileComparison({ ...expr, left: first, right: second }, values, out).code};`);
  });
  return booleanOf(result, isNull);
}
