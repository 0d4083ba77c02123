import { castCanFail } from '../../../codegen/values/cast.js';
import { BUILT_IN } from '../../functions/registry.js';
import type { ColumnId, Expr } from '../expr.js';
import { columnsOf, exprKey, isVolatile } from '../expr-tree.js';
import { readsAny, readsOnly } from './equalities.js';

/** An inequality between two sides, as a bound that the `other` side puts on an expression of its `own`. */
export interface Bound {
  readonly own: Expr;
  readonly other: Expr;
  /** `own` must be the smaller. */
  readonly isUpper: boolean;
  readonly isStrict: boolean;
  readonly test: Expr;
  /** Present if it is their difference that is bounded: `own` may lie beyond `other` by `sign` times this. */
  readonly margin?: { readonly expr: Expr; readonly sign: 1 | -1 };
}

export function asBound(test: Expr, ownColumns: ReadonlySet<ColumnId>): Bound | undefined {
  if (test.kind !== 'comparison' || !/^[<>]=?$/.test(test.operator) || isVolatile(test)) return undefined;
  const isLeft = readsAny(test.left, ownColumns);
  const [own, other] = isLeft ? [test.left, test.right] : [test.right, test.left];
  if (columnsOf(own).size === 0 || !readsOnly(own, ownColumns)) return undefined;
  if (columnsOf(other).size === 0 || readsAny(other, ownColumns)) return undefined;
  return { own, other, isUpper: test.operator.startsWith('<') === isLeft, isStrict: test.operator.length === 1, test };
}

/** The bounds in `a - b < c` and `abs(a - b) < c`, for numbers. They hold unless the difference wraps or is NaN. */
export function differenceBounds(test: Expr, ownColumns: ReadonlySet<ColumnId>): Bound[] {
  if (test.kind !== 'comparison' || !/^[<>]=?$/.test(test.operator) || isVolatile(test)) return [];
  const isLeft = readsAny(test.left, ownColumns);
  const [measure, margin] = isLeft ? [test.left, test.right] : [test.right, test.left];
  const isBelow = test.operator.startsWith('<') === isLeft;
  const scaleOf = ({ type }: Expr): number | undefined =>
    type.kind === 'decimal'
      ? type.scale
      : type.kind === 'float' || (type.kind === 'int' && type.signed)
        ? 0
        : undefined;
  const argumentsOf = (expr: Expr, name: string): readonly Expr[] => {
    const isWidened =
      expr.kind === 'cast' && expr.operand.type.kind === 'int' && !castCanFail(expr.operand.type, expr.type);
    const call = isWidened ? expr.operand : expr;
    return call.kind === 'call' && call.fn === BUILT_IN.find('scalar', name) ? call.args : [];
  };
  const [distance] = isBelow ? argumentsOf(measure, 'abs') : [];
  const [a, b] = argumentsOf(distance ?? measure, '-');
  const bound = b && asBound({ ...test, operator: isBelow ? '<=' : '>=', left: a, right: b }, ownColumns);
  if (!bound || readsAny(margin, ownColumns) || scaleOf(a) === undefined) return [];
  if (scaleOf(b) !== scaleOf(a) || scaleOf(margin) !== scaleOf(a)) return [];
  const near: Bound = { ...bound, test, margin: { expr: margin, sign: isBelow ? 1 : -1 } };
  return distance ? [near, { ...near, isUpper: !near.isUpper }] : [near];
}

/** Whether `expr` never falls as `key` rises, and is NULL just where it is. */
export function risesWith(expr: Expr, key: Expr): boolean {
  if (exprKey(expr) === exprKey(key)) return true;
  if (expr.kind !== 'cast' || expr.lenient) return false;
  const [from, to] = [expr.operand.type, expr.type];
  const keepsOrder =
    to.kind === 'timestamp'
      ? from.kind === 'timestamp'
        ? (from.zone === null) === (to.zone === null)
        : from.kind === 'date' && to.zone === null
      : [from, to].every(({ kind }) => kind === 'int' || kind === 'decimal' || kind === 'float');
  return keepsOrder && risesWith(expr.operand, key);
}
