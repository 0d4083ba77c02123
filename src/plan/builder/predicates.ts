import { fail } from '../../runtime/errors.js';
import { comparisonType, comparisonTypeOfAll } from '../../types/coercion.js';
import { BOOLEAN, type SqlType } from '../../types/sql-type.js';
import { sameType, typeName } from '../../types/type-name.js';
import type { Comparison, Expr, Literal } from '../expr.js';
import { comparison, literal, someExpr } from '../expr-tree.js';
import type { Binder } from './binder.js';
import { coerce, foldLiteralCasts, isOpenParameter, requireCommonType, toBoolean } from './casts.js';
import { comparable } from './instants.js';

export const not = (operand: Expr): Expr => ({ kind: 'not', type: BOOLEAN, operand });
export const isNull = (operand: Expr): Expr => ({ kind: 'isNull', type: BOOLEAN, operand });
export const negatedIf = (negated: boolean | undefined, expr: Expr): Expr => (negated ? not(expr) : expr);

export function junction(kind: 'and' | 'or', operands: readonly Expr[]): Expr {
  if (operands.length > 1) return { kind, type: BOOLEAN, operands };
  return operands[0] ?? literal(kind === 'and', BOOLEAN);
}

function requireComparisonType(a: SqlType, b: SqlType): SqlType {
  if (sameType(a, b)) return a;
  return comparisonType(a, b) ?? fail('TYPE', `Cannot compare ${typeName(a)} with ${typeName(b)}`);
}

/** Two operands in the one type in which they are compared. */
export function aligned(binder: Binder, left: Expr, right: Expr): readonly Expr[] {
  const open = isOpenParameter(left) ? right : isOpenParameter(right) ? left : undefined;
  const type = open?.type ?? requireComparisonType(left.type, right.type);
  return comparable(binder, [coerce(binder, left, type), coerce(binder, right, type)]);
}

export function compare(binder: Binder, operator: Comparison['operator'], left: Expr, right: Expr): Expr {
  const [a, b] = aligned(binder, left, right);
  return comparison(operator, a, b);
}

/** IS TRUE and IS FALSE, which are never NULL. */
export function isTruth(binder: Binder, operand: Expr, value: boolean, negated = false): Expr {
  const truth = toBoolean(binder, operand, `The operand of IS ${value ? 'TRUE' : 'FALSE'}`);
  return comparison(negated ? 'distinct' : 'same', truth, literal(value, BOOLEAN));
}

/** Up to this many casts of literals are left for the optimizer, which folds all of a plan's constants at once. */
const FEW_CASTS = 8;

export function inList(binder: Binder, operand: Expr, items: readonly Expr[]): Expr {
  const type = requireCommonType([operand, ...items], 'The operand of IN and its list', comparisonTypeOfAll);
  const [subject, ...cast] = comparable(
    binder,
    [operand, ...items].map((item) => coerce(binder, item, type)),
  );
  let list: readonly Expr[] = cast;
  const isConstant = (item: Expr): boolean =>
    !someExpr(item, (part) => part.kind !== 'cast' && part.kind !== 'literal');
  if (list.length > FEW_CASTS || list.every(isConstant)) list = foldLiteralCasts(binder, list);
  const values = list.filter((item): item is Literal => item.kind === 'literal').map(({ value }) => value);
  const tests = list.filter((item) => item.kind !== 'literal').map((item): Expr => comparison('=', subject, item));
  if (values.length > 0) tests.unshift({ kind: 'inList', type: BOOLEAN, operand: subject, values });
  return junction('or', tests);
}
