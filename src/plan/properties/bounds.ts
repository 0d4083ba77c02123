import { castCanFail } from '../../../codegen/values/cast.js';
import { BUILT_IN } from '../../functions/registry.js';
import { FLOAT64, isNumeric, type SqlType, TICKS_PER_SECOND } from '../../types/sql-type.js';
import { sameType } from '../../types/type-name.js';
import type { Cast, ColumnId, Comparison, Expr, FunctionCall } from '../expr.js';
import { columnsOf, exprKey, isVolatile, literal } from '../expr-tree.js';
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

const isInequality = (test: Expr): test is Comparison =>
  test.kind === 'comparison' && /^[<>]=?$/.test(test.operator) && !isVolatile(test);

export function asBound(test: Expr, ownColumns: ReadonlySet<ColumnId>): Bound | undefined {
  if (!isInequality(test)) return undefined;
  const isLeft = readsAny(test.left, ownColumns);
  const [own, other] = isLeft ? [test.left, test.right] : [test.right, test.left];
  if (columnsOf(own).size === 0 || !readsOnly(own, ownColumns)) return undefined;
  if (columnsOf(other).size === 0 || readsAny(other, ownColumns)) return undefined;
  return { own, other, isUpper: test.operator.startsWith('<') === isLeft, isStrict: test.operator.length === 1, test };
}

const isCall = (expr: Expr, name: string): expr is FunctionCall =>
  expr.kind === 'call' && expr.fn === BUILT_IN.find('scalar', name);

const isFinerDuration = (from: SqlType, to: SqlType): boolean =>
  from.kind === 'duration' && to.kind === 'duration' && TICKS_PER_SECOND[to.unit] >= TICKS_PER_SECOND[from.unit];

/** The arguments of a call, whose result may have been widened. */
function argumentsOf(expr: Expr, name: string): readonly Expr[] {
  const from = expr.kind === 'cast' && expr.operand.type;
  const isWidened = from && (from.kind === 'int' ? !castCanFail(from, expr.type) : isFinerDuration(from, expr.type));
  const call = isWidened ? (expr as Cast).operand : expr;
  return isCall(call, name) ? call.args : [];
}

/** What a difference of two values of `type` is compared with, as a number in the units that they are held in. */
function marginFor(type: SqlType, margin: Expr): Expr | undefined {
  if (type.kind === 'timestamp') {
    if (margin.kind !== 'literal' || margin.type.kind !== 'duration' || margin.value === null) return undefined;
    return literal(Number(margin.value) / (TICKS_PER_SECOND[margin.type.unit] / TICKS_PER_SECOND[type.unit]), FLOAT64);
  }
  const scaleOf = (of: SqlType): number => (of.kind === 'decimal' ? of.scale : 0);
  const isSigned = type.kind === 'int' ? type.signed : isNumeric(type) || (type.kind === 'date' && type.bits === 32);
  return isSigned && isNumeric(margin.type) && scaleOf(margin.type) === scaleOf(type) ? margin : undefined;
}

/** The bounds in `a - b < c` and `abs(a - b) < c`. They hold unless the difference wraps or is NaN. */
export function differenceBounds(test: Expr, ownColumns: ReadonlySet<ColumnId>): Bound[] {
  if (!isInequality(test)) return [];
  const isLeft = readsAny(test.left, ownColumns);
  const [measure, limit] = isLeft ? [test.left, test.right] : [test.right, test.left];
  const isBelow = test.operator.startsWith('<') === isLeft;
  const [distance] = isBelow ? argumentsOf(measure, 'abs') : [];
  const [a, b] = argumentsOf(distance ?? measure, '-');
  if (!b || !sameType(a.type, b.type) || readsAny(limit, ownColumns)) return [];
  const bound = asBound({ ...test, operator: isBelow ? '<=' : '>=', left: a, right: b }, ownColumns);
  const margin = marginFor(a.type, limit);
  if (!bound || !margin) return [];
  const near: Bound = { ...bound, test, margin: { expr: margin, sign: isBelow ? 1 : -1 } };
  return distance ? [near, { ...near, isUpper: !near.isUpper }] : [near];
}

function keepsOrder(from: SqlType, to: SqlType): boolean {
  if (to.kind !== 'timestamp') return isNumeric(to) && (isNumeric(from) || from.kind === 'timestamp');
  // The times that a change of the clocks skips may be read out of order.
  return (
    from.kind === 'date' ||
    (from.kind === 'timestamp' && (from.zone === null ? [null, 'UTC', '+00:00'].includes(to.zone) : to.zone !== null))
  );
}

/** Whether `expr` never falls as `key` rises, and is NULL just where it is. Instants of two units compare in these forms. */
export function risesWith(expr: Expr, key: Expr): boolean {
  if (exprKey(expr) === exprKey(key)) return true;
  if (expr.kind === 'cast')
    return !expr.lenient && keepsOrder(expr.operand.type, expr.type) && risesWith(expr.operand, key);
  if (!isCall(expr, '*') || expr.type.kind !== 'decimal') return false;
  const [count, factor] = expr.args;
  return factor.kind === 'literal' && Number(factor.value) > 0 && risesWith(count, key);
}
